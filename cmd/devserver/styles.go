package main

import (
	"bytes"
	"crypto/sha256"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"sync"
)

// styles lets an embedded stylesheet change without a build. A response that equals, byte for byte, a
// file as it was compiled in is that file, so the proxy can answer with what the disk holds now.
// CSS that the app inlines or transforms is never recognised, and an edit of it builds the app again.
type styles struct {
	recognised sync.Map // set of paths
}

// served reports whether the app has been seen to serve an embedded file as it is.
func (s *styles) served(file string) bool {
	_, ok := s.recognised.Load(file)
	return ok
}

// freshen keeps a stylesheet out of the browser's cache, and replaces it if it is an embedded file.
func (s *styles) freshen(response *http.Response, built *sources) error {
	css, err := io.ReadAll(response.Body)
	response.Body.Close()
	if err != nil {
		return err
	}
	if file := origin(css, path.Base(response.Request.URL.Path), built); file != "" {
		if current, err := os.ReadFile(file); err == nil {
			s.recognised.Store(file, true)
			css = current
		}
	}
	response.Body, response.ContentLength = io.NopCloser(bytes.NewReader(css)), int64(len(css))
	response.Header.Set("Content-Length", strconv.Itoa(len(css)))
	response.Header.Set("Cache-Control", "no-store")
	response.Header.Del("Etag")
	response.Header.Del("Last-Modified")
	return nil
}

// origin returns the one embedded file with this content. Between equal files, the name decides.
func origin(css []byte, name string, built *sources) string {
	var equal, named []string
	sum := sha256.Sum256(css)
	for file, fingerprint := range built.files {
		if fingerprint == sum && filepath.Ext(file) == ".css" {
			equal = append(equal, file)
			if filepath.Base(file) == name {
				named = append(named, file)
			}
		}
	}
	for _, candidates := range [][]string{equal, named} {
		if len(candidates) == 1 {
			return candidates[0]
		}
	}
	return ""
}

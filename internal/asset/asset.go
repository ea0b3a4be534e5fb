// Package asset holds the files that Wirelet serves to browsers, by names that
// change when their content does.
package asset

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"
	"sync"
)

type file struct {
	plain   []byte
	gzipped func() []byte
}

var files sync.Map // by name

// Hash is a short digest of content, fit for a name.
func Hash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:6])
}

// Add makes content available under a name that holds its hash.
func Add(name string, content []byte) {
	files.Store(name, &file{content, sync.OnceValue(func() []byte {
		var packed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // the level is valid, and a Buffer takes every write
		_, _ = w.Write(content)
		_ = w.Close()
		return packed.Bytes()
	})})
}

// Serve answers a request for a file, to be cached for good.
func Serve(w http.ResponseWriter, r *http.Request, name string) {
	found, known := files.Load(name)
	if !known {
		w.Header().Set("Cache-Control", "no-store") // another build may have it
		http.Error(w, "this build of the app has no such file", http.StatusNotFound)
		return
	}
	f, header := found.(*file), w.Header()
	body := f.plain
	if header.Get("Content-Encoding") == "" { // or else middleware encodes it, to another length
		if acceptsGzip(r.Header.Get("Accept-Encoding")) {
			body = f.gzipped()
			header.Set("Content-Encoding", "gzip")
		}
		header.Set("Content-Length", strconv.Itoa(len(body)))
	}
	header.Add("Vary", "Accept-Encoding")
	header.Set("Content-Type", mime.FormatMediaType(types[path.Ext(name)], map[string]string{"charset": "utf-8"}))
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Access-Control-Allow-Origin", "*") // modules are fetched with CORS, and hold nothing private
	header.Set("Cache-Control", "max-age=31536000, immutable")
	if header.Get("Set-Cookie") != "" { // the app's middleware set it, and a shared cache must not hand it on
		header.Set("Cache-Control", "private, max-age=31536000, immutable")
	}
	_, _ = w.Write(body)
}

var types = map[string]string{".js": "text/javascript", ".css": "text/css"}

func acceptsGzip(header string) bool {
	for coding := range strings.SplitSeq(header, ",") {
		name, weight, weighted := strings.Cut(strings.ReplaceAll(coding, " ", ""), ";q=")
		if name == "gzip" {
			q, _ := strconv.ParseFloat(weight, 64)
			return !weighted || q > 0
		}
	}
	return false
}

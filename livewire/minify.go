package livewire

import (
	"bytes"
	"crypto/rand"

	"github.com/tdewolff/minify/v2"
	"github.com/tdewolff/minify/v2/html"
)

// minifyAround minifies a page but for its roots, whose text the client's patches
// count on. If anything is not as expected, the page stays as it is.
func minifyAround(page []byte, roots [][]byte) []byte {
	// An object keeps the spaces around it, as the element that it stands in for would.
	standIn := []byte("<object>" + rand.Text() + "</object>")
	shell := page
	for _, root := range roots {
		shell = bytes.Replace(shell, root, standIn, 1)
	}
	var minified bytes.Buffer
	minifier := html.Minifier{KeepDocumentTags: true, KeepEndTags: true, KeepDefaultAttrVals: true}
	if minifier.Minify(minify.New(), &minified, bytes.NewReader(shell), nil) != nil {
		return page
	}
	parts := bytes.Split(minified.Bytes(), standIn)
	if len(parts) != len(roots)+1 || !inOrder(page, roots) {
		return page
	}
	var out []byte
	for i, root := range roots {
		out = append(append(out, parts[i]...), root...)
	}
	return append(out, parts[len(roots)]...)
}

func inOrder(page []byte, roots [][]byte) bool {
	for _, root := range roots {
		var found bool
		if _, page, found = bytes.Cut(page, root); !found {
			return false
		}
	}
	return true
}

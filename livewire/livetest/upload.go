package livetest

import (
	"fmt"
	"mime"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

func mediaType(path string) string {
	kind, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(path)), ";")
	return kind
}

func (p *tab) Upload(selector string, paths ...string) {
	p.t.Helper()
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			p.t.Fatalf("livetest: Upload: %v", err)
		}
	}
	var n *html.Node
	p.poll("Upload", selector, func() (err error) {
		switch n, err = p.one(selector); {
		case err != nil:
			return err
		case !isKind(n, "file"):
			return mistakef("%s is not a file input", tagOf(n))
		case len(paths) > 1 && !has(n, "multiple"):
			return mistakef("%s takes one file", tagOf(n))
		case isDisabled(n):
			return fmt.Errorf("%s is disabled", tagOf(n))
		}
		return nil
	})
	p.control(n).files = paths
	p.announce(n)
}

// takeFiles empties an input of package upload, and offers the server what was in it.
func (p *tab) takeFiles(input *html.Node) {
	p.t.Helper()
	var chosen []client.File
	for _, path := range p.control(input).files {
		content, err := os.ReadFile(path)
		p.must(err)
		chosen = append(chosen, client.File{Name: filepath.Base(path), Content: content})
	}
	p.control(input).files = nil
	p.client.OfferFiles(input, chosen)
}

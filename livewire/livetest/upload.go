package livetest

import (
	"crypto/rand"
	"fmt"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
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

// An offer is a file that the server has been told of, and may still want: see modules/extras/form.js.
type offer struct {
	ID    string `json:"id"`
	Name  string `json:"name"`
	Size  int    `json:"size"`
	input *html.Node
	bytes []byte
}

// takeFiles empties an input of package upload, and offers the server what was in it.
func (p *tab) takeFiles(input *html.Node) {
	p.t.Helper()
	var chosen []*offer
	for _, path := range p.control(input).files {
		content, err := os.ReadFile(path)
		p.must(err)
		chosen = append(chosen, &offer{rand.Text(), filepath.Base(path), len(content), input, content})
	}
	p.control(input).files, p.offers = nil, append(p.offers, chosen...)
	p.offer(input, chosen...)
}

func (p *tab) offer(input *html.Node, files ...*offer) {
	if len(files) > 0 {
		p.dispatch(&event{kind: "wirelet:files", target: input, detail: files})
	}
}

// carry posts a file in the client's pieces.
func (p *tab) carry(id string) {
	p.t.Helper()
	const piece = 1e6
	i := slices.IndexFunc(p.offers, func(o *offer) bool { return o.ID == id })
	for offset := 0; i >= 0; offset += piece {
		rest := p.offers[i].bytes[min(offset, p.offers[i].Size):]
		response, err := p.send(request{method: http.MethodPost, url: p.address, body: rest[:min(piece, len(rest))], header: http.Header{
			"Wirelet-Request": {"upload"}, "Wirelet-Session": {p.hello.Session},
			"Wirelet-Upload": {id}, "Wirelet-Offset": {strconv.Itoa(offset)},
		}})
		switch p.must(err); {
		case response.Code == http.StatusNoContent:
			return
		case response.Code != http.StatusAccepted || len(rest) <= piece:
			p.tellPage("upload", map[string]any{"id": id, "status": response.Code})
			return
		}
	}
}

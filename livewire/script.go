package livewire

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"net/http"
	"path"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/asset"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/static/js"
)

// ownURL is the prefix of an asset that a page serves itself.
const ownURL = "?wirelet="

// clientHash adds the client's files to package asset, each named by the hash of them all.
var clientHash = sync.OnceValue(func() string {
	paths, _ := fs.Glob(js.Files, "dist/*.js") // the pattern is valid, and the files are embedded
	contents := make([][]byte, len(paths))
	var all []byte
	for i, p := range paths {
		contents[i], _ = js.Files.ReadFile(p)
		all = append(append(all, p...), contents[i]...)
	}
	hash := asset.Hash(all)
	for i, p := range paths {
		asset.Add(hash+"-"+path.Base(p), contents[i])
	}
	return hash
})

// Script loads the client. Put it in the head of every live page. It is not
// deferred, so that it hears the first click; it is small, and cached for good.
// It takes the nonce of templ.WithNonce.
func Script() templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		if engine.InErrorPage(ctx) { // the page around it has the client
			return nil
		}
		prefix, nonce := ownURL, ""
		st, mounted := ctx.Value(engine.StageKey{}).(*stage)
		if mounted {
			prefix = st.server.config.AssetPrefix
		}
		if value := templ.GetNonce(ctx); value != "" {
			nonce = ` nonce="` + templ.EscapeString(value) + `"`
		}
		tag := `<script src="` + templ.EscapeString(prefix+clientHash()) + `-client.js"` + nonce + `></script>`
		switch fragments := engine.FragmentsOf(ctx); {
		case !mounted || fragments != nil && !fragments.Active: // no response will have it
		case engine.Of(ctx) != nil:
			st.scripted("")
		default:
			st.scripted(tag)
		}
		_, err := io.WriteString(w, tag)
		return err
	})
}

// withPlainScript has a page that turned out to need no more load the smaller client.
func withPlainScript(page []byte) []byte {
	before, after, found := bytes.Cut(page, []byte(clientHash()+"-client.js"))
	if !found {
		return page
	}
	return append(append(before, clientHash()+"-plain.js"...), after...) // it is shorter, so this stays in place
}

// Assets serves the client and components' stylesheets, under whatever prefix it
// is routed at. An app needs it only if it sets Config.AssetPrefix.
func (s *Server) Assets() http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		serveAsset(w, r, path.Base(r.URL.Path), s.config.Development)
	})
}

func serveAsset(w http.ResponseWriter, r *http.Request, name string, development bool) {
	if !servesAsset(name, development) {
		name = ""
	}
	asset.Serve(w, r, name)
}

package livewire

import (
	"bytes"
	"context"
	"encoding/json"
	"html"
	"io"
	"net/http"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// A graft is the page of a link that is mounted in the session which it comes from.
// Its HTML has only a marker for each persistent component that the client has.
type graft struct {
	*visit
	mounted *engine.Link
	stamp   wire.Page
	written []writtenRoot
}

type writtenRoot struct {
	ctx    context.Context
	root   engine.Root
	markup []byte
}

// graft returns nil unless the session's turn comes in time.
func (l *visit) graft(ctx context.Context, target string) *graft {
	from := l.from
	if !from.takeWithin(ctx, joinTime) {
		return nil
	}
	defer from.release()
	if from.ended || !l.waits() {
		return nil
	}
	page := from.page.BeginLink(target)
	from.route.mu.Lock()
	defer from.route.mu.Unlock()
	if l.dropped {
		page.Cancel()
	}
	l.page = page
	return &graft{visit: l, mounted: page}
}

// render mounts a root, and returns its markup with all that the client needs to know so far.
func (g *graft) render(ctx context.Context, root engine.Root) ([]byte, error) {
	from := g.from
	defer context.AfterFunc(ctx, g.mounted.Cancel)()
	if !from.takeWithin(ctx, from.server.config.Limits.UnclaimedTime) {
		return nil, context.Canceled
	}
	defer from.release()
	markup, err := g.mounted.Mount(ctx, root)
	if err != nil {
		return nil, err
	}
	from.estimate()
	if old, own := from.page.Nonce(), templ.GetNonce(ctx); old != own && old != "" {
		markup = bytes.ReplaceAll(markup, []byte(` nonce="`+html.EscapeString(old)+`"`), []byte(` nonce="`+html.EscapeString(own)+`"`))
	}
	g.stamp.Graft = g.mounted.Describe()
	markup = append(append(append(markup, "<template"...), stampOf(g.stamp)...), "></template>"...)
	g.written = append(g.written, writtenRoot{context.WithoutCancel(ctx), root, markup})
	return markup, nil
}

func stampOf(page wire.Page) []byte {
	encoded, _ := json.Marshal(page) // strings and numbers always encode
	return []byte(` data-live-page="` + html.EscapeString(string(encoded)) + `"`)
}

// whole returns a handler that writes the same page with a session of its own, for a client that
// finds it needs a full load. Its components are set up again, but the app's handler does not run again.
func (g *graft) whole(body []byte, script string, flashes []engine.Flash) http.Handler {
	written := slices.DeleteFunc(g.written, func(w writtenRoot) bool { return !bytes.Contains(body, w.markup) })
	slices.SortFunc(written, func(a, b writtenRoot) int { return bytes.Index(body, a.markup) - bytes.Index(body, b.markup) })
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		st, rest := r.Context().Value(engine.StageKey{}).(*stage), body
		st.scripted(script)
		for _, f := range flashes {
			_, _ = st.Flash(f, false) // they have fitted before
		}
		for _, each := range written {
			var before []byte
			before, rest, _ = bytes.Cut(rest, each.markup)
			_, _ = w.Write(before) // the response holds it
			if renderAgain(r.Context(), w, st, each) != nil {
				return // the response knows
			}
		}
		_, _ = w.Write(rest)
	})
}

func renderAgain(request context.Context, w io.Writer, st *stage, each writtenRoot) error {
	ctx, cancel := context.WithCancel(context.WithValue(each.ctx, engine.StageKey{}, st))
	defer cancel()
	defer context.AfterFunc(request, cancel)()
	return st.Render(ctx, w, each.root)
}

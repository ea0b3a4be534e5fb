package livewire

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"html"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// holdBytes is how much HTML is held back for a component that may yet come.
const holdBytes = 1 << 20

// A response is the run of a handler for an ordinary request. It holds a page
// with components back until the handler has finished, since any of them may
// still decide the status. Everything else passes through.
type response struct {
	staging
	w       http.ResponseWriter
	request *http.Request

	// outerEncoding is the Content-Encoding of middleware around Mount, which encodes what is sent from here.
	outerEncoding string

	// mu is held by the handler's goroutine while it may meet a delayed flush.
	mu      sync.Mutex
	delayed *delayedFlush

	status       int
	body         *[]byte
	hasComponent bool
	committed    bool     // what is written passes through
	streamed     bool     // the header has been sent, and the page may still be live
	script       string   // the tag that Script wrote, outside any component
	base         *url.URL // of the page's base element, once that is found
	stamp        []byte   // the attribute that makes the page live
	markups      [][]byte // the roots' own, if the rest is to be minified
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request, h http.Handler) {
	res := &response{staging: staging{environment: environment{s}}, w: w, request: r, outerEncoding: w.Header().Get("Content-Encoding")}
	ctx, done := s.stage(withZone(r), res)
	defer done()
	live := false
	defer func() {
		if res.cancelFlush(); res.session != nil && !live { // also when the handler panics
			res.session.end()
		}
	}()
	h.ServeHTTP(res, r.WithContext(ctx))
	res.cancelFlush()
	live = res.finish()
}

func (res *response) Header() http.Header {
	if res.delayed != nil {
		return res.delayed.header
	}
	return res.w.Header()
}

// Unwrap is for http.ResponseController.
func (res *response) Unwrap() http.ResponseWriter { return res.w }

func (res *response) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	res.cancelFlush()
	res.committed, res.streamed = true, false
	return hijackable{res.w}.Hijack()
}

// CloseNotify is for routers that assume it of every writer, as Gin's Stream does.
func (res *response) CloseNotify() <-chan bool {
	closed := make(chan bool, 1)
	context.AfterFunc(res.request.Context(), func() { closed <- true })
	return closed
}

func (res *response) WriteHeader(status int) {
	res.mu.Lock()
	defer res.mu.Unlock()
	if status < http.StatusOK || res.committed {
		res.w.WriteHeader(status)
	} else if res.status == 0 {
		res.status = status
	}
}

func (res *response) Write(p []byte) (int, error) {
	res.mu.Lock()
	defer res.mu.Unlock()
	if !res.committed && !res.holds(len(p)) {
		res.commit()
	}
	if res.committed {
		return res.w.Write(p)
	}
	if res.status = cmp.Or(res.status, http.StatusOK); res.body == nil {
		res.body = buffers.Get().(*[]byte)
		*res.body = (*res.body)[:0]
	}
	*res.body = append(*res.body, p...)
	return len(p), nil
}

func (res *response) holds(more int) bool {
	kind := res.Header().Get("Content-Type")
	if res.body != nil {
		more += len(*res.body)
	}
	return res.hasScript || res.hasComponent || more <= holdBytes && (kind == "" || strings.HasPrefix(kind, "text/html"))
}

func (res *response) commit() {
	if res.committed {
		return
	}
	if res.committed = true; res.status != 0 && !res.streamed {
		res.w.WriteHeader(res.status)
	}
	if res.body != nil {
		_, _ = res.w.Write(*res.body) // if the client has gone, its page is never claimed
		buffers.Put(res.body)
		res.body = nil
	}
}

func (res *response) scripted(tag string) {
	res.mu.Lock()
	defer res.mu.Unlock()
	res.hasScript, res.script = true, cmp.Or(res.script, tag)
}

func (res *response) render(ctx context.Context, w io.Writer, root engine.Root) error {
	res.expectComponent()
	if res.isMereFragment(ctx) {
		return res.note(res.inert().Render(ctx, w, root))
	}
	if res.request.Method != http.MethodGet || res.committed {
		if res.committed {
			res.Warn(root.Tag() + ": it is rendered after the response was flushed, so it is not live: render livewire.Script() before the first flush")
		} else if res.request.Method != http.MethodHead {
			res.Warn(root.Tag() + ": it is rendered for a request that is not a GET, so it is not live: redirect to a page instead")
		}
		return res.note(res.inert().Render(ctx, w, root))
	}
	s, extra := res.server, ""
	if res.session == nil {
		identity, owner := s.credentialsOf(res.request, res.Header())
		res.session = s.newSession(res.request, identity, owner)
		described := wire.Page{Session: res.session.token, Build: s.build, Policy: policyOf(res.Header()), User: res.session.user()}
		page, _ := json.Marshal(described) // strings always encode
		res.stamp = []byte(` data-live-page="` + html.EscapeString(string(page)) + `"`)
	}
	if len(res.roots) == 0 {
		extra = string(res.stamp)
	}
	markup := buffers.Get().(*[]byte)
	defer buffers.Put(markup)
	if err := res.mount(ctx, root, func() { *markup = res.session.page.AppendHTML((*markup)[:0], extra) }); err != nil {
		return err
	}
	if s.config.Minify {
		res.markups = append(res.markups, bytes.Clone(*markup))
	}
	_, err := w.Write(*markup)
	return err
}

// finish sends what was held back, and reports whether its page is live.
func (res *response) finish() (live bool) {
	if res.committed {
		return false
	}
	status, header := cmp.Or(res.status, http.StatusOK), res.Header()
	if instead := res.overruling(status); instead != nil {
		res.overrule(instead)
		return false
	}
	defer res.commit()
	if len(res.roots) == 0 || res.body == nil {
		res.escapeBase()
		return false
	}
	header.Del("Content-Length")
	editable := res.isEditable()
	if status != http.StatusOK || res.failure != nil {
		res.Warn(res.roots[0] + ": it is rendered in a response that is not a 200, so it is not live")
		if editable {
			*res.body = bytes.Replace(*res.body, res.stamp, nil, 1)
		}
		res.escapeBase()
		return false
	}
	if !res.hasScript {
		res.Warn(res.roots[0] + ": its page does not load the client, so it is not live: put @livewire.Script() in the head")
	}
	forbidCaching(header)
	header.Set(wire.HeaderBuild, res.server.build)
	res.escapeBase()
	res.session.take()
	if editable && !res.session.page.DequeueInputModule() {
		*res.body = withPlainScript(*res.body)
	}
	res.session.release()
	if res.server.config.Minify && editable && !res.streamed {
		*res.body = minifyAround(*res.body, res.markups)
	}
	registry := &res.server.registry
	if res.session.roots = res.roots; !registry.add(res.session) {
		return false // the page will connect to the next server
	}
	registry.park(res.session, nil, &registry.unclaimed)
	return true
}

// isEditable reports whether the body is plain. Middleware inside Mount may have compressed it.
func (res *response) isEditable() bool {
	return res.w.Header().Get("Content-Encoding") == res.outerEncoding
}

func forbidCaching(header http.Header) {
	header.Set("Cache-Control", "private, no-store")
	header.Del("Etag")
	header.Del("Last-Modified")
}

// overrule answers as a root's failure calls for, in place of what the handler wrote.
func (res *response) overrule(instead *engine.ResponseError) {
	if res.streamed {
		res.endStream(instead)
		return
	}
	header := res.Header()
	if header.Del("Content-Encoding"); res.outerEncoding != "" {
		header.Set("Content-Encoding", res.outerEncoding)
	}
	header.Del("Content-Length")
	header.Set("Cache-Control", "no-store")
	if instead.Location != "" {
		header.Set("Location", instead.Location)
	}
	http.Error(res.w, http.StatusText(instead.Status), instead.Status)
}

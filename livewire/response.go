package livewire

import (
	"bufio"
	"cmp"
	"context"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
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
	flashes      flashes
	formNames    formNames
	post         *formPost // set if a form has been posted, for which request is made up

	// These are for the request of a link.
	forLink *linkResponse
	graft   *graft
	follows bool // its session may take over the link's connection
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request, h http.Handler, post *formPost) {
	res := &response{staging: staging{environment: environment{s}}, w: w, request: r, post: post, outerEncoding: w.Header().Get("Content-Encoding")}
	res.forLink, _ = w.(*linkResponse)
	res.flashes.brought = s.flashesOf(r)
	ctx, done := s.stage(withZone(r), res)
	defer done()
	live := false
	defer func() {
		if res.cancelFlush(); res.session != nil && !live { // also when the handler panics
			res.session.end()
		}
		if !live && res.link() != nil {
			res.link().drop()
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
	res.settleFlashes(false)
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

// isEditable reports whether the body is plain. Middleware inside Mount may have compressed it.
func (res *response) isEditable() bool {
	return res.w.Header().Get("Content-Encoding") == res.outerEncoding
}

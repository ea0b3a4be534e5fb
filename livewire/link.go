package livewire

import (
	"cmp"
	"context"
	"crypto/rand"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

const (
	// linkBytes is the largest answer to a link that is kept.
	linkBytes = 2 << 20
	// linkFlushDelay is how long an answer that streams may take to end, and still be kept.
	linkFlushDelay = time.Second
)

// A linkResponse is the answer to the client's request for the page that a link leads to. The client may find
// that the page needs a full load. So the answer is held until it is whole, and kept for that load: see answers.go.
type linkResponse struct {
	w      http.ResponseWriter
	header http.Header // the handler's; the timer must not share it
	link   *visit      // nil if it comes from no session of this server
	// grafted says that the answer has only markers for persistent components, and whole makes a page of it, if anything can.
	grafted bool
	whole   http.Handler

	mu     sync.Mutex
	timer  *timer.Timer
	status int
	body   []byte
	passes bool // the header has gone out, and what is written passes through
}

func (s *Server) serveLink(w http.ResponseWriter, r *http.Request, h http.Handler) {
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	r = r.WithContext(ctx)
	res := &linkResponse{w: w, header: w.Header().Clone(), link: s.beginLink(r, cancel)}
	defer res.abandon() // also when the handler panics
	s.serve(res, r, h, nil)
	res.mu.Lock()
	defer res.mu.Unlock()
	if res.passes {
		if res.link.waits() {
			res.checkOwner(s, r)
		}
		return
	}
	var kept *answer
	switch res.status = cmp.Or(res.status, http.StatusOK); {
	case needsTheClient(res.status, res.header.Get("Location")):
		res.status, res.body = http.StatusNoContent, nil
		res.header.Del("Content-Length")
		forbidCaching(res.header)
	case res.status == http.StatusNoContent:
		res.header.Del("Location") // which the client would take for such a redirect
	case res.status/100 == 3 || res.status == http.StatusPartialContent:
	case templ.GetNonce(r.Context()) != "" && !hasContentPolicy(res.header):
		// The policy is yet to be set, by middleware that would give the second request another nonce.
	case res.grafted && res.whole == nil:
	default:
		kept = &answer{ticket: rand.Text(), address: addressOf(r), status: res.status, header: headerToKeep(res.header, w.Header()), body: res.body}
		if res.whole != nil {
			kept.whole, kept.link = res.whole, res.link
		} else {
			kept.usesFlash = res.header.Get(wire.HeaderBuild) != "" && s.flashesOf(r) != nil
		}
		res.header.Set(wire.HeaderKept, kept.ticket)
	}
	res.sendHeader(res.header) // middleware may set its cookie only now
	if kept != nil {
		kept.owner = res.checkOwner(s, r)
		s.answers.keep(kept)
	} else if res.link.waits() {
		res.checkOwner(s, r)
	}
	res.sendBody()
}

// checkOwner returns the user's credentials now that the header has gone out. If they are not the
// session's after all, the page does not join that, and one that was mounted in it has to be loaded in full.
func (res *linkResponse) checkOwner(s *Server, r *http.Request) credentials {
	_, owner := s.credentialsOf(r, res.w.Header())
	if res.link != nil && !res.link.isOwners(owner) && res.link.disown() {
		res.body = nil
	}
	return owner
}

// keepWhole is given a page that is mounted in its link's session, before anything edits it.
func (res *linkResponse) keepWhole(page *response) {
	res.mu.Lock()
	defer res.mu.Unlock()
	page.flashes.mu.Lock()
	defer page.flashes.mu.Unlock()
	res.whole = page.graft.whole(slices.Concat(res.body, *page.body), page.script, page.flashes.byHandler)
}

// headerToKeep is what a second response must lay over the header of the middleware around Mount.
func headerToKeep(header, outer http.Header) http.Header {
	kept := header.Clone()
	for name := range outer {
		if _, stays := kept[name]; !stays {
			kept[name] = nil
		}
	}
	kept.Del("Set-Cookie") // the browser is about to have them
	if kept.Get("Content-Encoding") == outer.Get("Content-Encoding") {
		kept.Del("Content-Encoding") // the middleware has yet to encode the body
	}
	return kept
}

func hasContentPolicy(header http.Header) bool {
	return header.Get("Content-Security-Policy") != "" || header.Get("Content-Security-Policy-Report-Only") != ""
}

// needsTheClient reports whether a response is a redirect that fetch might not follow, or whose fragment
// it would hide. Behind a proxy, only the client knows whether a URL with a host is of the page's origin.
func needsTheClient(status int, location string) bool {
	switch status {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		target, err := url.Parse(location)
		return err != nil || target.Scheme != "" || target.Host != "" || strings.Contains(location, "#")
	}
	return false
}

func (res *linkResponse) Header() http.Header { return res.header }

// Unwrap is for http.ResponseController.
func (res *linkResponse) Unwrap() http.ResponseWriter { return res.w }

func (res *linkResponse) WriteHeader(status int) {
	res.mu.Lock()
	defer res.mu.Unlock()
	if status >= http.StatusOK { // fetch has no use for early hints
		res.status = cmp.Or(res.status, status)
	}
}

func (res *linkResponse) Write(p []byte) (int, error) {
	res.mu.Lock()
	defer res.mu.Unlock()
	if len(res.body)+len(p) > linkBytes {
		res.pass(res.header)
	}
	if res.passes {
		return res.w.Write(p)
	}
	res.status, res.body = cmp.Or(res.status, http.StatusOK), append(res.body, p...)
	return len(p), nil
}

func (res *linkResponse) Flush() {
	res.mu.Lock()
	defer res.mu.Unlock()
	if res.passes {
		_ = http.NewResponseController(res.w).Flush() // a writer that cannot flush just does not
		return
	}
	if res.timer == nil {
		header := res.header.Clone()
		res.timer = timer.After(linkFlushDelay, func() {
			res.mu.Lock()
			defer res.mu.Unlock()
			if !res.passes {
				res.pass(header)
				_ = http.NewResponseController(res.w).Flush()
			}
		})
	}
}

// pass sends what has been held, unless that has been done.
func (res *linkResponse) pass(header http.Header) {
	if !res.passes {
		res.sendHeader(header)
		res.sendBody()
	}
}

func (res *linkResponse) sendHeader(header http.Header) {
	res.passes = true
	clear(res.w.Header())
	maps.Copy(res.w.Header(), header)
	res.w.WriteHeader(cmp.Or(res.status, http.StatusOK))
}

func (res *linkResponse) sendBody() {
	if len(res.body) > 0 {
		_, _ = res.w.Write(res.body) // the client may have gone
	}
	res.body = nil
}

// abandon sees to it that no timer uses the response from now on.
func (res *linkResponse) abandon() {
	res.mu.Lock()
	defer res.mu.Unlock()
	if res.passes = true; res.timer != nil {
		res.timer.Stop()
	}
}

package livewire

import (
	"maps"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// The answer to a link is kept this long, and all of them in this many bytes. The oldest go first.
const (
	answerTime   = 10 * time.Second
	answersBytes = 16 << 20
)

// sweepTime is the least time between two sweeps for answers that have expired.
const sweepTime = time.Second

// An answer is what a handler wrote for a link. If the client finds that it needs a full load, that load
// brings the ticket in a cookie and gets the same answer, so the handler runs once, as it would with no client.
type answer struct {
	ticket, address string
	owner           credentials
	expires         time.Time
	bytes           int
	status          int
	header          http.Header
	body            []byte
	usesFlash       bool
	// whole writes the page in place of body, which has only markers for the persistent components of link's session.
	whole http.Handler
	link  *visit
}

// answers are those that a server keeps. The zero value is ready.
type answers struct {
	mu       sync.Mutex
	queue    []*answer // oldest first
	byTicket map[string]*answer
	bytes    int
	sweeping bool
}

func (all *answers) keep(a *answer) {
	a.bytes = 1024 + len(a.address) + cap(a.owner)*digestBytes + cap(a.body)
	if a.whole != nil {
		a.bytes += cap(a.body) + int(a.link.requestBytes)
	}
	for name, values := range a.header {
		a.bytes += 64 + len(name)
		for i, value := range values {
			values[i] = strings.Clone(value) // a part of the request would keep all of it
			a.bytes += 16 + len(value)
		}
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	a.expires = time.Now().Add(answerTime)
	if all.byTicket == nil {
		all.byTicket = map[string]*answer{}
	}
	all.queue, all.byTicket[a.ticket], all.bytes = append(all.queue, a), a, all.bytes+a.bytes
	all.trim()
}

// trim drops what has expired or does not fit, and has itself called again while anything is left.
func (all *answers) trim() {
	for now := time.Now(); len(all.queue) > 0 && (all.bytes > answersBytes || !now.Before(all.queue[0].expires)); {
		delete(all.byTicket, all.queue[0].ticket)
		all.bytes -= all.queue[0].bytes
		all.queue[0], all.queue = nil, all.queue[1:]
	}
	if len(all.queue) == 0 {
		all.queue, all.byTicket = nil, nil // neither would shrink
	}
	if len(all.queue) == 0 || all.sweeping {
		return
	}
	all.sweeping = true
	timer.After(max(time.Until(all.queue[0].expires), sweepTime), func() {
		all.mu.Lock()
		defer all.mu.Unlock()
		all.sweeping = false
		all.trim()
	})
}

// find returns the answer with a ticket, if it is the answer for that address.
func (all *answers) find(ticket, address string) *answer {
	all.mu.Lock()
	defer all.mu.Unlock()
	if a := all.byTicket[ticket]; a != nil && a.address == address && time.Now().Before(a.expires) {
		return a
	}
	return nil
}

// take reports whether the caller is the first to take an answer that is still kept.
func (all *answers) take(a *answer) bool {
	all.mu.Lock()
	defer all.mu.Unlock()
	kept := all.byTicket[a.ticket] == a
	delete(all.byTicket, a.ticket)
	return kept
}

// serveKept answers a load with what was kept for it, and reports whether there was such an answer.
func (s *Server) serveKept(w http.ResponseWriter, r *http.Request) bool {
	if !mayHaveOwnCookie(r) {
		return false
	}
	cookie, err := r.Cookie(wire.CookieLink)
	if err != nil {
		return false
	}
	a := s.answers.find(cookie.Value, addressOf(r))
	if a == nil {
		return false
	}
	// Unlike a session, an answer does not go to a user with more cookies: no handler runs to see whether they have signed in.
	if _, user := s.credentialsOf(r, nil); !user.equal(a.owner) || !s.answers.take(a) {
		return false
	}
	maps.Copy(w.Header(), a.header)
	http.SetCookie(w, &http.Cookie{Name: wire.CookieLink, Path: "/", MaxAge: -1})
	if a.whole != nil {
		a.link.drop()
		s.serve(w, r, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(a.status)
			a.whole.ServeHTTP(w, r)
		}), nil)
		return true
	}
	if a.usesFlash {
		setFlashCookie(w, r, "")
	}
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body) // the client may have gone
	return true
}

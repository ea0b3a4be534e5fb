package livewire

import (
	"crypto/rand"
	"maps"
	"net/http"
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

// An answer is what a handler wrote for a link. If the client finds that it needs a full load, that load
// brings the ticket in a cookie and gets the same answer, so the handler runs once, as it would with no client.
type answer struct {
	ticket, address string
	expires         time.Time
	bytes           int
	status          int
	header          http.Header
	body            []byte
}

// answers are those that a server keeps. The zero value is ready.
type answers struct {
	mu       sync.Mutex
	queue    []*answer // oldest first
	byTicket map[string]*answer
	bytes    int
	sweeping bool
}

// keep returns the answer's ticket.
func (all *answers) keep(a *answer) string {
	a.ticket, a.expires, a.bytes = rand.Text(), time.Now().Add(answerTime), 512+len(a.address)+cap(a.body)
	for name, values := range a.header {
		for _, value := range values {
			a.bytes += 64 + len(name) + len(value)
		}
	}
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.byTicket == nil {
		all.byTicket = map[string]*answer{}
	}
	all.queue, all.byTicket[a.ticket], all.bytes = append(all.queue, a), a, all.bytes+a.bytes
	all.trim()
	return a.ticket
}

// trim drops what has expired or does not fit, and has itself called again while anything is left.
func (all *answers) trim() {
	for now := time.Now(); len(all.queue) > 0 && (all.bytes > answersBytes || !now.Before(all.queue[0].expires)); {
		delete(all.byTicket, all.queue[0].ticket)
		all.bytes -= all.queue[0].bytes
		all.queue[0], all.queue = nil, all.queue[1:]
	}
	if len(all.queue) == 0 || all.sweeping {
		return
	}
	all.sweeping = true
	timer.After(answerTime, func() {
		all.mu.Lock()
		defer all.mu.Unlock()
		all.sweeping = false
		all.trim()
	})
}

// take returns the answer with a ticket, once, if it is the answer for that address.
func (all *answers) take(ticket, address string) *answer {
	all.mu.Lock()
	defer all.mu.Unlock()
	a := all.byTicket[ticket]
	if a == nil || a.address != address || !time.Now().Before(a.expires) {
		return nil
	}
	delete(all.byTicket, ticket)
	return a
}

// serveKept answers a load with what was kept for it, and reports whether there was such an answer.
func (s *Server) serveKept(w http.ResponseWriter, r *http.Request) bool {
	cookie, err := r.Cookie(wire.CookieLink)
	if err != nil {
		return false
	}
	a := s.answers.take(cookie.Value, addressOf(r))
	if a == nil {
		return false
	}
	maps.Copy(w.Header(), a.header)
	http.SetCookie(w, &http.Cookie{Name: wire.CookieLink, Path: "/", MaxAge: -1})
	w.WriteHeader(a.status)
	_, _ = w.Write(a.body) // the client may have gone
	return true
}

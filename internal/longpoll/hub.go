package longpoll

import (
	"crypto/rand"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// Config is what a Hub takes from its server.
type Config struct {
	MessageBytes int
	// UnclaimedBytes bounds the channels that have yet to start, and HelloTime is how long each may take.
	UnclaimedBytes       int
	HelloTime, Heartbeat time.Duration
	// Refuse counts a refusal, and logs its cause.
	Refuse func(cause string, attributes ...any)
}

// A Hub holds the channels of one server. Each method that takes a request is also told its user's name.
type Hub struct {
	Config
	name      string
	since     time.Time
	channels  sync.Map // by name
	unclaimed atomic.Int64
	draining  atomic.Bool
	browsers  browsers
	servers   sync.Map // for each *http.Server, a channel that closes when it has no more time for polls
}

// NewHub returns a Hub with no channels.
func NewHub(config Config) *Hub {
	return &Hub{Config: config, name: rand.Text()[:8], since: time.Now()}
}

// Drain says that every session is about to be sent its last messages. The server may
// stop listening at any moment, so from now on a poll waits to take them all at once.
func (h *Hub) Drain() { h.draining.Store(true) }

// IsDraining reports whether Drain has been called.
func (h *Hub) IsDraining() bool { return h.draining.Load() }

// Open answers with the first ticket of a new channel.
func (h *Hub) Open(w http.ResponseWriter, r *http.Request, user string) {
	c := &channel{hub: h, name: rand.Text(), owner: user, used: time.Now()}
	t := ticket{hub: h.name, channel: c.name, opened: c.used.UnixMilli()}
	t.strays = parseTicket(r.Header.Get(wire.HeaderTicket)).straysAfter(h.name, c.used)
	if !h.admit(c, channelBytes) {
		http.Error(w, "too many pages are connecting", http.StatusServiceUnavailable)
		return
	}
	rest := t.rest(h.Heartbeat)
	c.mu.Lock()
	c.expiry = timer.After(h.HelloTime+rest, c.expire)
	c.mu.Unlock()
	h.channels.Store(c.name, c)
	answer(w, r, t, rest, nil)
}

// admit counts bytes of a channel that has yet to start, if there is room for them.
func (h *Hub) admit(c *channel, bytes int) bool {
	if h.unclaimed.Add(int64(bytes)) > int64(h.UnclaimedBytes) {
		h.unclaimed.Add(-int64(bytes))
		h.Refuse("pages that are connecting over HTTP hold more than Limits.UnclaimedBytes")
		return false
	}
	c.unclaimed += int64(bytes)
	return true
}

// expire ends a channel that has had no hello.
func (c *channel) expire() {
	c.mu.Lock()
	started, onlyPolled := c.started, c.polled && c.posts == 0
	c.mu.Unlock()
	if started {
		return
	}
	if onlyPolled {
		c.hub.Refuse("a page polls over HTTP, but its POSTs do not arrive: a POST to the page's own URL must reach Mount, " +
			"so name no method in its route, and have CSRF middleware admit requests with a Wirelet-Request header")
	}
	c.Close()
}

// find returns the request's channel, or answers the request and returns nil.
func (h *Hub) find(w http.ResponseWriter, r *http.Request, user string) (*channel, ticket) {
	t := parseTicket(r.Header.Get(wire.HeaderTicket))
	found, _ := h.channels.Load(t.channel)
	switch c, _ := found.(*channel); {
	case c != nil && c.owner == user:
		return c, t
	case c != nil:
		h.Refuse("a request names a page's HTTP channel, and its user is not its owner")
	case t.hub != h.name && t.opened > h.since.UnixMilli(): // so it is not from before a restart
		h.Refuse("a page's HTTP channel is on another node: with no websocket, several nodes need sticky routing")
	}
	gone(w)
	return nil, t
}

// gone says that there is no such channel. That is how each one ends, so it is no error, which a browser would log.
func gone(w http.ResponseWriter) { w.WriteHeader(http.StatusNoContent) }

package longpoll

import (
	"net/http"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// A poll is a request that waits for a channel's messages.
type poll struct {
	due     chan struct{}
	evicted chan struct{} // closed when its browser needs the connection
	used    time.Time     // the channel's, as the poll began
}

func (p *poll) wake() {
	if p != nil {
		select {
		case p.due <- struct{}{}:
		default:
		}
	}
}

// Poll answers with a channel's next messages. The first poll after the client's hello calls connect.
func (h *Hub) Poll(w http.ResponseWriter, r *http.Request, user string, connect func(wire.Transport)) {
	c, t := h.find(w, r, user)
	if c == nil {
		return
	}
	p := c.begin(t.poll)
	if p == nil { // the answer to this poll has been given, and lost
		gone(w)
		return
	}
	rest, answers := h.await(c, p, r, connect)
	messages, current := c.take(p, answers)
	if !current {
		gone(w)
		return
	}
	t.poll++
	answer(w, r, t, rest, messages)
}

// begin makes a poll the channel's, in place of one with the same number that the browser has given up.
func (c *channel) begin(number int64) *poll {
	c.mu.Lock()
	defer c.mu.Unlock()
	if number != c.polls {
		return nil
	}
	if c.poller.wake(); c.started && !c.closed {
		c.expiry.Stop()
	}
	c.poller, c.polled = &poll{make(chan struct{}, 1), make(chan struct{}), c.used}, true
	return c.poller
}

// await returns when the poll is to be answered, with how long the client is to rest. It reports false if the client has gone.
func (h *Hub) await(c *channel, p *poll, r *http.Request, connect func(wire.Transport)) (rest time.Duration, answers bool) {
	var late *time.Timer
	for {
		starts, ready := c.state(p)
		if starts {
			c.connect(connect)
			continue
		}
		if ready {
			return 0, true
		}
		if late == nil {
			late = time.NewTimer(holdTime(r))
			defer late.Stop()
			defer h.browsers.park(r, p)()
		}
		select {
		case <-p.due:
		case <-late.C:
			return 0, true
		case <-p.evicted:
			return min(restTime, h.Heartbeat/2), true
		case <-h.stopping(r):
			return restTime, true
		case <-r.Context().Done():
			return 0, false
		}
	}
}

// state says whether the poll is to connect the channel, or has something to answer.
func (c *channel) state(p *poll) (starts, ready bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.closed || c.poller != p:
		return false, true
	case !c.started && len(c.inbox) > 0:
		c.started, c.connecting = true, true
		c.claim()
		return true, false
	case len(c.outbox) == 0:
		return false, false
	}
	isNotice := c.outbox[len(c.outbox)-1][0] == '{'
	return false, !c.hub.draining.Load() || isNotice || c.outBytes > outboxBytes
}

func (c *channel) connect(connect func(wire.Transport)) {
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.connecting = false
	}()
	connect(c)
}

// take ends a poll. It reports false if that is to be refused.
func (c *channel) take(p *poll, answers bool) (messages [][]byte, current bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.poller != p {
		return nil, false
	}
	if c.poller, c.polled = nil, true; !answers {
		if c.started && !c.closed {
			c.expiry = timer.After(lingerTime, c.Close)
		}
		return nil, false
	}
	if c.polls++; c.outBytes > outboxBytes {
		c.signal()
	}
	messages, c.outbox, c.outBytes = c.outbox, nil, 0
	return messages, !c.closed || len(messages) > 0
}

// holdTime is how long a poll may wait. It leaves half of the server's time for a request to writing the answer.
func holdTime(r *http.Request) time.Duration {
	hold := 25 * time.Second
	if sharesConnections(r) && browserOf(r) == "" { // its polls cannot be counted, so each gives way soon
		hold = 2 * time.Second
	}
	if server, _ := r.Context().Value(http.ServerContextKey).(*http.Server); server != nil && server.WriteTimeout > 0 {
		hold = min(hold, server.WriteTimeout/2)
	}
	if deadline, has := r.Context().Deadline(); has {
		hold = min(hold, time.Until(deadline)/2)
	}
	return hold
}

// stopping returns a channel that closes soon after the request's server has begun to shut down, unless the hub drains
// too, which ends every poll. Otherwise an app that shuts the server down first would wait for them.
func (h *Hub) stopping(r *http.Request) <-chan struct{} {
	server, _ := r.Context().Value(http.ServerContextKey).(*http.Server)
	if server == nil {
		return nil
	}
	stop, known := h.servers.Load(server)
	if !known {
		if stop, known = h.servers.LoadOrStore(server, make(chan struct{})); !known {
			server.RegisterOnShutdown(func() {
				if time.Sleep(100 * time.Millisecond); !h.draining.Load() && h.servers.CompareAndDelete(server, stop) {
					close(stop.(chan struct{}))
				}
			})
		}
	}
	return stop.(chan struct{})
}

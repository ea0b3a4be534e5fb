package livewire

import (
	"bytes"
	"encoding/json"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// Why a connection is closed on its client.
const (
	refusedMalformed  = "malformed message"
	refusedSize       = "a message is larger than Limits.MessageBytes"
	refusedRate       = "more events than Limits.EventsPerSecond"
	refusedUnanswered = "a client sends events and reads none of their answers"
)

// farewellTime is how long a client gets to read its last message and hang up.
const farewellTime = 2 * time.Second

// A connection is one transport's part in a session.
//
// Its reader runs each event itself, which saves a goroutine and a switch. When
// a handler is slow, a new reader relieves it and keeps a backlog, so that pongs
// and the page's closing are still noticed.
type connection struct {
	server    *Server
	transport wire.Transport
	session   atomic.Pointer[session] // a link may change it
	opened    time.Time
	endings   uint64 // how many users' sessions had been ended when it opened
	heartbeat *timer.Timer
	relief    *timer.Timer
	closed    chan struct{}
	closing   sync.Once
	leaving   atomic.Bool // it has had its last message
	writing   sync.Mutex
	writes    atomic.Uint32 // goes up as each write begins and ends, so it is odd during one

	mu           sync.Mutex // guards the rest
	working      bool
	relieved     bool
	watched      bool   // relief is set
	taken, seen  uint32 // how many messages have been taken up, now and when relief was set
	backlog      [][]byte
	backlogBytes int
	drained      chan struct{} // closed when a full backlog has room again
}

func (s *Server) newConnection(transport wire.Transport) *connection {
	return &connection{server: s, transport: transport, opened: time.Now(), endings: s.registry.endings.Load(), closed: make(chan struct{})}
}

func (c *connection) send(message []byte) {
	if c.leaving.Load() {
		return
	}
	c.writing.Lock()
	err := c.writeAndUnlock(message)
	if c.server.counters.sent.Add(int64(len(message))); err != nil {
		c.close()
	}
}

func (c *connection) writeAndUnlock(message []byte) error {
	defer c.writing.Unlock()
	c.writes.Add(1)
	defer c.writes.Add(1)
	return c.transport.Send(message)
}

func (c *connection) isWriting() bool { return c.writes.Load()%2 == 1 }

// hurry closes the connection if, from now on, one write takes longer than patience.
func (c *connection) hurry(patience time.Duration) {
	check := time.NewTicker(max(patience/2, time.Millisecond))
	defer check.Stop()
	for last := c.writes.Load(); ; {
		select {
		case <-c.closed:
			return
		case <-check.C:
		}
		now := c.writes.Load()
		if now == last && now%2 == 1 {
			c.close()
		}
		last = now
	}
}

func (c *connection) notify(notice wire.Notice) {
	message, _ := json.Marshal(notice) // a Notice always encodes
	c.send(message)
}

// farewell sends a last message. Closing at once could reset the connection and
// lose it, so the client gets a moment to hang up first.
func (c *connection) farewell(notice wire.Notice) {
	hangUp := timer.After(farewellTime, c.close)
	c.notify(notice)
	c.leaving.Store(true)
	go func() { <-c.closed; hangUp.Stop() }()
}

// close ends the connection. Its session, if it still has one, waits for the next.
func (c *connection) close() {
	c.closing.Do(func() {
		c.transport.Close()
		c.mu.Lock()
		c.heartbeat.Stop()
		c.relief.Stop()
		close(c.closed)
		c.mu.Unlock()
		if registry, s := &c.server.registry, c.session.Load(); s != nil {
			registry.park(s, c, &registry.disconnected)
		}
	})
}

func (c *connection) isClosed() bool {
	select {
	case <-c.closed:
		return true
	default:
		return false
	}
}

// arm sets a timer of the connection, unless that is closed. The caller holds c.mu.
func (c *connection) arm(t **timer.Timer, d time.Duration, f func()) {
	switch {
	case c.isClosed():
	case *t == nil:
		*t = timer.After(d, f)
	default:
		(*t).Reset(d)
	}
}

func (c *connection) keepBeating() (listening bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.arm(&c.heartbeat, c.server.config.Heartbeat, c.beat)
	return c.drained == nil
}

// beat checks that the client is there, and shows it that the server is. A
// browser answers pings even from a hidden tab, but does not show them to its page.
func (c *connection) beat() {
	if listening := c.keepBeating(); !c.transport.Ping() && listening {
		c.close()
		return
	}
	if c.isDueForCheck() {
		c.farewell(wire.Notice{Retry: wire.RetryCheck})
		return
	}
	if c.writing.TryLock() {
		if c.writeAndUnlock([]byte("[]")) != nil {
			c.close() // a reader with a full backlog would not notice
			return
		}
	}
	s := c.session.Load()
	if s == nil {
		return
	}
	select {
	case s.turn <- struct{}{}:
		s.page.Expire(time.Now())
		<-s.turn
	default:
		s.watchForSlow()
	}
}

func (c *connection) watchForSlow() {
	if s := c.session.Load(); s != nil {
		s.watchForSlow()
	}
}

// recheckDelay is how long a running handler can put off Config.Reauthorize.
const recheckDelay = 5 * time.Minute

// isDueForCheck reports whether the client is to connect again, to be authorised again.
// That would cancel a handler that outlasts Limits.ReconnectWait, so it waits for one.
func (c *connection) isDueForCheck() bool {
	every := c.server.config.Reauthorize
	c.mu.Lock()
	defer c.mu.Unlock()
	overdue := time.Since(c.opened) - every
	return every > 0 && overdue >= 0 && (!c.working || overdue >= min(every, recheckDelay))
}

func (c *connection) read() {
	var buffer *[]byte
	storage := func() []byte {
		buffer = buffers.Get().(*[]byte)
		return (*buffer)[:0]
	}
	for reading := true; reading; {
		message, err := c.transport.Receive(storage)
		if err != nil {
			c.stopReading(err)
			return
		}
		c.server.counters.received.Add(int64(len(message)))
		if c.session.Load() != nil && !c.leaving.Load() && c.takeUp(message) {
			reading = c.work(message)
		}
		*buffer = message
		buffers.Put(buffer)
		buffer = nil
	}
}

func (c *connection) stopReading(err error) {
	switch s := c.session.Load(); {
	case errors.Is(err, wire.ErrTooLarge):
		c.refuse(refusedSize)
		return
	case errors.Is(err, wire.ErrLeft) && s != nil && s.connection.Load() == c:
		c.mu.Lock()
		busy := c.working
		c.mu.Unlock()
		if busy { // what the user did before leaving gets a moment to run
			s.connection.CompareAndSwap(c, nil)
			time.AfterFunc(farewellTime, s.end)
		} else {
			s.end()
		}
	}
	c.close()
}

func (c *connection) refuse(cause string) {
	c.server.refuse(cause)
	c.farewell(wire.Notice{Retry: cause, Wait: 1000})
}

// takeUp reports whether the reader is to deal with a message itself. If not, it is in the backlog.
func (c *connection) takeUp(message []byte) bool {
	const overhead = 64
	c.mu.Lock()
	if !c.working {
		c.working, c.relieved = true, false
		c.taken++
		c.watch()
		c.mu.Unlock()
		return true
	}
	c.backlog = append(c.backlog, bytes.Clone(message))
	if c.backlogBytes += len(message) + overhead; c.backlogBytes > c.server.config.Limits.MessageBytes {
		c.drained = make(chan struct{})
	}
	drained := c.drained
	c.mu.Unlock()
	if drained != nil {
		select {
		case <-drained:
		case <-c.closed:
		}
	}
	return false
}

// work deals with a message and any backlog, and reports whether this goroutine is still the reader.
func (c *connection) work(message []byte) bool {
	for {
		if s := c.session.Load(); s != nil && !c.leaving.Load() {
			if refusal := s.receive(c, message); refusal != "" {
				c.refuse(refusal)
			}
		}
		c.mu.Lock()
		if len(c.backlog) == 0 {
			if c.drained != nil {
				close(c.drained)
			}
			c.working, c.backlog, c.backlogBytes, c.drained = false, nil, 0, nil
			reader := !c.relieved
			c.mu.Unlock()
			return reader
		}
		message, c.backlog = c.backlog[0], c.backlog[1:]
		c.mu.Unlock()
		c.watchForSlow()
	}
}

// watch has the relief look in soon. It stays set through a run of quick
// messages, so that each does not pay for a timer. The caller holds c.mu.
func (c *connection) watch() {
	if !c.watched {
		c.watched, c.seen = true, c.taken
		c.arm(&c.relief, min(250*time.Millisecond, c.server.config.Heartbeat/8), c.relieve)
	}
}

func (c *connection) relieve() {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch c.watched = false; {
	case !c.working || c.relieved:
	case c.taken != c.seen:
		c.watch()
	default:
		c.relieved = true
		c.watchForSlow()
		go c.read()
	}
}

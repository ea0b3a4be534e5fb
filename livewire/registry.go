package livewire

import (
	"container/list"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
)

// A registry knows every session, and bounds them.
type registry struct {
	limits  *Limits
	endings atomic.Uint64 // counts the calls of dismiss

	mu         sync.Mutex
	closed     bool
	byToken    map[string]*session
	byIdentity map[string]map[*session]struct{}
	dismissed  map[string]uint64     // recent users, each with the count of endings then
	departures map[string]*departure // by token, once it is closed
	connected  int
	// Pages that never connect cost a bot nothing, so they have their own pool, and evict only each other.
	unclaimed, disconnected pool
}

// A pool holds sessions that wait for a client, oldest first.
type pool struct {
	waiting       list.List
	bytes, budget int
	maxWait       time.Duration
	limit         string // the name of its budget
}

// A registryEntry is a session's state in its registry. The registry's lock guards it.
type registryEntry struct {
	registered, connected bool
	wait                  *wait
}

type wait struct {
	pool    *pool
	element *list.Element
	timer   *timer.Timer
	bytes   int
}

var (
	errClosed   = errors.New("the server is shutting down")
	errFull     = errors.New("the server has as many sessions as Limits.Sessions allows")
	errUserFull = errors.New("this user has as many sessions as Limits.SessionsPerIdentity allows")
	errGone     = errors.New("the session has ended")
)

func (r *registry) start(limits *Limits) {
	r.limits, r.byToken, r.byIdentity = limits, map[string]*session{}, map[string]map[*session]struct{}{}
	r.dismissed = map[string]uint64{}
	r.unclaimed.budget, r.unclaimed.maxWait = limits.UnclaimedBytes, limits.UnclaimedTime
	r.unclaimed.limit, r.disconnected.limit = "Limits.UnclaimedBytes", "Limits.DisconnectedBytes"
	r.disconnected.budget, r.disconnected.maxWait = limits.DisconnectedBytes, limits.DisconnectedTime
}

func (r *registry) find(token string) *session {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.byToken[token]
}

// add makes a session known, and reports whether the server still takes any.
func (r *registry) add(s *session) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closed {
		return false
	}
	r.byToken[s.token], s.entry.registered = s, true
	if s.identity != "" {
		if r.byIdentity[s.identity] == nil {
			r.byIdentity[s.identity] = map[*session]struct{}{}
		}
		r.byIdentity[s.identity][s] = struct{}{}
	}
	return true
}

// remove forgets a session.
func (r *registry) remove(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.removeLocked(s)
}

func (r *registry) removeLocked(s *session) {
	r.leave(s)
	s.entry.registered = false
	delete(r.byToken, s.token)
	if delete(r.byIdentity[s.identity], s); len(r.byIdentity[s.identity]) == 0 {
		delete(r.byIdentity, s.identity)
	}
}

// leave takes a session out of its pool, or out of the count of those connected.
func (r *registry) leave(s *session) {
	if s.entry.connected {
		r.connected--
	}
	if w := s.entry.wait; w != nil {
		w.timer.Stop()
		w.pool.waiting.Remove(w.element)
		w.pool.bytes -= w.bytes
	}
	s.entry.connected, s.entry.wait = false, nil
}

// room says why one more page of a user cannot connect, if it cannot. s, which may be nil, is that page's session.
func (r *registry) room(identity string, s *session) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.roomLocked(identity, s)
}

func (r *registry) roomLocked(identity string, s *session) error {
	switch {
	case r.closed:
		return errClosed
	case s != nil && s.entry.connected:
		return nil
	case r.connected >= r.limits.Sessions:
		return errFull
	case len(r.byIdentity[identity]) < r.limits.SessionsPerIdentity:
		return nil
	}
	connected := 0
	for other := range r.byIdentity[identity] {
		if other.entry.connected {
			connected++
		}
	}
	if connected >= r.limits.SessionsPerIdentity {
		return errUserFull
	}
	return nil
}

// connect makes c the session's connection, and returns the one it replaces.
func (r *registry) connect(s *session, c *connection) (*connection, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !s.entry.registered || s.closing.Load() || r.dismissed[s.identity] > c.endings {
		return nil, errGone
	}
	if err := r.roomLocked(s.identity, s); err != nil {
		return nil, err
	}
	r.leave(s)
	s.entry.connected = true
	r.connected++
	return s.connection.Swap(c), nil
}

// park has a session wait in a pool, if c is still its connection, and ends
// the oldest ones there for which that leaves no room.
func (r *registry) park(s *session, c *connection, p *pool) {
	r.mu.Lock()
	var evicted []*session
	if s.connection.CompareAndSwap(c, nil) && s.entry.registered {
		r.leave(s)
		w := &wait{pool: p, element: p.waiting.PushBack(s), bytes: int(s.bytes.Load())}
		w.timer = timer.After(p.maxWait, func() { r.expire(s, w) })
		s.entry.wait = w
		for p.bytes += w.bytes; p.bytes > p.budget; {
			oldest := p.waiting.Front().Value.(*session)
			if w.bytes > p.budget { // it would never fit, so nobody makes room for it
				oldest = s
			}
			r.removeLocked(oldest)
			evicted = append(evicted, oldest)
		}
	}
	r.mu.Unlock()
	for _, oldest := range evicted {
		s.server.counters.evictions.Add(1)
		s.server.refuse("a waiting page is evicted to stay within " + p.limit + ", and mounts afresh if it comes back")
		go oldest.end() // its unmount callbacks are not this session's to wait for
	}
}

// recount counts a session's bytes again, if it waits in a pool.
func (r *registry) recount(s *session) {
	r.mu.Lock()
	w := s.entry.wait
	r.mu.Unlock()
	if w != nil {
		r.park(s, nil, w.pool)
	}
}

// takeUnclaimed forgets a session if no client has connected to it, and reports whether that was so.
func (r *registry) takeUnclaimed(s *session) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	unclaimed := s.entry.wait != nil && s.entry.wait.pool == &r.unclaimed
	if unclaimed {
		r.removeLocked(s)
	}
	return unclaimed
}

func (r *registry) expire(s *session, w *wait) {
	r.mu.Lock()
	due := s.entry.wait == w
	if due {
		r.removeLocked(s)
	}
	r.mu.Unlock()
	if due {
		s.end()
	}
}

// dismissalTime is well above how long a connection takes from its handshake to its session.
const dismissalTime = 10 * time.Minute

// dismiss returns a user's sessions, and turns away that user's connections that
// are open but have none yet: they may have been authorised a moment too early.
func (r *registry) dismiss(identity string) []*session {
	r.mu.Lock()
	defer r.mu.Unlock()
	ending := r.endings.Add(1)
	r.dismissed[identity] = ending
	time.AfterFunc(dismissalTime, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.dismissed[identity] == ending {
			delete(r.dismissed, identity)
		}
	})
	return slices.Collect(maps.Keys(r.byIdentity[identity]))
}

// close refuses sessions from now on, and returns a departure for each that there is.
func (r *registry) close() []*departure {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed {
		r.closed, r.departures = true, make(map[string]*departure, len(r.byToken))
		for token, s := range r.byToken {
			s.closing.Store(true)
			r.departures[token] = newDeparture(s, s.entry.wait != nil && s.entry.wait.pool == &r.unclaimed)
		}
	}
	return slices.Collect(maps.Values(r.departures))
}

// departure returns what became of a session at shutdown, or nil.
func (r *registry) departure(token string) *departure {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.departures[token]
}

func (r *registry) isClosed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}

package livewire

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
)

// turnState is a session's lock, with what others need to know of a holder that is slow.
type turnState struct {
	// turn is a lock that, unlike a Mutex, lets a test's fake clock advance while it is waited for.
	turn     chan struct{}
	turns    atomic.Uint32 // goes up as each turn begins and ends, so it is odd during one
	reported atomic.Uint32 // the last of turns that was counted as slow
	watching atomic.Bool   // a timer will look at the holder
	handling atomic.Pointer[engine.Kind]
	waiter   atomic.Pointer[waiter]
}

// take waits for the turn, and reports whether the page has changes to settle.
func (s *session) take() bool {
	s.turn <- struct{}{}
	return s.begin()
}

// takeWithin is like take, and reports whether the turn has come in time and before ctx ended.
func (s *session) takeWithin(ctx context.Context, patience time.Duration) bool {
	select {
	case s.turn <- struct{}{}:
		s.begin()
		return true
	case <-ctx.Done():
	case <-time.After(patience):
	}
	return false
}

func (s *session) begin() bool {
	s.turns.Add(1)
	return s.page.Hold()
}

// release gives up the turn, and wakes the session if work is left.
func (s *session) release() {
	if !s.ended {
		tasks, changes := s.page.Release()
		if tasks || (changes || s.acked != s.ran) && !s.paced && s.hasRoom(pushWindow, pushWindowBytes) {
			s.Wake()
		}
	}
	s.turns.Add(1)
	<-s.turn
}

// A waiter is a new connection that waits for its session's turn.
type waiter struct {
	deadline  time.Time
	overtaken chan struct{}
}

var (
	errBlocked   = errors.New("a handler has kept a page from reconnecting for Limits.ReconnectWait: it is cancelled, and the page mounts afresh")
	errOvertaken = errors.New("the client has connected again")
)

// takeForClient takes the turn for a new connection, within Limits.ReconnectWait. Only the
// newest connection waits, and its time counts from when the first began to.
func (s *session) takeForClient() error {
	select {
	case s.turn <- struct{}{}:
		s.begin()
		return nil
	default:
	}
	s.watchForSlow()
	own := &waiter{time.Now().Add(s.server.config.Limits.ReconnectWait), make(chan struct{})}
	for {
		earlier := s.waiter.Load()
		if earlier != nil {
			own.deadline = earlier.deadline
		}
		if s.waiter.CompareAndSwap(earlier, own) {
			if earlier != nil {
				close(earlier.overtaken)
			}
			break
		}
	}
	defer s.waiter.CompareAndSwap(own, nil)
	select {
	case s.turn <- struct{}{}:
		s.begin()
		return nil
	case <-own.overtaken:
		return errOvertaken
	case <-time.After(time.Until(own.deadline)):
		s.server.refuse(errBlocked.Error(), s.whereabouts()...)
		return errBlocked
	}
}

// Handling notes whose handler is running, for the log.
func (s *session) Handling(kind *engine.Kind) { s.handling.Store(kind) }

// slowTime is how long a turn may go on, once it has been noticed, before it counts as slow.
const slowTime = time.Second

// watchForSlow counts and logs the turn that is under way, or the next, if it lasts. Callers
// have a reason to suspect it, so that the great many quick turns pay for no timer.
func (s *session) watchForSlow() {
	if !s.watching.CompareAndSwap(false, true) {
		return
	}
	seen := s.turns.Load() | 1
	time.AfterFunc(slowTime, func() {
		s.watching.Store(false)
		now, c := s.turns.Load(), s.connection.Load()
		switch {
		case now%2 == 0, c != nil && c.isWriting(): // it is the client that is slow
		case now != seen:
			s.watchForSlow()
		case s.reported.Swap(now) != now:
			s.server.counters.slowHandlers.Add(1)
			s.server.warn("a handler, a watcher or a render is slow, and its page waits for it: move slow work to component.Load or component.Go", s.whereabouts()...)
		}
	})
}

// whereabouts tells the log which page this is, and whose handler is running. A query may hold secrets, so it is left out.
func (s *session) whereabouts() []any {
	address, _ := s.route.place()
	_, target, _ := strings.Cut(address, " ")
	path, _, _ := strings.Cut(target, "?")
	if kind := s.handling.Load(); kind != nil {
		return []any{"path", path, "tag", kind.Tag}
	}
	return []any{"path", path}
}

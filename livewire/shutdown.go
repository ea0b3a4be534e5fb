package livewire

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// Shutdown lets each running event finish and be acknowledged, ends every
// session, and tells the clients to connect again, spread over a while so that
// the next server is not met by all at once. It waits only a moment for a client
// that does not read. If ctx ends first, it cancels what is still running, and
// returns ctx's error.
//
// http.Server.Shutdown does not wait for websockets, so call both, side by side.
// [Server.Serve] does that.
func (s *Server) Shutdown(ctx context.Context) error {
	patience := farewellTime
	if deadline, has := ctx.Deadline(); has {
		patience = min(patience, time.Until(deadline)/4)
	}
	d := s.startDrain(patience)
	select {
	case <-d.finished:
		return nil
	case <-ctx.Done():
		d.cancel()
		return ctx.Err()
	}
}

// A drain is the end of all of a server's sessions.
type drain struct {
	departures []*departure
	finished   chan struct{} // every session has ended, and its connection has closed
}

// startDrain ends every session. patience is how long a client gets to read its last messages.
func (s *Server) startDrain(patience time.Duration) *drain {
	s.stopListening()
	s.hub.Drain()
	d := &drain{s.registry.close(), make(chan struct{})}
	spread := min(250*time.Millisecond+time.Duration(len(d.departures))*time.Millisecond, 10*time.Second)
	var finishing sync.WaitGroup
	for _, departure := range d.departures {
		wait := 1 + rand.Int64N(spread.Milliseconds()) //nolint:gosec // jitter
		finishing.Go(func() { departure.run(wire.Notice{Retry: wire.RetryShutdown, Wait: wait}, patience) })
	}
	go func() { finishing.Wait(); s.settings.Sharing.Wait(); close(d.finished) }()
	return d
}

// cancel cuts short the handlers that are still running. Their events get no answer, so their
// clients treat them as after a crash: they are sent again, or their text is given back.
func (d *drain) cancel() {
	for _, departure := range d.departures {
		s := departure.session
		s.cancelled.Store(true)
		s.page.Cancel()
		if c := s.connection.Load(); c != nil {
			c.close()
		}
	}
}

func (d *drain) isFinished() bool {
	select {
	case <-d.finished:
		return true
	default:
		return false
	}
}

// awaitClients returns once every page has had its last answer, or ctx ends.
func (d *drain) awaitClients(ctx context.Context) {
	for _, departure := range d.departures {
		select {
		case <-departure.told:
		case <-ctx.Done():
			return
		}
	}
}

// A departure is a session's end at shutdown. It keeps the last answer for a client whose
// link was cut, so that the client still learns which of its events ran.
type departure struct {
	session *session
	running sync.Once
	ended   chan struct{}
	told    chan struct{} // closed when nobody needs the server to go on listening for this session
	tell    func()

	// These are set before ended is closed.
	answered    bool
	notice      wire.Notice
	patch, ran  uint32
	unconfirmed [][]byte
}

// newDeparture is told whether the session has never had a client, and so has run no event.
func newDeparture(s *session, unclaimed bool) *departure {
	d := &departure{session: s, ended: make(chan struct{}), told: make(chan struct{})}
	if d.tell = sync.OnceFunc(func() { close(d.told) }); unclaimed {
		d.tell()
	}
	return d
}

// run ends the session, and waits for its connection to close. Further calls wait for the first.
func (d *departure) run(notice wire.Notice, patience time.Duration) {
	d.running.Do(func() {
		s, c, reached := d.session, d.session.connection.Load(), false
		s.finish(notice, patience, func() {
			d.answered, d.notice, d.patch, d.ran, d.unconfirmed = true, notice, s.page.Patch(), s.ran, s.unconfirmed
			reached = s.sending != nil && !s.sending.isClosed() && !s.sending.leaving.Load()
		})
		close(d.ended)
		if c != nil {
			defer timer.After(patience, c.close).Stop()
			<-c.closed
		}
		if reached || !d.answered {
			d.tell()
		}
	})
}

// answer gives a client that has come back what it missed, and returns the notice that sends it on.
func (d *departure) answer(a *arrival) *wire.Notice {
	refusal := &wire.Notice{Retry: errClosed.Error()}
	if s := d.session; !a.credentials.include(*s.owner.Load()) || !s.route.isAt(addressOf(a.request)) {
		return refusal
	}
	select {
	case <-d.ended:
	case <-time.After(farewellTime):
		return refusal
	}
	defer d.tell()
	missed, whole := missedPatches(d.unconfirmed, a.hello.Patch, d.patch)
	if !d.answered || !whole {
		return refusal
	}
	defer timer.After(farewellTime, a.transport.Close).Stop()
	for _, message := range missed {
		a.send(message)
	}
	a.send(fmt.Appendf(nil, "[%d,%d]", d.patch, d.ran))
	return &d.notice
}

package livewire

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// helloTime is how long a new connection may take to say what it wants.
const helloTime = 10 * time.Second

// An arrival is a connection that has said hello, with the request that it came by.
type arrival struct {
	*connection
	hello       wire.Hello
	helloBytes  int
	request     *http.Request // nil if a link has brought the connection
	handler     http.Handler
	identity    string
	credentials credentials
	knowsZone   bool
	endedAt     *int64 // see endedSince
}

// connect gives a new connection its session, or tells it why not. It returns
// once that is done, so that the request's goroutine and buffers can go.
func (s *Server) connect(transport wire.Transport, protocol string, r *http.Request, h http.Handler) {
	a := &arrival{connection: s.newConnection(transport), request: r, handler: h, knowsZone: zoneOf(r) != ""}
	impatient := timer.After(helloTime, transport.Close)
	message, err := transport.Receive(func() []byte { return nil })
	impatient.Stop()
	if err != nil {
		a.stopReading(err)
		return
	}
	var refusal *wire.Notice
	if protocol != wire.Protocol {
		refusal = &wire.Notice{Reload: wire.ReloadBuild}
	} else if json.Unmarshal(message, &a.hello) != nil {
		s.refuse(refusedMalformed)
		refusal = &wire.Notice{Retry: refusedMalformed}
	} else {
		a.helloBytes = len(message)
		refusal = a.admitInTime()
	}
	if refusal != nil {
		a.farewell(*refusal)
	}
	go a.read()
}

// clientPatience is how long a client that has not yet been welcomed waits, before it tries another connection.
const clientPatience = 30 * time.Second

// admitInTime gives up when the client has. Nothing reads from the connection yet, so nothing else would notice.
func (a *arrival) admitInTime() *wire.Notice {
	ctx, cancel := context.WithCancel(a.request.Context())
	defer cancel()
	a.request = a.request.WithContext(ctx)
	config, transport, path := &a.server.config, a.transport, a.request.URL.Path
	defer timer.After(max(clientPatience, config.Heartbeat*5/2, 2*config.Limits.ReconnectWait), func() {
		a.server.counters.slowHandlers.Add(1)
		a.server.warn("a page's handler or a setup is still running, and its client has given up connecting", "path", path)
		cancel()
		transport.Close()
	}).Stop()
	return a.admit()
}

// admit finds or makes the arrival's session. If it cannot, it returns what the client is to do.
func (a *arrival) admit() (refusal *wire.Notice) {
	s := a.server
	defer func() {
		if problem := recover(); problem != nil {
			refusal = a.failed(fmt.Errorf("panic: %v\n\n%s", problem, debug.Stack()))
		}
	}()
	a.identity, a.credentials = s.credentialsOf(a.request, nil)
	if d := s.registry.departure(a.hello.Session); d != nil {
		return d.answer(a)
	}
	old := s.registry.find(a.hello.Session)
	build := s.build
	if a.hello.Elements != nil { // the app's own assets are not that page's
		build = clientHash()
	}
	stranger := a.hello.Owner != "" && !a.credentials.bear(a.hello.Owner) || old != nil && !a.credentials.include(*old.owner.Load())
	switch {
	case stranger && (s.config.Identity != nil || a.hello.Build != build):
		return &wire.Notice{Reload: wire.ReloadUser}
	case a.hello.Build != build:
		return &wire.Notice{Reload: wire.ReloadBuild}
	case stranger:
		old = nil // not this user's to resume, or to end
	}
	if old != nil {
		old.endReplaced()
	}
	if err := s.registry.room(a.identity, old); err != nil {
		return a.noRoom(err)
	}
	if old != nil {
		// Authorisation is that of the address where the session was mounted, or of its last link, and no other.
		if address := addressOf(a.request); a.hello.Link != 0 || old.route.isAt(address) {
			switch resumable, err := old.canResume(a.hello); {
			case errors.Is(err, errOvertaken), s.registry.isClosed():
				return &wire.Notice{Retry: errGone.Error()}
			case resumable && old.route.isAt(address):
				return a.resume(old)
			}
		}
		old.abandon()
	}
	if a.hello.Moved {
		return &wire.Notice{Retry: wire.RetryMoved}
	}
	return a.mountAfresh(stranger)
}

// canResume reports whether the session can bring a client up to date. A page
// that was just reloaded, and brings kept state, has to be mounted with it.
func (s *session) canResume(hello wire.Hello) (bool, error) {
	// The connection that the client has given up on may be stuck in a write, with the turn.
	if c := s.connection.Load(); c != nil && len(s.turn) > 0 {
		c.close()
	}
	if err := s.takeForClient(); err != nil {
		return false, err
	}
	defer s.release()
	_, whole := missedPatches(s.unconfirmed, hello.Patch, s.page.Patch())
	return !s.closing.Load() && whole && (s.claimed || hello.Kept == "" || hello.Link != 0) && s.catchUp(hello), nil
}

// abandon ends a session and its connection.
func (s *session) abandon() {
	c := s.connection.Load()
	if s.end(); c != nil {
		c.close()
	}
}

func (a *arrival) resume(old *session) *wire.Notice {
	allowed := false
	defer func() {
		if !allowed { // also when the handler panics
			old.abandon()
		}
	}()
	rerun := a.rerun(nil)
	if refusal := a.judge(rerun); refusal != nil {
		return refusal
	}
	_, roots := old.route.place()
	if allowed = slices.Equal(rerun.roots, roots); !allowed {
		return &wire.Notice{Retry: "the page has other components now"}
	}
	return a.join(old, wire.Notice{})
}

func (a *arrival) mountAfresh(stranger bool) (refusal *wire.Notice) {
	s := a.server
	fresh := s.newSession(a.request, a.identity, a.credentials)
	joined := false
	defer func() {
		if !joined {
			fresh.end()
		}
	}()
	if state, opened := s.sealer.open(engine.SealKept, a.credentials, a.hello.Kept); opened && !stranger {
		fresh.page.Restore(state)
	}
	// A page that has had no patch still shows the messages that it was served with.
	if flashes := s.openFlashes(a.hello.Flash); flashes != nil && !stranger && (a.hello.Patch == 0 || a.hello.Link != 0) {
		fresh.page.Show(flashes)
	}
	if fresh.route.shown = a.hello.Link; a.hello.Link != 0 {
		fresh.page.Joined()
	}
	rerun := a.rerun(fresh)
	if refusal := a.judge(rerun); refusal != nil {
		return refusal
	}
	if fresh.route.roots = rerun.roots; !s.registry.add(fresh) {
		return a.noRoom(errClosed)
	}
	user, ended := fresh.user(), a.endedSince(a.hello.Since)
	refusal = a.join(fresh, wire.Notice{Fresh: true, Stranger: stranger, Ended: ended, Owner: user.Owner, Since: user.Since})
	if joined = refusal == nil; joined && a.hello.Session != "" {
		s.counters.freshMounts.Add(1)
	}
	return refusal
}

// judge returns what the client is to do, unless the handler answered 200 with a component.
func (a *arrival) judge(rerun *rerun) *wire.Notice {
	status, location := rerun.outcome()
	switch {
	case status == http.StatusOK && len(rerun.roots) > 0:
		return nil
	case status >= 300 && status < 400 && location != "" && engine.CheckTarget(location) == nil:
		return &wire.Notice{Redirect: location}
	case status >= 500 || status == http.StatusTooManyRequests:
		if rerun.failure != nil {
			return &wire.Notice{Retry: "the page failed"} // the cause has been reported
		}
		return a.failed(fmt.Errorf("the handler of %q answered %d", a.request.URL.Path, status))
	case status == http.StatusOK:
		return &wire.Notice{End: "the page has no components now"}
	}
	return &wire.Notice{End: fmt.Sprintf("%d %s", status, http.StatusText(status))}
}

func (a *arrival) failed(err error) *wire.Notice {
	a.server.fail(a.request.Context(), Failure{Phase: "connect", Err: err})
	return &wire.Notice{Retry: "the page failed"}
}

func (a *arrival) noRoom(err error) *wire.Notice {
	if errors.Is(err, errFull) || errors.Is(err, errUserFull) {
		a.server.refuse(err.Error())
	}
	return &wire.Notice{Retry: err.Error()}
}

// join makes the arrival a session's connection, and brings its client up to date.
func (a *arrival) join(s *session, welcome wire.Notice) *wire.Notice {
	c, config := a.connection, &a.server.config
	c.session.Store(s)
	welcome.Earlier = a.relations()
	replaced, err := a.server.registry.connect(s, c)
	if err != nil {
		c.session.Store(nil)
		return a.noRoom(err)
	}
	if replaced != nil {
		replaced.close() // it may be stuck in a write, with the turn
	}
	c.keepBeating()
	if err := s.takeForClient(); err != nil {
		if errors.Is(err, errBlocked) {
			s.end()
		}
		return &wire.Notice{Retry: errGone.Error()}
	}
	defer s.release()
	s.noteMessage(a.helloBytes)
	missed, whole := missedPatches(s.unconfirmed, a.hello.Patch, s.page.Patch())
	if welcome.Fresh {
		missed, whole, welcome.Roots = nil, true, s.page.SendRoots()
	}
	if s.ended || s.connection.Load() != c || !whole {
		return &wire.Notice{Retry: errGone.Error()}
	}
	welcome.Session, welcome.Heartbeat = s.token, config.Heartbeat.Milliseconds()
	welcome.Limit, welcome.Development = config.Limits.MessageBytes, config.Development
	s.toldSecret = false
	if welcome.Secret = s.untoldSecret(); a.request != nil {
		welcome.Owner = cmp.Or(s.renewOwner(a.request), welcome.Owner)
	}
	c.notify(welcome)
	for _, message := range missed {
		c.send(message)
	}
	s.sending, s.claimed, s.acked = c, true, 0
	s.page.Attach()
	a.learnZone(s)
	if s.hasRoom(eventWindow, eventWindowBytes) {
		s.flush(time.Now())
	}
	return nil
}

package livewire

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// The page that a link leads to needs no new socket. If the session that the link comes from has a
// persistent component, the page is mounted in that session: see graft.go. If not, it gets a session
// of its own, which takes over the connection. Either way nothing changes until the client says that
// it shows the page, which it does ahead of that page's first event.

// joinTime is how long a link waits for its session's turn.
const joinTime = time.Second

// route is where a session is, and where it may be going.
type route struct {
	mu       sync.Mutex
	address  string // the host and URL that connects are authorised against
	roots    []string
	latest   uint32 // a link with a lower number has been given up
	shown    uint32 // the last link that was committed
	waiting  *visit
	replaces string // the token of the session whose connection this one was to take over
}

func (r *route) place() (address string, roots []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.address, r.roots
}

func (r *route) isAt(address string) bool {
	own, _ := r.place()
	return own == address
}

// A visit is the request of a link, and the page that answers it. The lock of its session's route guards what changes.
type visit struct {
	from   *session
	number uint32
	cancel context.CancelFunc // ends the request

	dropped, answered bool
	page              *engine.Link // set if it is mounted in from
	next              *session     // set if it has its own
	follows           bool         // next may have from's connection
	knowsZone         bool
	address           string
	roots             []string
	requestBytes      int32
	expiry            *timer.Timer
}

// beginLink makes a request its session's latest link, and returns nil if it names no session of this server's.
func (s *Server) beginLink(r *http.Request, cancel context.CancelFunc) *visit {
	digits, token, _ := strings.Cut(r.Header.Get(wire.HeaderLink), " ")
	number, err := strconv.ParseUint(digits, 10, 31)
	from := s.registry.find(token)
	if err != nil || number == 0 || from == nil {
		return nil
	}
	if _, roots := from.route.place(); slices.Contains(roots, publishedRoot) { // its socket may be another origin's
		return nil
	}
	l := &visit{from: from, number: uint32(number), cancel: cancel, address: addressOf(r), knowsZone: zoneOf(r) != "", requestBytes: heldBytes(r)}
	from.route.mu.Lock()
	loser := l
	if l.number >= from.route.latest && l.number > from.route.shown {
		loser, from.route.waiting, from.route.latest = from.route.waiting, l, l.number
	}
	from.route.mu.Unlock()
	loser.drop()
	return l
}

// isOwners reports whether a user has exactly the credentials of the session's owner.
func (l *visit) isOwners(user credentials) bool {
	return l != nil && !l.from.closing.Load() && user.equal(*l.from.owner.Load())
}

// waits reports whether the link has a page that may yet join its session. l may be nil.
func (l *visit) waits() bool {
	if l == nil {
		return false
	}
	l.from.route.mu.Lock()
	defer l.from.route.mu.Unlock()
	return !l.dropped
}

// drop ends what a link has mounted, unless a client has it. l may be nil.
func (l *visit) drop() {
	if l == nil {
		return
	}
	from := l.from
	from.route.mu.Lock()
	page, next := l.page, l.next
	l.forget()
	l.dropped = true
	from.route.mu.Unlock()
	l.cancel()
	if next != nil && from.server.registry.takeUnclaimed(next) {
		next.end()
	}
	if page != nil {
		page.Cancel()
		go func() {
			from.take()
			defer from.release()
			page.Drop()
			from.estimate()
		}()
	}
}

// forget is called with the route's lock.
func (l *visit) forget() {
	l.expiry.Stop()
	if l.page, l.next = nil, nil; l.from.route.waiting == l {
		l.from.route.waiting = nil
	}
}

// answer notes that the link's page is on its way to the client, and reports whether that still wants it.
func (l *visit) answer(next *session, follows bool, roots []string) bool {
	l.from.route.mu.Lock()
	defer l.from.route.mu.Unlock()
	if l.dropped {
		return false
	}
	l.next, l.follows, l.roots, l.answered = next, follows, roots, true
	l.expiry = timer.After(l.from.server.config.Limits.UnclaimedTime, l.drop)
	return true
}

// disown is for an answer that has turned out to be another user's. It reports whether its page is lost by that.
func (l *visit) disown() (lost bool) {
	l.from.route.mu.Lock()
	l.follows, lost = false, l.page != nil
	l.from.route.mu.Unlock()
	if lost {
		l.drop()
	}
	return lost
}

// takeLink returns the link of that number, if it has been answered, with its page or its session.
func (s *session) takeLink(number uint32) (l *visit, page *engine.Link, next *session) {
	s.route.mu.Lock()
	defer s.route.mu.Unlock()
	if l = s.route.waiting; l == nil || l.number != number || !l.answered {
		return nil, nil, nil
	}
	if page = l.page; l.follows {
		next = l.next
	}
	l.forget()
	return l, page, next
}

// receiveLink deals with a message that says what has become of a link.
//
//go:noinline
func (s *session) receiveLink(c *connection, m wire.Message) {
	if m.Kind == wire.Abandon {
		s.route.mu.Lock()
		l := s.route.waiting
		s.route.latest = max(s.route.latest, m.Number+1)
		s.route.mu.Unlock()
		if l != nil && l.number <= m.Number {
			l.drop()
		}
		return
	}
	if s.closing.Load() || s.connection.Load() != c {
		return
	}
	l, page, next := s.takeLink(m.Number)
	// The events that follow are for the page that the client shows, so none may run on any other.
	notice := &wire.Notice{Retry: wire.RetryCheck}
	switch {
	case next != nil:
		notice = s.handOver(c, l, next)
	case page != nil:
		s.take()
		if s.commit(l, page, m.Patch) {
			if notice = nil; s.hasRoom(eventWindow, eventWindowBytes) {
				s.flush(time.Now())
			}
		} else if page.Waits() { // a component that the client has kept has gone meanwhile
			notice = &wire.Notice{Reload: wire.ReloadBuild}
		}
		s.release()
	}
	if notice != nil {
		s.end()
		c.farewell(*notice)
	}
}

// commit makes a link's page the session's. The caller holds the turn.
func (s *session) commit(l *visit, page *engine.Link, applied uint32) bool {
	if s.ended || !page.Commit(applied) {
		return false
	}
	s.route.mu.Lock()
	defer s.route.mu.Unlock()
	s.route.address, s.route.roots, s.route.shown = l.address, l.roots, l.number
	s.requestBytes = max(s.requestBytes, l.requestBytes)
	return true
}

// catchUp commits the link whose page a client shows, if a cut has kept it from saying so.
// It reports whether the session has that page. The caller holds the turn.
func (s *session) catchUp(hello wire.Hello) bool {
	s.route.mu.Lock()
	shown := s.route.shown
	s.route.mu.Unlock()
	if hello.Link == 0 || hello.Link == shown {
		return true
	}
	l, page, _ := s.takeLink(hello.Link)
	return page != nil && s.commit(l, page, wire.UnknownPatch)
}

// endReplaced is for a page that has connected by itself, perhaps because a cut kept it from taking over its link's connection.
func (s *session) endReplaced() {
	s.route.mu.Lock()
	token := s.route.replaces
	s.route.replaces = ""
	s.route.mu.Unlock()
	if old := s.server.registry.find(token); old != nil {
		old.abandon()
	}
}

// handOver ends the session, and gives its connection to the next. If it cannot, it returns what the client is to do.
func (s *session) handOver(c *connection, l *visit, next *session) *wire.Notice {
	// Nothing of this session's may be written after the next one's welcome.
	if !s.takeWithin(context.Background(), joinTime) {
		return &wire.Notice{Retry: wire.RetryCheck}
	}
	s.sending = nil
	own := s.connection.CompareAndSwap(c, nil)
	s.release()
	if s.end(); !own {
		return &wire.Notice{Retry: wire.RetryCheck}
	}
	a := &arrival{connection: c, knowsZone: l.knowsZone}
	refusal := a.join(next, wire.Notice{})
	if c.isClosed() { // it may have closed before it was this session's
		s.server.registry.park(next, c, &s.server.registry.disconnected)
	}
	return refusal
}

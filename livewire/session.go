package livewire

import (
	"bytes"
	"crypto/rand"
	"encoding/base32"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// A session is one page's components, through any number of connections.
// Whoever holds its turn may use the page: the connection's reader for an event,
// a goroutine of the runner for anything else.
type session struct {
	environment
	page     *engine.Page
	token    string
	identity string
	owner    atomic.Pointer[credentials]
	route    route

	entry      registryEntry
	connection atomic.Pointer[connection]
	queued     atomic.Bool  // it is in the runner's queue
	closing    atomic.Bool  // it takes no more events
	cancelled  atomic.Bool  // its handler was cut short at shutdown, so the event gets no answer
	bytes      atomic.Int64 // an estimate of its memory

	turnState
	// The rest belongs to the holder of the turn.
	sending          *connection // has been welcomed
	ended            bool
	claimed          bool
	toldSecret       bool
	paced            bool // a timer will wake it
	ran, acked       uint32
	unconfirmed      [][]byte // the last patches, for a client that may have missed them
	unconfirmedBytes int
	events, pushes   timer.Pace
	// What its client has sent, which its components may hold: the request, and the largest message.
	requestBytes, messageBytes int32
}

// A client that has not confirmed this much gets no more, and its page only
// collects dirty marks. Answers to its own events may go further.
const (
	pushWindow, pushWindowBytes   = 32, 1 << 20
	eventWindow, eventWindowBytes = 1024, 4 << 20
)

// maxUnanswered is more events than a client's outbox holds. The answers to as many may have to wait for room.
const maxUnanswered = 10_000

// A page is pushed to at once, but in the long run no more often than a screen refreshes.
const (
	pushInterval = 16 * time.Millisecond
	pushBurst    = 8
)

func (s *Server) newSession(r *http.Request, identity string, owner credentials) *session {
	n := &session{environment: environment{s}, token: rand.Text(), identity: identity}
	n.route.address = addressOf(r)
	n.owner.Store(&owner)
	n.turn, n.requestBytes = make(chan struct{}, 1), heldBytes(r)
	n.page = engine.New(n, &s.settings, targetOf(r))
	return n
}

// heldBytes is about the most that a page holds because of its request. The app's middleware
// and props may keep any header, and the URL is kept whole, in the address and parsed.
func heldBytes(r *http.Request) int32 {
	const valueBytes = 32 // of a header, a cookie's digest or a query's parameter
	target := targetOf(r)
	bytes := 2*len(r.Host) + 3*len(target) + valueBytes*strings.Count(target, "&")
	for name, values := range r.Header {
		for _, value := range values {
			bytes += len(name) + len(value) + valueBytes*(1+strings.Count(value, ";"))
		}
	}
	return int32(min(bytes, math.MaxInt32))
}

// EventID hashes the user's name with what only that user's page knows.
func (s *session) EventID(number uint32, random string) string {
	if random == "" { // the event is never sent to another session, so its place in this one names it
		random = s.token + " " + strconv.Itoa(int(number))
	}
	sum := digest("event", random, s.identity)
	return base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(sum[:])
}

// Wake queues the session's work.
func (s *session) Wake() {
	if s.queued.CompareAndSwap(false, true) {
		s.server.runner.add(s)
	}
}

// Seal ties kept state to the session's owner.
func (s *session) Seal(purpose engine.Purpose, data []byte) string {
	if purpose != engine.SealKept {
		return s.environment.Seal(purpose, data)
	}
	return s.server.sealer.seal(purpose, *s.owner.Load(), data)
}

func (s *session) hasRoom(patches, bytes int) bool {
	return s.sending != nil && s.sending == s.connection.Load() && !s.cancelled.Load() && len(s.unconfirmed) < patches && s.unconfirmedBytes < bytes
}

// work does what Wake asked for.
func (s *session) work() {
	s.take()
	defer s.release()
	s.queued.Store(false)
	if s.ended {
		return
	}
	if s.paced || !s.hasRoom(pushWindow, pushWindowBytes) {
		s.page.RunTasks()
		return
	}
	now := time.Now()
	if early := s.pushes.Wait(now, pushInterval, pushBurst); early > 0 {
		s.paced = true
		time.AfterFunc(early, func() {
			s.take()
			s.paced = false
			s.release()
		})
		s.page.RunTasks()
		return
	}
	s.flush(now)
}

// receive deals with one message, and says why the connection must close, if it must.
func (s *session) receive(from *connection, data []byte) (refusal string) {
	m, err := wire.Parse(data)
	if m.Kind == wire.Follow || m.Kind == wire.Abandon {
		s.receiveLink(from, m)
		return ""
	}
	unsettled := s.take()
	defer s.release()
	now, rate := time.Now(), s.server.config.Limits.EventsPerSecond
	switch {
	case s.ended || s.closing.Load() || from != s.sending:
		return ""
	case err != nil || m.Patch > s.page.Patch() || m.Number > s.ran+1:
		return refusedMalformed
	case m.Kind == wire.Event && m.Number <= s.ran:
		return "" // sent again after a cut
	case m.Kind != wire.Confirm && s.events.Wait(now, time.Second/time.Duration(rate), 10*rate) > 0:
		return refusedRate
	}
	s.confirm(m.Patch)
	answer := s.hasRoom(eventWindow, eventWindowBytes)
	if m.Kind == wire.Event && !answer && s.ran-s.acked >= maxUnanswered {
		return refusedUnanswered
	}
	s.noteMessage(len(data))
	switch m.Kind {
	case wire.Confirm, wire.Follow, wire.Abandon:
	case wire.Lost:
		s.server.counters.lostEvents.Add(int64(min(m.Count, maxUnanswered)))
	case wire.Repair:
		s.page.Repair(m.Node)
	case wire.Event:
		if unsettled && answer {
			s.page.Settle() // the event's row may have gone
		}
		s.ran = m.Number
		s.server.counters.events.Add(1)
		s.page.Dispatch(m, now, s.server.config.AroundEvent)
		if answer && s.connection.Load() == from && !s.cancelled.Load() { // a client that has gone meanwhile costs no render
			s.flush(time.Now())
		}
	}
	return ""
}

// missedPatches returns what a client that has applied one patch needs to reach the last, and whether unconfirmed has it all.
func missedPatches(unconfirmed [][]byte, applied, last uint32) (_ [][]byte, whole bool) {
	if applied > last || int(last-applied) > len(unconfirmed) {
		return nil, false
	}
	return unconfirmed[len(unconfirmed)-int(last-applied):], true
}

// confirm drops what was kept for a client that had not yet applied a patch.
func (s *session) confirm(patch uint32) {
	s.page.Confirm(patch)
	done := len(s.unconfirmed) - int(s.page.Patch()-patch)
	if done <= 0 {
		return
	}
	for _, message := range s.unconfirmed[:done] {
		s.unconfirmedBytes -= len(message)
	}
	if s.unconfirmed = slices.Delete(s.unconfirmed, 0, done); len(s.unconfirmed) == 0 && cap(s.unconfirmed) > pushBurst {
		s.unconfirmed = nil
	}
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// flush sends one message with the acknowledgement and the patch that are due, if either is.
func (s *session) flush(now time.Time) {
	const headroom = len("[4294967295,4294967295")
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	before := s.page.Patch()
	*buffer = append(s.page.AppendPatch(append((*buffer)[:0], make([]byte, headroom)...), now), ']')
	s.server.counters.renderTime.Add(int64(time.Since(now)))
	patched := s.page.Patch() != before
	if !patched && s.acked == s.ran {
		return
	}
	var storage [headroom]byte
	head := strconv.AppendUint(append(storage[:0], '['), uint64(s.page.Patch()), 10)
	head = wire.AppendInt(head, int(s.ran))
	message := (*buffer)[headroom-len(head):]
	copy(message, head)
	if s.acked = s.ran; patched {
		s.unconfirmed = append(s.unconfirmed, bytes.Clone(message))
		s.unconfirmedBytes += len(message)
		s.server.counters.patches.Add(1)
		s.estimate()
	}
	if s.sending != nil {
		s.tellSecret()
		s.sending.send(message)
	}
}

// estimate notes about how much memory the session holds, apart from the app's own data.
func (s *session) estimate() {
	const fixed = 4 << 10
	s.bytes.Store(int64(fixed + s.page.Bytes() + s.unconfirmedBytes + int(s.requestBytes) + int(s.messageBytes)))
}

// noteMessage counts a client's largest message, since a component may keep it and render none of it.
func (s *session) noteMessage(bytes int) {
	if bytes > int(s.messageBytes) {
		s.messageBytes = int32(min(bytes, math.MaxInt32))
		s.estimate()
	}
}

// finish ends the session once what is running has been answered, and tells its client why.
// A client that does not read gets as long as patience. keep, if set, is called with the turn, before the page goes.
func (s *session) finish(notice wire.Notice, patience time.Duration, keep func()) {
	s.closing.Store(true)
	s.server.registry.remove(s)
	if c := s.connection.Load(); c != nil {
		go c.hurry(patience)
	}
	s.take()
	defer s.close()
	if s.ended || s.cancelled.Load() {
		return
	}
	if s.sending != s.connection.Load() {
		s.sending = nil
	}
	if s.acked != s.ran && (s.sending != nil || keep != nil) {
		s.flush(time.Now())
	}
	if keep != nil {
		keep()
	}
	if s.sending != nil {
		s.sending.farewell(notice)
	}
}

// end ends the session now. It does not wait for work that is running, which it cancels.
func (s *session) end() {
	s.closing.Store(true)
	s.server.registry.remove(s)
	s.page.Cancel()
	select {
	case s.turn <- struct{}{}:
		s.begin()
		s.close()
	default:
		go func() { s.take(); s.close() }()
	}
}

// close unmounts the page, and gives up the turn.
func (s *session) close() {
	defer s.release()
	if !s.ended {
		s.ended, s.sending, s.unconfirmed = true, nil, nil
		s.page.Close()
	}
}

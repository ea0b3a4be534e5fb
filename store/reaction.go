package store

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Reaction is the low-level observer under [Watch] and under every component:
// it learns that something it read may have changed, and leaves it to its owner
// when and where to read again.
//
// Its methods are safe from any goroutine, but Track and Stale make sense only
// one at a time.
type Reaction struct {
	wake    func()
	notes   atomic.Pointer[notes] // nil until needed
	derived *derived              // set when this is a derived value's half as a subscriber

	mu      sync.Mutex
	sources *edge
	stopped bool
	armed   atomic.Bool // the next alert calls wake
}

type notes struct {
	then   func() // see access.AfterWakes
	shared bool   // by a page's reactions, which so stay small
	name   string
	rank   uint64                // a watcher's place among all that were made, from one
	cause  atomic.Pointer[cause] // the effect whose write woke the reaction
	reads  []read                // a copy of its sources, kept under mu while tracing
}

// NewReaction returns a Reaction that has read nothing. It takes [Named].
//
// wake is called when something that the last Track read may have changed, and
// then not again until Track has run or Stale has returned false. It is called
// with no lock held on any goroutine, that of Track or Stale included, and must
// not block. A call that is already on its way can arrive after Track or Stop.
// A panic in it is logged.
func NewReaction(wake func(), options ...Option) *Reaction {
	if wake == nil {
		panic("store: NewReaction needs a wake function")
	}
	r := &Reaction{wake: wake}
	if len(options) > 0 {
		r.notes.Store(&notes{name: configure[struct{}]("NewReaction", forReaction, options).name})
	}
	return r
}

// Track runs f, which sees one consistent moment, and returns its error. What f
// reads replaces the reaction's subscriptions, even if f fails or panics. A
// write in f panics.
//
// Once Track has returned, the context given to f reads untracked and may write.
func (r *Reaction) Track(ctx context.Context, f func(context.Context) error) error {
	r.armed.Store(false)
	s := &scope{Context: ctx, state: newRunState(view{at: openMoment()})}
	s.state.reaction = r
	defer r.subscribe(s)
	return f(s)
}

func (r *Reaction) subscribe(s *scope) {
	f := s.close()
	f.at.release()
	after := newDeferredCalls()
	r.mu.Lock()
	if !r.stopped {
		unused := r.setSources(f.reads.list, after)
		r.arm(after)
		detachAll(unused, false, after)
		r.traceReads(f.reads.list)
	}
	r.mu.Unlock()
	f.recycle()
	after.finish()
}

// arm asks for the next wake, which is due at once if a source has moved on.
func (r *Reaction) arm(after *deferredCalls) {
	r.armed.Store(true)
	for l := r.sources; l != nil; l = l.nextSource {
		if !l.current(after) {
			r.disarm(after)
		}
	}
}

func (r *Reaction) disarm(after *deferredCalls) {
	first := r.armed.Load() && r.armed.CompareAndSwap(true, false)
	if first {
		after.woken = append(after.woken, r)
	}
	// A write from outside any effect is reason enough to run, so it breaks a loop.
	if n := r.notes.Load(); n != nil && !n.shared && (first || after.by == nil) {
		n.cause.Store(after.by)
	}
}

// callWake keeps a panic from the writer, which may be a goroutine of the store's
// own, and has other reactions still to wake.
func (r *Reaction) callWake() {
	defer func() {
		if p := recover(); p != nil {
			logFailure(caught(p, "the wake function of a reaction"))
		}
	}()
	r.wake()
}

// Stale reports whether something that the last Track read has really changed,
// bringing computed values up to date to find out. A value that was changed and
// then changed back counts as changed. After true, call Track. After false, the
// next change calls wake again.
func (r *Reaction) Stale(_ context.Context) bool {
	if r.armed.Load() {
		return false
	}
	if r.changed() {
		return true
	}
	after := newDeferredCalls()
	r.mu.Lock()
	if !r.stopped {
		r.arm(after)
	}
	r.mu.Unlock()
	after.finish()
	return false
}

func (r *Reaction) changed() bool {
	computed := make([]read, 0, 8)
	r.mu.Lock()
	for l := r.sources; l != nil; l = l.nextSource {
		if l.node.traits().derived != nil {
			computed = append(computed, read{node: l.node, seen: l.seen})
			continue
		}
		l.node.mu.Lock()
		moved := l.node.stamp() != l.seen
		l.node.mu.Unlock()
		if moved {
			r.mu.Unlock()
			return true
		}
	}
	r.mu.Unlock()
	if len(computed) == 0 {
		return false
	}
	now := view{at: openMoment()}
	defer now.at.release()
	// In the order read: an earlier value may be why a later one was read at all.
	for _, read := range computed {
		if version, _ := now.versionOf(read, nil); version != read.seen {
			return true
		}
	}
	return false
}

// Observing reports whether the reaction is subscribed to anything.
func (r *Reaction) Observing() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.sources != nil
}

// Stop ends the reaction's subscriptions for good: a later Track still runs its
// function, but subscribes nothing. Stop may be called during Track, and again.
func (r *Reaction) Stop() {
	after := newDeferredCalls()
	r.mu.Lock()
	r.stopped = true
	r.armed.Store(false)
	detachAll(r.setSources(nil, after), false, after)
	r.traceReads(nil)
	r.mu.Unlock()
	after.finish()
}

// Name returns the name given with [Named], or "".
func (r *Reaction) Name() string {
	if n := r.notes.Load(); n != nil {
		return n.name
	}
	return ""
}

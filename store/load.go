package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/limiter"
	"github.com/wirelet/wirelet/internal/seam"
)

// A load is the context of one run of a loader, and afterwards
// watches the inputs of its answer.
//
// It differs from Track in two ways. Each read subscribes at once, so that a
// change can cancel the I/O. And it holds no moment open, which would keep old
// versions for as long as the I/O takes. Instead, a read that does not fit the
// earlier ones cancels the load before it returns.
type load struct {
	context.Context
	cancel   context.CancelFunc
	status   *derived
	reaction *Reaction // follows the observables that it read
	signals  *Reaction // follows the names that it depends on
	outdated func(*load, seam.Staleness)

	since    atomic.Uint64 // its answer has every change from before this ticket; zero until it runs
	awaiting atomic.Bool   // it waits for an async value, whose answer will start it afresh
	behind   atomic.Bool   // it was given an async value's answer that was already out of date

	turn sync.Mutex // held for each read and each check

	mu       sync.Mutex
	inputs   readSet
	arriving []read // inputs that have yet to be checked for a cycle
	finished bool
}

// tickets puts the starts of loads and the calls of Await in one order.
var tickets atomic.Uint64

// newLoad returns a load that calls outdated, once or more, when its inputs move on.
func newLoad(ctx context.Context, status *derived, outdated func(*load, seam.Staleness)) *load {
	l := &load{status: status, outdated: outdated}
	l.Context, l.cancel = context.WithCancel(ctx)
	wake := func() { go l.check() }
	l.reaction, l.signals = &Reaction{wake: wake}, &Reaction{wake: wake}
	for _, r := range []*Reaction{l.reaction, l.signals} {
		r.notes.Store(&notes{name: status.extra.name})
		r.armed.Store(true)
	}
	status.loading.Store(l)
	return l
}

// inherit has l go on with the wait of the load that it replaces, which may be nil.
// Otherwise l would find each answer of a busy async value too old, and never get one.
func (l *load) inherit(old *load) {
	if old != nil && old.awaiting.Load() {
		l.since.Store(old.since.Load())
	}
}

// run calls loader, and then conclude, however loader ends.
func (l *load) run(invalidations *Value[uint64], loader func() error, conclude func(error)) {
	err := errors.New("store: a loader ended its goroutine without returning")
	defer func() {
		if p := recover(); p != nil {
			err = &loaderPanic{panicError: caught(p, l.status.describe())}
		}
		conclude(err)
	}()
	l.since.CompareAndSwap(0, tickets.Add(1))
	invalidations.Get(l)
	if cancelled := l.Err(); cancelled != nil {
		err = cancelled
		return
	}
	err = loader()
}

func (l *load) Value(key any) any {
	if _, ok := key.(seam.ScopeKey); ok {
		return l
	}
	return l.Context.Value(key)
}

func loadOf(ctx context.Context) *load {
	l, _ := ctx.Value(seam.ScopeKey{}).(*load)
	return l
}

// loadRead is get as an input of l.
func loadRead[T any](l *load, get func(context.Context) T) (value T) {
	l.track(func(ctx context.Context) { value = get(ctx) })
	return value
}

// track runs f in a moment of its own, and adds what it read to the inputs.
func (l *load) track(f func(context.Context)) {
	s := &scope{Context: l.Context, state: newRunState(view{at: openMoment()})}
	s.state.reaction = l.reaction
	defer func() {
		f := s.close()
		f.at.release()
		defer f.recycle()
		l.add(f.reads.list)
		if l.check() == seam.Changed {
			l.cancel() // even if it was spared, or whoever replaced it has not got this far
		}
	}()
	f(s)
}

// adopt watches the inputs of an answer that an earlier load gave.
func (l *load) adopt(inputs []read) {
	l.subscribe(inputs)
	l.finish()
	l.check()
}

// follow adds inputs that an earlier load read.
func (l *load) follow(inputs []read) {
	l.turn.Lock()
	defer l.turn.Unlock()
	l.subscribe(inputs)
}

func (l *load) add(reads []read) {
	l.turn.Lock()
	defer l.turn.Unlock()
	// Announced first, so that of two loads that read each other one notices.
	l.announce(reads)
	defer l.announce(nil)
	if path := l.pathHome(reads, map[*derived]bool{}); path != nil {
		panic(fmt.Errorf("store: cycle: %s reads %s: a value cannot depend on itself",
			l.status.describe(), strings.Join(path, " reads ")))
	}
	l.subscribe(reads)
}

func (l *load) announce(reads []read) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.arriving = reads
}

// pathHome names the values through which reads lead to the load's own status.
func (l *load) pathHome(reads []read, visited map[*derived]bool) []string {
	for _, r := range reads {
		d := r.node.traits().derived
		if d == nil || visited[d] {
			continue
		}
		if d == l.status {
			return []string{d.describe()}
		}
		visited[d] = true
		if path := l.pathHome(d.dependencies(), visited); path != nil {
			return append([]string{d.describe()}, path...)
		}
	}
	return nil
}

// dependencies returns what d last read or, for an async value, its loader did.
func (d *derived) dependencies() []read {
	if l := d.loading.Load(); l != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		return slices.Concat(l.inputs.list, l.arriving)
	}
	d.node.mu.Lock()
	defer d.node.mu.Unlock()
	if d.result == nil {
		return nil
	}
	return d.result.reads
}

func (l *load) subscribe(reads []read) {
	var observables, signals []read
	l.mu.Lock()
	for _, r := range reads {
		if l.finished || l.inputs.find(r.node) >= 0 {
			continue
		}
		if l.inputs.add(r); r.node.traits().signal {
			signals = append(signals, r)
		} else {
			observables = append(observables, r)
		}
	}
	l.mu.Unlock()
	l.reaction.extend(observables)
	l.signals.extend(signals)
}

// readSoFar returns the inputs, which the caller must not change. l may be nil.
func (l *load) readSoFar() []read {
	if l == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.inputs.list
}

// invalidatedName returns a name that has been invalidated since l read it, and its DB's limiter, or nil.
func (l *load) invalidatedName() (string, *limiter.Limiter) {
	now := openMoment()
	defer now.release()
	for _, r := range l.readSoFar() {
		if x := r.node.traits(); x.limiter != nil && now.stampOf(r.node) != r.seen {
			return x.name, x.limiter
		}
	}
	return "", nil
}

// extend adds subscriptions to those that r has.
func (r *Reaction) extend(reads []read) {
	after := newDeferredCalls()
	defer after.finish()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped {
		return
	}
	for _, read := range reads {
		l := r.addEdge(read, after)
		l.nextSource, r.sources = r.sources, l
		if !l.current(after) {
			r.disarm(after)
		}
	}
}

// refresh is the context in which a loader publishes an answer that only invalidations led to. To another
// loader that has read it, that is one more invalidation. As a change it would starve the slower of the two.
var refresh = &cause{Context: context.Background()}

// check calls outdated if the inputs have moved on.
func (l *load) check() (how seam.Staleness) {
	l.turn.Lock()
	switch changed := l.reaction.Stale(l); {
	case changed && (l.reaction.notes.Load().cause.Load() != refresh || l.awaiting.Load()):
		how = seam.Changed
	case changed || l.signals.Stale(l):
		how = seam.Invalidated
	}
	l.turn.Unlock()
	if how != seam.Fresh {
		l.outdated(l, how)
	}
	return how
}

// finish returns the inputs. Later reads add none.
func (l *load) finish() []read {
	l.cancel()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.finished = true
	return l.inputs.list
}

// stop cancels l and ends its subscriptions. l may be nil.
func (l *load) stop() {
	if l != nil {
		l.cancel()
		l.reaction.Stop()
		l.signals.Stop()
	}
}

func stopAll(loads []*load) {
	for _, l := range loads {
		l.stop()
	}
}

// outdated reports whether any of reads has changed, in the view of the computed
// value that ctx belongs to, which comes to depend on them.
func outdated(ctx context.Context, reads []read) (changed bool) {
	s, _, _ := enter(ctx)
	f := s.state
	s.mu.Unlock()
	for _, r := range reads {
		version, from := f.versionOf(r, f.eval)
		if version != r.seen {
			r.seen, changed = version, true
		}
		if version != 0 || r.cell != nil { // or else it is a cycle, which the loader will meet
			s.mu.Lock()
			f.note(r, from)
			s.mu.Unlock()
		}
		if changed {
			break // the rest may have been read only because of its old value
		}
	}
	return changed
}

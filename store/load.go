package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/seam"
)

// A load is the context of one run of an async value's loader, and afterwards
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
	reaction *Reaction
	replace  func(*load)

	turn sync.Mutex // held for each read and each check

	mu       sync.Mutex
	inputs   readSet
	arriving []read // inputs that have yet to be checked for a cycle
	finished bool
}

func newLoad(status *derived, replace func(*load)) *load {
	l := &load{status: status, replace: replace}
	l.Context, l.cancel = context.WithCancel(context.Background())
	l.reaction = &Reaction{wake: func() { go l.check() }}
	l.reaction.notes.Store(&notes{name: status.extra.name})
	l.reaction.armed.Store(true)
	status.loading.Store(l)
	return l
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
		l.check()
	}()
	f(s)
}

// adopt watches the inputs of an answer that an earlier load gave.
func (l *load) adopt(inputs []read) {
	l.subscribe(inputs)
	l.finish()
	l.check()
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
	var fresh []read
	l.mu.Lock()
	for _, r := range reads {
		if !l.finished && l.inputs.find(r.node) < 0 {
			l.inputs.add(r)
			fresh = append(fresh, r)
		}
	}
	l.mu.Unlock()
	l.reaction.extend(fresh)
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

func (l *load) check() {
	l.turn.Lock()
	stale := l.reaction.Stale(l)
	l.turn.Unlock()
	if stale {
		l.replace(l)
		l.cancel() // whoever replaced it first may not have got this far
	}
}

// finish returns the inputs. Later reads add none.
func (l *load) finish() []read {
	l.cancel()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.finished = true
	return l.inputs.list
}

func (l *load) stop() {
	l.cancel()
	l.reaction.Stop()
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

package store

import (
	"context"
	"fmt"
	"sync"

	"github.com/wirelet/wirelet/internal/seam"
)

// A scope is the context of one run of a reaction, computed value or action.
// It can outlive the run, so all that it knows is in a runState, which it gives up
// when the run ends.
type scope struct {
	context.Context
	mu    sync.Mutex
	state *runState
}

func (s *scope) Value(key any) any {
	if _, ok := key.(seam.ScopeKey); ok {
		return s
	}
	return s.Context.Value(key)
}

// close ends the run. Nothing else can reach the runState it returns.
func (s *scope) close() *runState {
	s.mu.Lock()
	defer s.mu.Unlock()
	f := s.state
	s.state = nil
	return f
}

// A view is the state that a run sees: a moment, under an action's own writes.
type view struct {
	at *moment
	tx *transaction // nil outside an action
}

// A runState is the working state of a run.
type runState struct {
	view
	reads    readSet
	from     uint64      // since when everything in reads has been as it was read
	eval     *evaluation // set in a computed value
	reaction *Reaction   // set in Track
}

var runStates = sync.Pool{New: func() any { return new(runState) }}

func newRunState(v view) *runState {
	f := runStates.Get().(*runState)
	f.view = v
	return f
}

func (f *runState) recycle() {
	f.reads.reset()
	f.view, f.from, f.eval, f.reaction = view{}, 0, nil, nil
	runStates.Put(f)
}

func (f *runState) readOnly() bool { return f.eval != nil || f.reaction != nil }

// note records a dependency. An action's own reads are kept by its transaction.
func (f *runState) note(r read, from uint64) {
	if f.readOnly() && f.reads.find(r.node) < 0 {
		f.reads.add(r)
		f.from = max(f.from, from)
	}
}

// A read names the version of a node that a run saw.
type read struct {
	node *node
	cell cell // nil for a derived value
	seen uint64
}

// A readSet holds one read per node, in order.
type readSet struct {
	list  []read
	index map[*node]int // filled only once list is too long to scan
}

const scanLimit = 12

func (s *readSet) find(n *node) int {
	if len(s.list) > scanLimit {
		if i, ok := s.index[n]; ok {
			return i
		}
		return -1
	}
	for i := range s.list {
		if s.list[i].node == n {
			return i
		}
	}
	return -1
}

func (s *readSet) add(r read) {
	s.list = append(s.list, r)
	if len(s.list) <= scanLimit {
		return
	}
	if s.index == nil {
		s.index = map[*node]int{}
	}
	for i := len(s.index); i < len(s.list); i++ {
		s.index[s.list[i].node] = i
	}
}

func (s *readSet) reset() {
	// Clearing a map costs its greatest size, which a pooled set must not
	// charge to every later run.
	if len(s.list) > scanLimit {
		if len(s.list) < cap(s.list)/8 {
			s.list, s.index = nil, nil
		}
		clear(s.index)
	}
	clear(s.list)
	s.list = s.list[:0]
}

// Untracked returns a context whose reads subscribe nothing. Inside a render,
// a computed value or an action it still sees the same moment, and may write
// only where ctx may.
func Untracked(ctx context.Context) context.Context {
	switch within := ctx.Value(seam.ScopeKey{}).(type) {
	case *untracked:
		return ctx
	case *scope:
		return &untracked{Context: ctx, scope: within}
	case *cause:
		return &untracked{Context: ctx, cause: within}
	}
	return &untracked{Context: ctx}
}

type untracked struct {
	context.Context
	scope *scope
	cause *cause
}

func (u *untracked) Value(key any) any {
	if _, ok := key.(seam.ScopeKey); ok {
		return u
	}
	return u.Context.Value(key)
}

// enter returns the running scope of ctx, locked, or nil. tracked tells whether
// a read should subscribe. In the loader of an async value, which has no scope,
// it returns the load instead.
func enter(ctx context.Context) (s *scope, tracked bool, l *load) {
	switch within := ctx.Value(seam.ScopeKey{}).(type) {
	case *scope:
		s, tracked = within, true
	case *untracked:
		s = within.scope
	case *load:
		return nil, false, within
	case *cause:
	default:
		tracked = true
	}
	if s != nil {
		s.mu.Lock()
		if s.state != nil {
			return s, tracked, nil
		}
		s.mu.Unlock()
	}
	if tracked && seam.Development.Load() {
		if o := seam.OwnerOf(ctx); o != nil {
			o.UntrackedRead()
		}
	}
	return nil, false, nil
}

// A writer is on whose behalf a write is made.
type writer struct {
	ctx context.Context
	tx  *transaction // the action, if any. It cannot end before the caller calls writers.Done.
	by  *cause       // the effect, if any
}

// writerOf panics if ctx may not write. n is what it would write, if known.
func writerOf(ctx context.Context, n *node) writer {
	w := writer{ctx: ctx}
	var s *scope
	switch within := ctx.Value(seam.ScopeKey{}).(type) {
	case *scope:
		s = within
	case *untracked:
		s, w.by = within.scope, within.cause
	case *cause:
		w.by = within
	}
	if w.by != nil && w.by.over.Load() {
		w.by = nil
	}
	if s == nil {
		return w
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	f := s.state
	if f == nil {
		return w
	}
	if f.readOnly() {
		panic(misplacedWrite(f, n))
	}
	w.tx = f.tx
	w.tx.writers.Add(1)
	return w
}

func misplacedWrite(f *runState, n *node) error {
	what, during := "write", "a render or another tracked function"
	if n != nil && n.traits().name != "" {
		what = "write to " + n.traits().name
	}
	if f.eval != nil {
		during = f.eval.derived.describe()
	} else if name := f.reaction.Name(); name != "" {
		during = "the tracked run of " + name
	}
	return fmt.Errorf("store: %s during %s (%s): write in a handler, in setup or in a watcher's effect",
		what, during, here())
}

// steadily calls f with a context that sees one moment: that of ctx if it has one.
func steadily(ctx context.Context, f func(context.Context)) {
	switch s, _, l := enter(ctx); {
	case s != nil:
		s.mu.Unlock()
		f(ctx)
	case l != nil:
		l.track(f)
	default:
		_ = (&Reaction{stopped: true}).Track(ctx, func(ctx context.Context) error {
			f(Untracked(ctx))
			return nil
		})
	}
}

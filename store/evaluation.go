package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// An evaluation brings one derived value up to date for one view: it checks
// what an old result read, and computes only if some of that has changed.
type evaluation struct {
	scope   scope
	derived *derived
	parent  *evaluation // the one that needs this value
	old     *result
	checked atomic.Int32 // how many of old's reads are known to be unchanged
	over    atomic.Bool
	turn    sync.Mutex // locked until over
	// outOfTurn is set if this evaluation or an ancestor is not its value's
	// running one, which therefore no longer gives away every cycle.
	outOfTurn bool
}

func newEvaluation(d *derived, parent *evaluation, old *result) *evaluation {
	e := &evaluation{derived: d, parent: parent, old: old, outOfTurn: parent != nil && parent.outOfTurn}
	e.scope.Context = context.Background()
	e.turn.Lock()
	return e
}

func (e *evaluation) end() {
	e.over.Store(true)
	e.turn.Unlock()
}

func (e *evaluation) refresh(v view) *result {
	if e.old == nil {
		return e.compute(v)
	}
	var from uint64
	for i, r := range e.old.reads {
		e.checked.Store(int32(i))
		version, since := v.versionOf(r, e)
		if version != r.seen {
			return e.compute(v)
		}
		from = max(from, since)
	}
	if from <= e.old.from && e.old.from <= v.at.time {
		return e.old
	}
	return e.old.since(from)
}

func (e *evaluation) compute(v view) (res *result) {
	d := e.derived
	f := newRunState(v)
	f.eval = e
	e.scope.mu.Lock()
	e.scope.state = f
	e.scope.mu.Unlock()

	res = new(result)
	defer func() {
		if p := recover(); p != nil {
			res.value, res.failure = nil, caught(p, d.describe())
		}
		e.scope.close()
		if res.version == 0 {
			res.version = d.versions.Add(1)
		}
		res.reads, res.from = slices.Clone(f.reads.list), f.from
		if e.old != nil && e.old.from <= v.at.time {
			// Untracked reads can steer a function past the input that changed.
			res.from = max(res.from, e.old.from)
		}
		f.recycle()
	}()
	res.value = d.compute(&e.scope)

	d.node.mu.Lock()
	latest := d.result
	d.node.mu.Unlock()
	if !d.inherit(res, latest) && e.old != latest {
		d.inherit(res, e.old)
	}
	return res
}

// inherit gives res the value and the version of other, if they are equal.
func (d *derived) inherit(res, other *result) bool {
	if other == nil || other.failure != nil || !d.same(other.value, res.value) {
		return false
	}
	res.value, res.version = other.value, other.version
	return true
}

// find returns the evaluation of d among e and its ancestors. e may be nil.
func (e *evaluation) find(d *derived) *evaluation {
	for ; e != nil; e = e.parent {
		if e.derived == d && !e.over.Load() {
			return e
		}
	}
	return nil
}

// cycle returns the failure for e having read d, which is waiting for e. Rather
// than on d, e then depends on whatever led from d to e, so that the failure
// clears when any of that changes.
func (e *evaluation) cycle(d *derived) *result {
	names := []string{d.describe()}
	var reads []read
	for member := e; member != nil; member = member.parent {
		names = append(names, member.derived.describe())
		reads = append(member.readSoFar(), reads...)
		if member.derived == d {
			break
		}
	}
	slices.Reverse(names)
	e.scope.mu.Lock()
	defer e.scope.mu.Unlock()
	if f := e.scope.state; f != nil {
		for _, r := range reads {
			f.note(r, f.at.time)
		}
	}
	return &result{failure: fmt.Errorf("store: cycle: %s: a value cannot depend on itself", strings.Join(names, " reads "))}
}

func (e *evaluation) readSoFar() []read {
	e.scope.mu.Lock()
	defer e.scope.mu.Unlock()
	if f := e.scope.state; f != nil {
		return slices.Clone(f.reads.list)
	}
	if e.old != nil {
		return slices.Clone(e.old.reads[:e.checked.Load()])
	}
	return nil
}

// waits lists the evaluations that are waiting for one on another goroutine.
var waits struct {
	sync.Mutex
	all map[*wait]struct{}
}

type wait struct{ waiter, on *evaluation }

// await waits for other to end, on behalf of e, which may be nil. It returns
// false at once if other is itself waiting for e.
func (e *evaluation) await(other *evaluation) bool {
	if e != nil {
		w := &wait{e, other}
		waits.Lock()
		if other.needs(e) {
			waits.Unlock()
			return false
		}
		if waits.all == nil {
			waits.all = map[*wait]struct{}{}
		}
		waits.all[w] = struct{}{}
		waits.Unlock()
		defer func() {
			waits.Lock()
			delete(waits.all, w)
			waits.Unlock()
		}()
	}
	other.turn.Lock()
	defer other.turn.Unlock()
	return true
}

// needs reports whether e cannot end before other does. The caller holds waits.
func (e *evaluation) needs(other *evaluation) bool {
	if other.find(e.derived) == e {
		return true
	}
	for w := range waits.all {
		if w.waiter.find(e.derived) == e && w.on.needs(other) {
			return true
		}
	}
	return false
}

package store

import (
	"context"
	"sync/atomic"
)

// A Derived is a value computed from other observables. It is safe from any
// goroutine.
type Derived[T any] struct{ core derived }

// Computed returns a value that is f's result. f runs when the value is read,
// and again only after something it read has changed. A result equal to the last
// wakes nobody. While nothing observes the value, it subscribes to nothing and
// is collected like any other object.
//
// f sees one consistent moment and must not write. Its result is shared by all
// readers, so its context carries no reader's values or deadline. If f panics,
// so does every Get, with an error that wraps the panic, until an input changes.
//
// Computed takes [Named], [WhileObserved] and the equality options.
func Computed[T any](f func(context.Context) T, options ...Option) *Derived[T] {
	return derive(f, configure[T]("Computed", forComputed, options))
}

func derive[T any](f func(context.Context) T, s *settings) *Derived[T] {
	if f == nil {
		panic("store: a computed value needs a function")
	}
	c := new(Derived[T])
	d := &c.core
	d.compute = func(ctx context.Context) any { return f(ctx) }
	d.same = func(a, b any) bool { return equalUnder(s, as[T](a), as[T](b)) }
	d.place = origin()
	d.observer.derived = d
	d.extra = extra{settings: s, derived: d, keeper: s.keeperOf(&d.node)}
	d.node.extra.Store(&d.extra)
	return c
}

// Get returns the value, and subscribes the render, computed value or watcher
// that ctx belongs to. In an action it reflects that action's writes.
func (c *Derived[T]) Get(ctx context.Context) T {
	res := c.core.get(ctx)
	if res.failure != nil {
		panic(res.failure)
	}
	return as[T](res.value)
}

// derived is a Derived of any type.
type derived struct {
	node     node
	extra    extra
	compute  func(context.Context) any
	same     func(a, b any) bool
	place    place
	versions atomic.Uint64
	loading  atomic.Pointer[load] // the latest load, if this is the status of an async value

	// Under node.mu.
	result  *result // the latest
	clean   bool
	running *evaluation

	// Under graph.
	observer Reaction
	pass     uint64
	settling bool
}

// A result is the outcome of a computation. Only until ever changes.
type result struct {
	value   any
	failure error
	version uint64 // shared by results with equal values
	reads   []read
	// It is known to hold for the moments from from to until.
	from  uint64
	until atomic.Uint64
}

func (r *result) since(from uint64) *result {
	return &result{value: r.value, failure: r.failure, version: r.version, reads: r.reads, from: from}
}

func (d *derived) describe() string {
	kind := "computed value"
	if d.loading.Load() != nil {
		kind = "async value"
	}
	if d.extra.name != "" {
		return kind + " " + d.extra.name
	}
	return "the " + kind + " at " + d.place.String()
}

func (d *derived) get(ctx context.Context) *result {
	if d.compute == nil {
		panic("store: a zero Derived has no function (" + here().String() + "): make it with store.Computed")
	}
	s, tracked, l := enter(ctx)
	if l != nil {
		return loadRead(l, d.get)
	}
	if s == nil {
		return d.now()
	}
	v, parent := s.state.view, s.state.eval
	// The run may end meanwhile, if this is not its goroutine.
	v.at.hold()
	defer v.at.release()
	s.mu.Unlock()

	res := v.resolve(d, parent)
	if res == nil {
		return parent.cycle(d)
	}
	if tracked {
		s.mu.Lock()
		if s.state != nil {
			s.state.note(read{node: &d.node, seen: res.version}, res.from)
		}
		s.mu.Unlock()
	}
	return res
}

// now returns the result for the latest state.
func (d *derived) now() *result {
	// Even a clean value needs a moment: without one, a reader could see a write
	// through one value and then miss it through another, not yet alerted.
	at := openMoment()
	defer at.release()
	return d.resolveAt(at, nil)
}

// resolve returns the result of d in v, or nil if parent is part of computing it.
func (v view) resolve(d *derived, parent *evaluation) *result {
	if v.tx != nil {
		return v.tx.resolve(d, parent)
	}
	return d.resolveAt(v.at, parent)
}

// versionOf returns the version in v of what r read, and since when it has held.
func (v view) versionOf(r read, parent *evaluation) (version, from uint64) {
	switch d := r.node.traits().derived; {
	case d != nil:
		if res := v.resolve(d, parent); res != nil {
			return res.version, res.from
		}
		return 0, 0 // no result has this version
	case v.tx != nil:
		_, version = v.tx.read(r.cell)
	default:
		version = v.at.stampOf(r.node)
	}
	return version, version
}

// candidate returns the result most likely to hold at m, and whether it is known
// to. The caller holds node.mu.
func (d *derived) candidate(m *moment) (res *result, holds bool) {
	res = d.result
	if res == nil {
		return nil, false
	}
	if res.from <= m.time {
		return res, d.clean || m.time <= res.until.Load()
	}
	if old := m.recall(&d.node); old != nil {
		res = old.value.(*result)
		return res, m.time <= res.until.Load()
	}
	return res, false
}

// resolveAt is resolve outside an action. Readers that need the same value take
// turns, so that one computes and the others find its result.
func (d *derived) resolveAt(m *moment, parent *evaluation) *result {
	alone := false
	for {
		d.node.mu.Lock()
		old, holds := d.candidate(m)
		other := d.running
		if holds {
			d.node.mu.Unlock()
			return old
		}
		if (other != nil || parent != nil && parent.outOfTurn) && parent.find(d) != nil {
			d.node.mu.Unlock()
			return nil
		}
		if other == nil || alone {
			e := newEvaluation(d, parent, old)
			if other == nil {
				d.running = e
			} else {
				e.outOfTurn = true
			}
			d.node.mu.Unlock()
			return d.evaluateAt(m, e)
		}
		d.node.mu.Unlock()
		alone = !parent.await(other)
	}
}

func (d *derived) evaluateAt(m *moment, e *evaluation) (res *result) {
	defer func() {
		d.node.mu.Lock()
		if res != nil {
			res.until.Store(max(res.until.Load(), m.time))
			if res != e.old {
				d.publish(res)
			}
		}
		if d.running == e {
			d.running = nil
		}
		d.node.mu.Unlock()
		e.end()
	}()
	return e.refresh(view{at: m})
}

// publish files a new result. The caller holds node.mu.
func (d *derived) publish(res *result) {
	switch latest := d.result; {
	case latest == nil:
		d.result = res
	case res.from < latest.from:
		keep(&d.node, res, res.from, latest.from)
	case !d.clean:
		if inView(latest.from) {
			keep(&d.node, latest, latest.from, res.from)
		}
		d.result = res
	}
}

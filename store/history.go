package store

import (
	"context"
	"fmt"
	"reflect"
	"slices"
)

// A History gives undo and redo over chosen values. Each action that changes
// any of them is one step, and so is each write outside an action, whoever makes
// it. A History is safe from any goroutine.
type History struct {
	limit int
	steps Value[*steps]
}

type steps struct{ done, undone []*step }

type step struct{ edits []edit }

// An edit is what one commit did to one cell.
type edit struct {
	cell          cell
	before, after any
}

// A Recordable is a [*Value], a [*List] or a [*Map].
type Recordable interface {
	recordIn(h *History) (ok bool)
}

// NewHistory starts recording values, and keeps the last limit steps. It panics
// if limit is below 1, or if a value is in a History already.
func NewHistory(limit int, values ...Recordable) *History {
	if limit < 1 {
		panic(fmt.Errorf("store: NewHistory with a limit of %d (%s): it must keep at least one step", limit, here()))
	}
	h := &History{limit: limit}
	h.steps.value = new(steps)
	h.steps.node.extra.Store(&extra{settings: &settings{name: "history"}})
	for i, v := range values {
		if !v.recordIn(h) {
			panic(fmt.Errorf("store: value %d given to NewHistory is in a History already (%s): share that one", i+1, here()))
		}
	}
	return h
}

// Undo takes back the latest step, and reports whether there was one. It is an
// action of its own or part of that of ctx, and passes guards and strictness.
func (h *History) Undo(ctx context.Context) bool { return h.travel(ctx, "undo", true) }

// Redo repeats the step last undone, and reports whether there was one. A new
// step ends the chance to redo.
func (h *History) Redo(ctx context.Context) bool { return h.travel(ctx, "redo", false) }

// CanUndo reports whether there is a step to undo, and subscribes like a Get.
func (h *History) CanUndo(ctx context.Context) bool { return len(h.steps.Get(ctx).done) > 0 }

// CanRedo reports whether there is a step to redo, and subscribes like a Get.
func (h *History) CanRedo(ctx context.Context) bool { return len(h.steps.Get(ctx).undone) > 0 }

// Clear forgets every step. In an action, that includes its writes so far.
func (h *History) Clear(ctx context.Context) {
	_ = atomically(ctx, "", func(tx *transaction) error {
		tx.record()
		tx.put(&h.steps, new(steps))
		return nil
	})
}

func (h *History) travel(ctx context.Context, name string, back bool) (moved bool) {
	_ = atomically(ctx, name, func(tx *transaction) error {
		tx.record() // what a surrounding action has written so far is the latest step
		pending, _ := tx.read(&h.steps)
		next := *as[*steps](pending)
		from, to := &next.undone, &next.done
		if back {
			from, to = to, from
		}
		if moved = len(*from) > 0; !moved {
			return nil
		}
		last := len(*from) - 1
		s := (*from)[last]
		*from, *to = slices.Clone((*from)[:last]), append(slices.Clip(*to), s)
		tx.put(&h.steps, &next)
		for _, e := range s.edits {
			e.apply(tx, back)
			tx.markLogged(e.cell)
		}
		return nil
	})
	return moved
}

func (e edit) apply(tx *transaction, back bool) {
	value := e.after
	if back {
		value = e.before
	}
	if entry, ok := e.cell.base().traits().keeper.(mapEntry); ok {
		entry.restore(tx, e.cell, value)
	} else if now, _ := tx.read(e.cell); !e.cell.same(now, value) {
		tx.put(e.cell, value)
	}
}

// retract takes back what the history has noted of a cell since it held
// kept, because the value that it came to hold, refused, did not last.
func (h *History) retract(tx *transaction, c cell, kept, refused any) {
	h.steps.updateIn(tx, func(old *steps) *steps {
		next := &steps{slices.Clone(old.done), slices.Clone(old.undone)}
		isOwn := func(e edit) bool { return e.cell == c }
		// Steps that were undone in vain can be undone again.
		for n := len(next.undone); n > 0 && !identical(refused, kept); n-- {
			s := next.undone[n-1]
			if len(s.edits) > 1 || !isOwn(s.edits[0]) || !identical(s.edits[0].before, refused) {
				break
			}
			refused, next.done, next.undone = s.edits[0].after, append(next.done, s), next.undone[:n-1]
		}
		for i := len(next.done) - 1; i >= 0 && !identical(refused, kept); i-- {
			edits := next.done[i].edits
			at := slices.IndexFunc(edits, isOwn)
			if at < 0 {
				continue
			}
			if !identical(edits[at].after, refused) {
				break
			}
			if refused, next.done[i] = edits[at].before, (&step{slices.Delete(slices.Clone(edits), at, at+1)}); len(edits) == 1 {
				next.done = slices.Delete(next.done, i, i+1)
			}
		}
		return next
	})
}

// identical is reflect.DeepEqual, except that a NaN is itself.
func identical(a, b any) bool {
	return reflect.DeepEqual(a, b) || !reflect.DeepEqual(a, a) && !reflect.DeepEqual(b, b) //nolint:gocritic // only a NaN or a func differs from itself
}

func (v *Value[T]) recordIn(h *History) bool {
	v.node.mu.Lock()
	defer v.node.mu.Unlock()
	x := *v.node.traits()
	if x.history != nil {
		return false
	}
	x.history = h
	v.node.extra.Store(&x)
	return true
}

func (l *List[T]) recordIn(h *History) bool   { return l.state.recordIn(h) }
func (m *Map[K, V]) recordIn(h *History) bool { return m.table().history.CompareAndSwap(nil, h) }

func historyOf(n *node) *History {
	x := n.traits()
	if entry, ok := x.keeper.(mapEntry); ok {
		return entry.recordedBy()
	}
	return x.history
}

// record adds the writes that no History has seen yet as a step. The steps are a
// cell too, so they commit or fail with the writes, and in the same order.
func (tx *transaction) record() {
	var pending map[*History]*step
	for _, c := range tx.changes(func(n *node) bool { return historyOf(n) != nil }) {
		before := c.before
		if c.logged != nil {
			if c.logged.version == c.version {
				continue
			}
			before = c.logged.value
		}
		tx.markLogged(c.cell)
		if c.cell.same(before, c.value) {
			continue
		}
		h := historyOf(c.cell.base())
		if pending == nil {
			pending = map[*History]*step{}
		}
		if pending[h] == nil {
			pending[h] = new(step)
		}
		pending[h].edits = append(pending[h].edits, edit{c.cell, before, c.value})
	}
	for h, s := range pending {
		h.steps.updateIn(tx, func(old *steps) *steps {
			kept := old.done[max(0, len(old.done)+1-h.limit):]
			return &steps{done: append(slices.Clip(kept), s)}
		})
	}
}

func (tx *transaction) markLogged(c cell) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	i := tx.reads.find(c.base())
	tx.backUp(i)
	s := &tx.slots[i]
	s.logged = &slot{value: s.value, version: s.version}
}

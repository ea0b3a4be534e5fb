package store

import (
	"context"
	"fmt"

	"github.com/wirelet/wirelet/internal/seam"
)

// A Readable is anything observable.
type Readable[T any] interface {
	// Get returns the value, and subscribes the render, computed value or
	// watcher that ctx belongs to.
	Get(ctx context.Context) T
}

// A Writable is a Readable that can be set, such as a [Value] or a [Lens].
type Writable[T any] interface {
	Readable[T]
	Set(ctx context.Context, v T)
}

// A Value is an observable variable. The zero Value holds T's zero value and is
// ready to use. It is safe from any goroutine, and must not be copied once used.
//
// What it holds is shared with every reader: change a copy and set that.
type Value[T any] struct {
	node  node
	value T
}

// New returns a Value that holds initial. It takes [Named], [Strict], [Guard],
// [WhileObserved] and the equality options.
func New[T any](initial T, options ...Option) *Value[T] {
	v := &Value[T]{value: initial}
	if len(options) > 0 || seam.Development.Load() {
		s := configure[T]("New", forValue, options).withOrigin()
		v.node.extra.Store(&extra{settings: s, keeper: s.keeperOf(&v.node)})
	}
	return v
}

// Get returns the value, and subscribes the render, computed value or watcher
// that ctx belongs to. In an action it sees that action's writes.
func (v *Value[T]) Get(ctx context.Context) T {
	s, tracked, l := enter(ctx)
	if l != nil {
		return loadRead(l, v.Get)
	}
	if s == nil {
		return v.Peek()
	}
	defer s.mu.Unlock()
	f := s.state
	var value T
	var seen uint64
	if f.tx != nil {
		var pending any
		pending, seen = f.tx.read(v)
		value = as[T](pending)
	} else if value, seen = v.latest(); seen > f.at.time {
		old := f.at.recall(&v.node)
		value, seen = as[T](old.value), old.from
	}
	if tracked {
		f.note(read{&v.node, v, seen}, seen)
	}
	return value
}

// Peek returns the latest committed value and subscribes nothing.
func (v *Value[T]) Peek() T {
	value, _ := v.latest()
	return value
}

// Set replaces the value. An equal value wakes nobody. Set panics during a
// render or a computed value. If the value's [Guard] rejects the write, nothing
// changes and the surrounding action fails; [TrySet] returns the reason.
func (v *Value[T]) Set(ctx context.Context, value T) {
	v.Update(ctx, func(T) T { return value })
}

// Update atomically replaces the value with f's result, and is otherwise like
// [Value.Set]. When writers collide f runs again, so it should only compute.
func (v *Value[T]) Update(ctx context.Context, f func(T) T) {
	w := writerOf(ctx, &v.node)
	if w.tx != nil {
		defer w.tx.writers.Done()
		v.updateIn(w.tx, f)
		return
	}
	x := v.node.traits()
	x.checkStrict(nil)
	if x.history == nil && !tracing() {
		for range optimisticTries {
			old, stamp := v.latest()
			next, err := guarded(x.settings, f(old))
			if err != nil || equalUnder(x.settings, old, next) || v.replace(stamp, next, w.by) {
				return
			}
		}
	}
	// The only possible error is a rejection, which Update does not report.
	_ = transact(w, "", func(tx *transaction) error {
		v.updateIn(tx, f)
		return nil
	})
}

func (v *Value[T]) updateIn(tx *transaction, f func(T) T) {
	x := v.node.traits()
	x.checkStrict(tx)
	for {
		old, seen := tx.read(v)
		next, err := guarded(x.settings, f(as[T](old)))
		if err != nil {
			tx.reject(err)
			return
		}
		if equalUnder(x.settings, as[T](old), next) || tx.write(v, seen, next) {
			return
		}
	}
}

// replace commits a lone write, unless the cell has moved on from stamp.
func (v *Value[T]) replace(stamp uint64, next T, by *cause) bool {
	n := &v.node
	n.mu.Lock()
	inGraph := n.word&feeding != 0
	if inGraph {
		n.mu.Unlock()
		graph.Lock()
		n.mu.Lock()
	}
	var after *deferredCalls
	ok := n.stamp() == stamp && n.word&reserved == 0
	if ok {
		if n.subs != nil || n.traits().keeper != nil {
			after = newDeferredCalls()
			after.by = by
			after.review(n)
			n.alert(after)
		}
		restamp(v, nextStamp(stamp))
		v.value = next
	}
	n.mu.Unlock()
	if inGraph {
		graph.Unlock()
	}
	if after != nil {
		after.finish()
	}
	return ok
}

func (v *Value[T]) latest() (T, uint64) {
	v.node.mu.Lock()
	value, stamp := v.value, v.node.stamp()
	v.node.mu.Unlock()
	return value, stamp
}

func (v *Value[T]) base() *node       { return &v.node }
func (v *Value[T]) load() any         { return v.value }
func (v *Value[T]) install(value any) { v.value = as[T](value) }

func (v *Value[T]) same(a, b any) bool {
	return equalUnder(v.node.traits().settings, as[T](a), as[T](b))
}

// TrySet sets w and returns the error with which the write was rejected, if it
// was. Inside an action, the rejection is then the caller's to return or ignore.
func TrySet[T any](ctx context.Context, w Writable[T], value T) error {
	return Action(ctx, "", func(ctx context.Context) error {
		w.Set(ctx, value)
		return nil
	})
}

// ReadOnly returns a view of r through which it cannot be written.
func ReadOnly[T any](r Readable[T]) Readable[T] { return readOnly[T]{r} }

type readOnly[T any] struct{ source Readable[T] }

func (r readOnly[T]) Get(ctx context.Context) T { return r.source.Get(ctx) }

func guarded[T any](s *settings, value T) (T, error) {
	if s.guard == nil {
		return value, nil
	}
	return s.guard.(func(T) (T, error))(value)
}

func (s *settings) checkStrict(tx *transaction) {
	if !s.strict || tx != nil && tx.isNamed() {
		return
	}
	what := "a strict value"
	if s.name != "" {
		what = "strict value " + s.name
	}
	panic(fmt.Errorf("store: write to %s outside a named action (%s): wrap it in store.Action", what, here()))
}

package store

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/seam"
)

// A List is an observable slice. The zero List is empty and ready to use. It is
// safe from any goroutine, and must not be copied once used.
//
// Every write is atomic and leaves the slices that readers hold as they were.
// One that changes nothing wakes nobody. An index out of range panics, as with a
// slice; where others write too, find the index and use it in one [Action].
// Functions given to a write run again when writers collide.
type List[T any] struct {
	state  Value[*listState[T]]
	length atomic.Pointer[Derived[int]]
}

// A listState is one version of a list; nil is the empty one.
type listState[T any] struct {
	items []T
	// used is how much of the array behind items is taken, by this version or
	// any other. Whoever advances it may append without a copy.
	used *atomic.Int64
}

func listOf[T any](items []T) *listState[T] {
	if len(items) == 0 {
		return nil
	}
	s := &listState[T]{items, new(atomic.Int64)}
	s.used.Store(int64(len(items)))
	return s
}

func (s *listState[T]) slice() []T {
	if s == nil {
		return nil
	}
	return slices.Clip(s.items)
}

func (s *listState[T]) shown() any { return s.slice() }

// NewList returns a List that holds a copy of items. It takes [Named], [Strict]
// and [WhileObserved].
func NewList[T any](items []T, options ...Option) *List[T] {
	l := new(List[T])
	l.state.value = listOf(slices.Clone(items))
	if len(options) > 0 || seam.Development.Load() {
		s := configure[[]T]("NewList", forList, options).withOrigin()
		l.state.node.extra.Store(&extra{settings: s, keeper: s.keeperOf(&l.state.node)})
	}
	return l
}

// Get returns the items and subscribes to the whole list. The slice is shared,
// not copied: do not assign to its elements or sort it.
func (l *List[T]) Get(ctx context.Context) []T { return l.state.Get(ctx).slice() }

// Peek returns the latest committed items and subscribes nothing.
func (l *List[T]) Peek() []T { return l.state.Peek().slice() }

// All iterates over what Get returns.
func (l *List[T]) All(ctx context.Context) iter.Seq2[int, T] { return slices.All(l.Get(ctx)) }

// Len returns the number of items, and subscribes to that number alone.
func (l *List[T]) Len(ctx context.Context) int {
	if l.length.Load() == nil {
		name := "length of " + cmp.Or(l.state.node.traits().name, "a list")
		l.length.CompareAndSwap(nil, Computed(func(ctx context.Context) int { return len(l.Get(ctx)) }, Named(name)))
	}
	return l.length.Load().Get(ctx)
}

// Set replaces the items with a copy of items.
func (l *List[T]) Set(ctx context.Context, items []T) {
	l.state.Set(ctx, listOf(slices.Clone(items)))
}

// Update replaces the items with f's result. f is given a copy, which it may
// change and return.
func (l *List[T]) Update(ctx context.Context, f func([]T) []T) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		// Clipped, because f might return part of an array that others use.
		return listOf(slices.Clip(f(slices.Clone(s.slice()))))
	})
}

// Append adds items at the end, in amortised constant time for each.
func (l *List[T]) Append(ctx context.Context, items ...T) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		if len(items) == 0 {
			return s
		}
		if s != nil {
			have, want := len(s.items), len(s.items)+len(items)
			if want <= cap(s.items) && s.used.CompareAndSwap(int64(have), int64(want)) {
				return &listState[T]{append(s.items, items...), s.used}
			}
		}
		return listOf(append(s.slice(), items...))
	})
}

// Insert adds items before index i, which may be the length.
func (l *List[T]) Insert(ctx context.Context, i int, items ...T) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		old := s.slice()
		if i != len(old) {
			checkIndex("Insert", i, len(old))
		}
		if len(items) == 0 {
			return s
		}
		return listOf(slices.Concat(old[:i], items, old[i:]))
	})
}

// SetAt replaces the item at index i.
func (l *List[T]) SetAt(ctx context.Context, i int, item T) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		checkIndex("SetAt", i, len(s.slice()))
		if equalUnder(plain.settings, s.items[i], item) {
			return s
		}
		items := slices.Clone(s.items)
		items[i] = item
		return listOf(items)
	})
}

// Remove takes out the item at index i.
func (l *List[T]) Remove(ctx context.Context, i int) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		checkIndex("Remove", i, len(s.slice()))
		return listOf(slices.Concat(s.items[:i], s.items[i+1:]))
	})
}

// RemoveFunc takes out every item for which match returns true.
func (l *List[T]) RemoveFunc(ctx context.Context, match func(T) bool) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		first := slices.IndexFunc(s.slice(), match)
		if first < 0 {
			return s
		}
		items := slices.Concat(s.items[:first], s.items[first+1:])
		return listOf(items[:first+len(slices.DeleteFunc(items[first:], match))])
	})
}

// Move takes the item at index from and puts it where its index is to.
func (l *List[T]) Move(ctx context.Context, from, to int) {
	l.rearrange(ctx, "Move", from, to, func(items []T) {
		item := items[from]
		if from < to {
			copy(items[from:], items[from+1:to+1])
		} else {
			copy(items[to+1:], items[to:from])
		}
		items[to] = item
	})
}

// Swap exchanges the items at indexes i and j.
func (l *List[T]) Swap(ctx context.Context, i, j int) {
	l.rearrange(ctx, "Swap", i, j, func(items []T) { items[i], items[j] = items[j], items[i] })
}

func (l *List[T]) rearrange(ctx context.Context, method string, i, j int, f func([]T)) {
	l.state.Update(ctx, func(s *listState[T]) *listState[T] {
		checkIndex(method, i, len(s.slice()))
		checkIndex(method, j, len(s.items))
		if i == j {
			return s
		}
		items := slices.Clone(s.items)
		f(items)
		return listOf(items)
	})
}

// Clear removes every item.
func (l *List[T]) Clear(ctx context.Context) { l.state.Set(ctx, nil) }

func checkIndex(method string, i, length int) {
	if i < 0 || i >= length {
		panic(fmt.Errorf("store: List.%s: index %d is out of range for %d items (%s)", method, i, length, here()))
	}
}

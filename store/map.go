package store

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync/atomic"
)

// A Map is an observable map that remembers the order in which keys were added.
// The zero Map is empty and ready to use. It is safe from any goroutine, and
// must not be copied once used.
//
// Readers subscribe to no more than they ask for: one key's value, one key's
// presence, the length, or the set of keys.
type Map[K comparable, V any] struct {
	lazy atomic.Pointer[table[K, V]]
}

// NewMap returns an empty Map. It takes [Named], [Strict], and for its values
// [Guard] and the equality options.
func NewMap[K comparable, V any](options ...Option) *Map[K, V] {
	m := new(Map[K, V])
	m.lazy.Store(newTable[K, V](configure[V]("NewMap", forMap, options)))
	return m
}

func (m *Map[K, V]) table() *table[K, V] {
	if m.lazy.Load() == nil {
		m.lazy.CompareAndSwap(nil, newTable[K, V](plain.settings))
	}
	return m.lazy.Load()
}

// Get returns the value for k and whether there is one. It subscribes to that
// key alone, present or not.
func (m *Map[K, V]) Get(ctx context.Context, k K) (V, bool) {
	e := m.table().entryFor(ctx, k)
	if e == nil {
		var zero V
		return zero, false
	}
	held := e.held.Get(ctx)
	return held.value, held.present
}

// Peek returns the latest committed value for k and subscribes nothing.
func (m *Map[K, V]) Peek(k K) (V, bool) { return m.Get(context.Background(), k) }

// Has reports whether k is present. It subscribes to that, and not to k's value.
func (m *Map[K, V]) Has(ctx context.Context, k K) bool {
	e := m.table().entryFor(ctx, k)
	return e != nil && e.rank.Get(ctx) != 0
}

// Len returns the number of keys, and subscribes to that number alone.
func (m *Map[K, V]) Len(ctx context.Context) int { return m.table().length.Get(ctx) }

// Keys iterates over the keys as they are when it is called, oldest first. It
// subscribes to the set of keys, and not to their values.
func (m *Map[K, V]) Keys(ctx context.Context) iter.Seq[K] {
	var keys []K
	steadily(ctx, func(ctx context.Context) {
		for _, e := range m.present(ctx) {
			keys = append(keys, e.key)
		}
	})
	return slices.Values(keys)
}

// All iterates over the keys and values as they are when it is called, oldest
// key first. It subscribes to all of them.
func (m *Map[K, V]) All(ctx context.Context) iter.Seq2[K, V] {
	var entries []ranked[K, V]
	var values []V
	steadily(ctx, func(ctx context.Context) {
		entries = m.present(ctx)
		values = make([]V, len(entries))
		for i, e := range entries {
			values[i] = e.held.Get(ctx).value
		}
	})
	return func(yield func(K, V) bool) {
		for i, e := range entries {
			if !yield(e.key, values[i]) {
				return
			}
		}
	}
}

type ranked[K comparable, V any] struct {
	*entry[K, V]
	position uint64
}

// present returns the entries that are present in the moment of ctx, in order.
func (m *Map[K, V]) present(ctx context.Context) []ranked[K, V] {
	t := m.table()
	t.turnover.Get(ctx)
	ctx = Untracked(ctx)
	var entries []ranked[K, V]
	for _, e := range t.entries() {
		if position := e.rank.Get(ctx); position != 0 {
			entries = append(entries, ranked[K, V]{e, position})
		}
	}
	slices.SortFunc(entries, func(a, b ranked[K, V]) int { return cmp.Compare(a.position, b.position) })
	return entries
}

// Set gives k the value v. An equal value wakes nobody.
func (m *Map[K, V]) Set(ctx context.Context, k K, v V) {
	m.Update(ctx, k, func(V, bool) V { return v })
}

// Update atomically gives k the result of f, which is told the value k has and
// whether it has one. When writers collide f runs again.
func (m *Map[K, V]) Update(ctx context.Context, k K, f func(v V, ok bool) V) {
	t := m.table()
	e := t.entry(k, true)
	t.write(ctx, func(tx *transaction) {
		for {
			pending, seen := tx.read(&e.held)
			old := as[holding[V]](pending)
			next, err := guarded(t.options, f(old.value, old.present))
			if err != nil {
				tx.reject(err)
				return
			}
			if old.present && equalUnder(t.options, old.value, next) || e.set(tx, seen, old, holding[V]{next, true}) {
				return
			}
		}
	})
}

// Delete removes k, if it is present.
func (m *Map[K, V]) Delete(ctx context.Context, k K) {
	t := m.table()
	e := t.entry(k, true)
	t.write(ctx, e.remove)
}

// Clear removes every key.
func (m *Map[K, V]) Clear(ctx context.Context) {
	t := m.table()
	t.write(ctx, func(tx *transaction) {
		tx.read(&t.turnover) // a key added meanwhile is a conflict
		for _, e := range t.entries() {
			e.remove(tx)
		}
	})
}

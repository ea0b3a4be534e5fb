package store

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"weak"
)

// A table holds the cells of a Map.
//
// A key that is absent still needs cells for as long as anything remembers
// having read them: a subscription, a cached result, an open moment, an action.
// All of those point to the cells, so the table holds such an entry weakly and
// leaves the counting to the garbage collector.
type table[K comparable, V any] struct {
	options  *settings // as given, for values of type V
	held     *settings // for each entry's held cell
	length   Value[int]
	turnover Value[uint64] // counts additions and removals
	history  atomic.Pointer[History]

	mu       sync.RWMutex
	strong   map[K]*entry[K, V] // present or observed
	weak     map[K]weak.Pointer[entry[K, V]]
	sweeping bool // a sweep will follow the next garbage collection
}

type entry[K comparable, V any] struct {
	table *table[K, V]
	key   K
	held  Value[holding[V]]
	rank  Value[uint64] // the turnover at which the key was added, or 0 while it is absent

	heldExtra, rankExtra extra
}

type holding[V any] struct {
	value   V
	present bool
}

func (h holding[V]) shown() any {
	if !h.present {
		return nil
	}
	return h.value
}

func newTable[K comparable, V any](options *settings) *table[K, V] {
	t := &table[K, V]{options: options, strong: map[K]*entry[K, V]{}, weak: map[K]weak.Pointer[entry[K, V]]{}}
	t.held = &settings{name: options.name, equal: func(a, b holding[V]) bool {
		return a.present == b.present && (!a.present || equalUnder(options, a.value, b.value))
	}}
	t.length.node.extra.Store(&extra{settings: &settings{name: options.name}, keeper: t})
	t.turnover.node.extra.Store(t.length.node.extra.Load())
	return t
}

// entryFor returns the entry for a read of k, or nil if there is none and the
// reader would not remember it.
func (t *table[K, V]) entryFor(ctx context.Context, k K) *entry[K, V] {
	if e := t.entry(k, false); e != nil {
		return e
	}
	if s, _, l := enter(ctx); s != nil {
		s.mu.Unlock()
	} else if l == nil {
		return nil
	}
	return t.entry(k, true)
}

func (t *table[K, V]) entry(k K, create bool) *entry[K, V] {
	if k != k { //nolint:gocritic // true of NaN; it also panics at an unhashable key, before any lock is held
		panic(fmt.Errorf("store: Map key %v is not equal to itself (%s): it could never be found again", k, here()))
	}
	t.mu.RLock()
	e := t.find(k)
	t.mu.RUnlock()
	if e != nil || !create {
		return e
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if e = t.find(k); e == nil {
		e = &entry[K, V]{table: t, key: k}
		e.heldExtra = extra{settings: t.held, keeper: e}
		e.rankExtra = extra{settings: plain.settings, keeper: e}
		e.held.node.extra.Store(&e.heldExtra)
		e.rank.node.extra.Store(&e.rankExtra)
		t.weaken(e)
	}
	return e
}

func (t *table[K, V]) find(k K) *entry[K, V] {
	if e := t.strong[k]; e != nil {
		return e
	}
	return t.weak[k].Value()
}

// entries returns every entry that any open moment could find present.
func (t *table[K, V]) entries() []*entry[K, V] {
	t.mu.RLock()
	defer t.mu.RUnlock()
	all := make([]*entry[K, V], 0, len(t.strong))
	for _, e := range t.strong {
		all = append(all, e)
	}
	for _, p := range t.weak {
		if e := p.Value(); e != nil {
			all = append(all, e)
		}
	}
	return all
}

func (t *table[K, V]) weaken(e *entry[K, V]) {
	delete(t.strong, e.key)
	t.weak[e.key] = weak.Make(e)
	t.sweepLater()
}

// sweepLater has the dead entries removed after the next garbage collection. A
// cleanup for each entry would have to hold its key, which can lead back to it.
func (t *table[K, V]) sweepLater() {
	if t.sweeping {
		return
	}
	t.sweeping = true
	runtime.AddCleanup(new(*int), func(home weak.Pointer[table[K, V]]) {
		if t := home.Value(); t != nil {
			t.sweep()
		}
	}, weak.Make(t))
}

func (t *table[K, V]) sweep() {
	t.mu.Lock()
	defer t.mu.Unlock()
	living := map[K]weak.Pointer[entry[K, V]]{} // a new map, since one never shrinks
	for k, p := range t.weak {
		if p.Value() != nil {
			living[k] = p
		}
	}
	t.weak, t.sweeping = living, false
	if len(living) > 0 {
		t.sweepLater()
	}
}

// review files e as strong or weak. An observed entry is strong because it may
// be all that keeps a watcher alive.
func (e *entry[K, V]) review() {
	t := e.table
	t.mu.Lock()
	defer t.mu.Unlock()
	needed := e.rank.Peek() != 0 || e.held.node.observed() || e.rank.node.observed()
	switch strong := t.strong[e.key] == e; {
	case needed && !strong:
		delete(t.weak, e.key)
		t.strong[e.key] = e
	case !needed && strong:
		t.weaken(e)
	}
}

// write runs body in the action of ctx, or else as one of its own.
func (t *table[K, V]) write(ctx context.Context, body func(*transaction)) {
	w := writerOf(ctx, &t.length.node)
	if w.tx != nil {
		defer w.tx.writers.Done()
		t.options.checkStrict(w.tx)
		body(w.tx)
		return
	}
	t.options.checkStrict(nil)
	// The only possible error is a rejection, which a lone write does not report.
	_ = transact(w, "", func(tx *transaction) error {
		body(tx)
		return nil
	})
}

// set replaces old, the version seen of the entry, and keeps the counts in step.
func (e *entry[K, V]) set(tx *transaction, seen uint64, old, next holding[V]) bool {
	if !tx.write(&e.held, seen, next) {
		return false
	}
	if old.present == next.present {
		return true
	}
	var rank uint64
	e.table.turnover.updateIn(tx, func(n uint64) uint64 {
		rank = n + 1
		return rank
	})
	growth := 1
	if !next.present {
		rank, growth = 0, -1
	}
	tx.put(&e.rank, rank)
	e.table.length.updateIn(tx, func(n int) int { return n + growth })
	return true
}

func (e *entry[K, V]) remove(tx *transaction) {
	for {
		pending, seen := tx.read(&e.held)
		if old := as[holding[V]](pending); !old.present || e.set(tx, seen, old, holding[V]{}) {
			return
		}
	}
}

package store

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// A node is what can be read and subscribed to: the core of a cell, which holds
// written state, or of a derived value.
//
// Locks are taken in this order, and no code of the user's runs under any:
// a scope, a transaction or Reaction, graph, cells by address, one derived
// value, timeline.
type node struct {
	mu    sync.Mutex
	word  uint64 // a cell's stamp, with the flags below in its low bits
	subs  *edge
	extra atomic.Pointer[extra]
}

const (
	// feeding means a derived value may be clean on the strength of this cell,
	// so a writer needs the graph lock.
	feeding = 1 << iota
	// reserved means a starving transaction has asked other writers to queue.
	reserved

	flagBits = feeding | reserved
)

// stamp tells when the cell was last written, and names that version of it.
func (n *node) stamp() uint64 { return n.word &^ flagBits }

// extra holds what most nodes do without. It is replaced, never changed.
type extra struct {
	*settings
	derived *derived
	keeper  keeper
	history *History
}

// A keeper looks after a node. Once the node has gained its first subscriber,
// lost its last or been written, review is called with no lock held. Calls can
// overtake each other, so it must act on the state it finds.
type keeper interface{ review() }

var plain = extra{settings: &settings{}}

func (n *node) traits() *extra {
	if x := n.extra.Load(); x != nil {
		return x
	}
	return &plain
}

func (n *node) observed() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.subs != nil
}

// A cell is a Value of any type.
type cell interface {
	base() *node
	// load and install need the node's lock.
	load() any
	install(v any)
	same(a, b any) bool
}

// An edge is one subscription. It is in two lists: the subscribers of its node,
// under the node's lock, and the sources of its observer.
type edge struct {
	node       *node
	observer   *Reaction
	prev, next *edge
	nextSource *edge
	seen       uint64 // the version the observer read
}

// attach adds l to the subscribers of n, whose lock the caller holds.
func (n *node) attach(l *edge, after *deferredCalls) {
	if l.next = n.subs; l.next != nil {
		l.next.prev = l
	} else {
		after.review(n)
	}
	n.subs = l
}

// detach ends the subscription and reports whether it was the node's last.
func (l *edge) detach(after *deferredCalls) (last bool) {
	n := l.node
	n.mu.Lock()
	defer n.mu.Unlock()
	if l.prev != nil {
		l.prev.next = l.next
	} else {
		n.subs = l.next
	}
	if l.next != nil {
		l.next.prev = l.prev
	}
	l.prev, l.next = nil, nil
	if n.subs != nil {
		return false
	}
	after.review(n)
	return true
}

// deferredCalls are those that must wait until every lock is released.
type deferredCalls struct {
	woken    []*Reaction
	watchers []*Reaction // room for finish to sort those of woken
	keepers  []keeper
	by       *cause // the effect that wrote, if any
}

var deferredPool = sync.Pool{New: func() any { return new(deferredCalls) }}

func newDeferredCalls() *deferredCalls { return deferredPool.Get().(*deferredCalls) }

func (a *deferredCalls) review(n *node) {
	if k := n.traits().keeper; k != nil {
		a.keepers = append(a.keepers, k)
	}
}

// finish makes the calls and recycles a.
func (a *deferredCalls) finish() {
	for i, k := range a.keepers {
		a.keepers[i] = nil
		k.review()
	}
	a.wake()
	for i, r := range a.woken {
		a.woken[i] = nil
		if n := r.notes.Load(); n != nil && n.then != nil {
			n.then()
		}
	}
	a.keepers, a.woken, a.by = a.keepers[:0], a.woken[:0], nil
	deferredPool.Put(a)
}

// wake calls the woken reactions. Watchers come last, in the order they were
// made, which is then the order in which their page runs them.
func (a *deferredCalls) wake() {
	for _, r := range a.woken {
		if n := r.notes.Load(); n != nil && n.rank != 0 {
			a.watchers = append(a.watchers, r)
		} else {
			r.callWake()
		}
	}
	slices.SortFunc(a.watchers, func(x, y *Reaction) int { return cmp.Compare(x.notes.Load().rank, y.notes.Load().rank) })
	for i, r := range a.watchers {
		a.watchers[i] = nil
		r.callWake()
	}
	a.watchers = a.watchers[:0]
}

// as undoes the conversion of a T to any, which loses a nil interface's type.
func as[T any](v any) T {
	t, _ := v.(T)
	return t
}

package store

import (
	"cmp"
	"slices"
	"unsafe"
)

// byAddress is the order in which cells are locked. Cells live on the heap,
// where nothing moves.
func byAddress(a, b *node) int {
	return cmp.Compare(uintptr(unsafe.Pointer(a)), uintptr(unsafe.Pointer(b)))
}

// commit publishes the transaction's writes, or returns nil if something it
// read has changed since.
func (tx *transaction) commit() *deferredCalls {
	if !slices.ContainsFunc(tx.slots, func(s slot) bool { return s.written() }) {
		return newDeferredCalls()
	}
	nodes := make([]*node, 0, 8)
	for _, r := range tx.reads.list {
		nodes = append(nodes, r.node)
	}
	slices.SortFunc(nodes, byAddress)

	lockAll(nodes)
	if tx.feedsGraph() {
		unlockAll(nodes)
		graph.Lock()
		defer graph.Unlock()
		lockAll(nodes)
	}
	defer unlockAll(nodes)

	var latest uint64
	for i, r := range tx.reads.list {
		if r.node.stamp() != r.seen || tx.slots[i].written() && !tx.claim.admits(r.node) {
			return nil
		}
		latest = max(latest, r.seen)
	}
	after := newDeferredCalls()
	after.by = tx.by
	for i, r := range tx.reads.list {
		if s := &tx.slots[i]; s.written() {
			after.review(r.node)
			r.node.alert(after)
			s.woken = len(after.woken)
		}
	}
	stamp := nextStamp(latest)
	for i, r := range tx.reads.list {
		if s := &tx.slots[i]; s.written() {
			restamp(r.cell, stamp)
			r.cell.install(s.value)
		}
	}
	tx.shareResults(stamp)
	return after
}

func (tx *transaction) feedsGraph() bool {
	for i, r := range tx.reads.list {
		if tx.slots[i].written() && r.node.word&feeding != 0 {
			return true
		}
	}
	return false
}

// restamp readies a locked cell for a new value. Its subscribers must have been
// alerted before the stamp was taken: a moment that sees the new value must not
// find a derived value still marked clean.
func restamp(c cell, stamp uint64) {
	n := c.base()
	if old := n.stamp(); old/tick != stamp/tick && inView(old) {
		keep(n, c.load(), old, stamp)
	}
	n.word = stamp | n.word&reserved
}

func lockAll(nodes []*node) {
	for _, n := range nodes {
		n.mu.Lock()
	}
}

func unlockAll(nodes []*node) {
	for _, n := range nodes {
		n.mu.Unlock()
	}
}

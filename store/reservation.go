package store

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
)

// A reservation lets a transaction that keeps losing finish. Before its next
// attempt it queues at a gate for each cell that its earlier attempts touched.
// Other writers of those cells then fail to commit, and queue in turn. Readers
// take no notice.
type reservation struct {
	nodes []*node // by address
	// intruder is set when the goroutine is already inside a reserved attempt,
	// and writes with a context from outside it. It might wait for itself, so
	// it ignores the gates.
	intruder bool
	futile   int
}

type gate struct {
	sync.Mutex
	users int
}

var gates struct {
	sync.Mutex
	of map[*node]*gate
}

// futileLimit bounds the attempts lost although every cell was reserved, which
// only an intruder can bring about.
const futileLimit = 1000

// widen adds the cells of a lost attempt.
func (c *reservation) widen(reads []read) {
	if c.intruder {
		return
	}
	before := len(c.nodes)
	for _, r := range reads {
		c.nodes = append(c.nodes, r.node)
	}
	slices.SortFunc(c.nodes, byAddress)
	c.nodes = slices.Compact(c.nodes)
	if len(c.nodes) > before {
		return
	}
	if c.futile++; c.futile == futileLimit {
		panic(fmt.Errorf("store: an action or Update keeps undoing itself (%s): "+
			"write with the action's own ctx, and never inside Update's function", here()))
	}
}

// admits reports whether the holder of c may write the locked cell n.
func (c *reservation) admits(n *node) bool {
	if n.word&reserved == 0 || c.intruder {
		return true
	}
	_, mine := slices.BinarySearchFunc(c.nodes, n, byAddress)
	return mine
}

func (c *reservation) during(attempt func() error) error {
	if len(c.nodes) == 0 {
		return attempt()
	}
	checked := false
	for i, n := range c.nodes {
		g := useGate(n, +1)
		if !g.TryLock() {
			if !checked && insideReserved() {
				useGate(n, -1)
				leaveGates(c.nodes[:i])
				c.nodes, c.intruder = nil, true
				return attempt()
			}
			checked = true
			g.Lock()
		}
		n.mu.Lock()
		n.word |= reserved
		n.mu.Unlock()
	}
	defer leaveGates(c.nodes)
	return runReserved(attempt)
}

func leaveGates(nodes []*node) {
	for _, n := range nodes {
		n.mu.Lock()
		n.word &^= reserved
		n.mu.Unlock()
		useGate(n, -1).Unlock()
	}
}

// useGate returns the gate of n, which exists while it has users.
func useGate(n *node, users int) *gate {
	gates.Lock()
	defer gates.Unlock()
	g := gates.of[n]
	if g == nil {
		if gates.of == nil {
			gates.of = map[*node]*gate{}
		}
		g = new(gate)
		gates.of[n] = g
	}
	if g.users += users; g.users == 0 {
		delete(gates.of, n)
	}
	return g
}

// runReserved leaves a mark on the stack for insideReserved.
//
//go:noinline
func runReserved(attempt func() error) error { return attempt() }

func insideReserved() bool {
	var callers [64]uintptr
	for _, pc := range callers[:runtime.Callers(3, callers[:])] {
		if runtime.FuncForPC(pc-1).Name() == ownPrefix+"runReserved" {
			return true
		}
	}
	return false
}

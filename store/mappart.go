package store

import (
	"cmp"
	"fmt"
)

// A mapPart is the keeper of one of the cells that make up a Map. It explains
// that cell to histories and traces, which think in keys and values.
type mapPart interface {
	keeper
	// whole identifies the map.
	whole() *node
	// label names the cell, and tells whether it holds a value of the user's.
	label(n *node) (name string, visible bool)
}

// A mapEntry is a mapPart for the cells of one key. Restoring those keeps the
// map's own cells in step.
type mapEntry interface {
	mapPart
	recordedBy() *History
	restore(tx *transaction, c cell, value any)
}

func (t *table[K, V]) review()      {}
func (t *table[K, V]) whole() *node { return &t.length.node }
func (t *table[K, V]) name() string { return cmp.Or(t.options.name, "map") }

func (t *table[K, V]) label(n *node) (string, bool) {
	if n == &t.length.node {
		return "length of " + t.name(), false
	}
	return "keys of " + t.name(), false
}

func (e *entry[K, V]) whole() *node         { return e.table.whole() }
func (e *entry[K, V]) recordedBy() *History { return e.table.history.Load() }

func (e *entry[K, V]) label(n *node) (string, bool) {
	name := fmt.Sprintf("%s[%v]", e.table.name(), e.key)
	if n == &e.rank.node {
		return "presence of " + name, false
	}
	return name, true
}

func (e *entry[K, V]) restore(tx *transaction, c cell, value any) {
	old, _ := tx.read(c)
	tx.put(c, value)
	if c.base() == &e.rank.node {
		e.table.turnover.updateIn(tx, func(n uint64) uint64 { return n + 1 })
		return
	}
	switch was, is := as[holding[V]](old).present, as[holding[V]](value).present; {
	case is && !was:
		e.table.length.updateIn(tx, func(n int) int { return n + 1 })
	case was && !is:
		e.table.length.updateIn(tx, func(n int) int { return n - 1 })
	}
}

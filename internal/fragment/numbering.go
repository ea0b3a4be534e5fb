package fragment

import (
	"cmp"
	"slices"
	"sort"
)

// A stretch says that count nodes, which a source numbers from source on, are numbered from own on.
type stretch struct{ source, own, count uint32 }

// A layout numbers the nodes of a snapshot from one. All the pages that were given the snapshot in one form share it.
type layout struct {
	stretches []stretch // in the source's order
	nodes     uint32
}

// newLayout compares two numberings of one tree.
func newLayout(source, laid *Fragment, nodes uint32) layout {
	var all []stretch
	add := func(next stretch) {
		if n := len(all) - 1; n >= 0 && all[n].source+all[n].count == next.source && all[n].own+all[n].count == next.own {
			all[n].count += next.count
		} else {
			all = append(all, next)
		}
	}
	var walk func(source, laid *Fragment)
	walk = func(source, laid *Fragment) {
		if source.shape != nil {
			for i := range int32(source.shape.ids) {
				add(stretch{source.id(i), laid.id(i), 1})
			}
		}
		for i, child := range source.children() {
			walk(child, laid.children()[i])
		}
	}
	walk(source, laid)
	slices.SortFunc(all, func(a, b stretch) int { return cmp.Compare(a.source, b.source) })
	sorted := all
	all = all[:0]
	for _, s := range sorted {
		add(s)
	}
	return layout{slices.Clone(all), nodes}
}

// A Numbering says what one page calls the nodes of a source, from when it was sent a snapshot until it is sent another.
type Numbering struct {
	layout
	before uint32 // the page's last id before the snapshot's
	last   uint32 // the source's last id in the snapshot
	// later covers the nodes that have come since. Each stretch has twice the room of the one before, so there are few.
	later []stretch
	room  uint32 // of the last of those
	kept  int    // how many of them prune left
}

// run returns the page's id for a node of the source, and how many nodes from there on are numbered in a row on both sides.
func (n *Numbering) run(source uint32) (own, count uint32) {
	stretches, before := n.stretches, n.before
	if source > n.last {
		stretches, before = n.later, 0
	}
	i := indexIn(stretches, source)
	if i < 0 || source-stretches[i].source >= stretches[i].count {
		return 0, 0
	}
	s := stretches[i]
	return before + s.own + source - s.source, s.count - (source - s.source)
}

// indexIn returns the last stretch that starts at or before a node of the source, or -1.
func indexIn(stretches []stretch, source uint32) int {
	return sort.Search(len(stretches), func(i int) bool { return stretches[i].source > source }) - 1
}

// Own returns the page's id for a node of the source, or zero.
func (n *Numbering) Own(source uint32) uint32 {
	own, _ := n.run(source)
	return own
}

// Source returns the source's id for a node of the page, or zero.
func (n *Numbering) Source(own uint32) uint32 {
	stretches := n.later
	if own > n.before && own-n.before <= n.nodes {
		stretches, own = n.stretches, own-n.before
	}
	for _, s := range stretches {
		if own >= s.own && own-s.own < s.count {
			return s.source + own - s.own
		}
	}
	return 0
}

// extend gives ids of the page to the nodes that a change brings.
func (n *Numbering) extend(p *Page, c *Change) {
	if c.last < c.first {
		return
	}
	count := c.last - c.first + 1
	if p.source { // a source cannot keep room, since its own changes must bring only new ids
		n.later = append(n.later, stretch{c.first, p.last + 1, count})
		p.last += count
		return
	}
	if i := len(n.later) - 1; i >= 0 && n.later[i].count+count <= n.room {
		n.later[i].count += count
		return
	}
	n.room = max(count, 2*n.room, 16)
	n.later = append(n.later, stretch{c.first, p.last + 1, count})
	p.last += n.room
}

// prune drops the later stretches that have no node in a snapshot, once they may be most.
func (n *Numbering) prune(s *Snapshot) {
	if len(n.later) < 2*n.kept+64 {
		return
	}
	used := make([]bool, len(n.later))
	s.root.walk(func(f *Fragment) {
		for first, count := range f.Nodes() {
			for i := max(indexIn(n.later, first), 0); i < len(used) && n.later[i].source < first+uint32(count); i++ {
				used[i] = true
			}
		}
	})
	var kept []stretch
	for i, s := range n.later {
		if used[i] {
			kept = append(kept, s)
		}
	}
	n.later, n.kept = kept, len(kept)
}

// wornFrom bounds the ids that a client has to go through when a replica is removed, most of which may be long gone.
const wornFrom = 1 << 20

// Worn reports whether so many nodes have come since the snapshot that the page should be sent a new one.
func (n *Numbering) Worn() bool { return n.room > wornFrom+4*n.nodes }

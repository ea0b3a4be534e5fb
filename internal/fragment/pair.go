package fragment

import (
	"hash/maphash"
	"slices"
	"strings"
)

// A side is one of the two trees being compared.
type side struct {
	fragment *Fragment
	shape    *shape
	values   []string
	prints   []fingerprint
}

// A fingerprint sums up a node with its descendants. Fingerprints only guide
// the pairing: a collision costs bytes, never a wrong DOM.
type fingerprint struct {
	content, structure uint64
	// state covers the descendants that it would hurt to lose: controls, media,
	// child fragments, anything with an id. It is zero when there are none.
	state uint64
	key   key
	// Elements that differ in any of these are never paired, unless one has no target.
	essence string
	target  uint64
	// onlyBound says that nothing but its binding tells the control from others.
	onlyBound bool
}

// A key is a node's identity among its siblings, if it has one.
type key struct {
	child *Fragment
	id    string
}

var seed = maphash.MakeSeed()

func mix(h, v uint64) uint64 { return (h<<7|h>>57)*0x9e3779b97f4a7c15 + v }

func newSide(f *Fragment, nonce string, targets func(mark int) Target) side {
	s := side{fragment: f, shape: f.shape, values: f.shape.expand(f.values, nil)}
	s.prints = make([]fingerprint, len(s.shape.nodes))
	for i := len(s.prints) - 1; i >= 0; i-- {
		n, own := &s.shape.nodes[i], &s.prints[i]
		own.essence = s.shape.essence(int32(i), s.values, nonce)
		if targets != nil {
			own.target, own.onlyBound = s.targetOf(n, targets)
		}
		s.fingerprint(n, own)
		if n.parent != none {
			parent := &s.prints[n.parent]
			parent.content, parent.structure = mix(parent.content, own.content), mix(parent.structure, own.structure)
			parent.state += own.state
		}
	}
	return s
}

// fingerprint adds a node's own part to what its children gave.
func (s *side) fingerprint(n *node, own *fingerprint) {
	tag := maphash.String(seed, n.tag) + uint64(n.kind)
	own.content, own.structure = mix(own.content, tag), mix(own.structure, tag)
	if n.kind == holeNode {
		own.key.child = s.fragment.children()[n.value]
		own.content = maphash.Comparable(seed, own.key.child)
		own.state = own.content
		return
	}
	for blank := n.value; blank < n.value+n.count; blank++ {
		own.content = mix(own.content, maphash.String(seed, s.values[blank])+uint64(len(s.shape.names[blank])))
	}
	if n.kind != elementNode {
		return
	}
	if !n.host { // a host's identity is its component's
		own.key.id = s.attribute(n, "id")
	}
	if n.tag == "template" && n.previous == none && s.attribute(n, "shadowrootmode") != "" {
		own.key.id = " shadow"
	}
	own.content += own.target
	if own.key.id != "" || own.target != 0 || n.traits&(stateful|fixed) != 0 || n.opaque || strings.Contains(n.tag, "-") {
		own.state += mix(tag, maphash.String(seed, own.key.id+" "+s.attribute(n, "name")+" "+s.attribute(n, "type")+own.essence)+own.target)
	}
}

func (s *side) attribute(n *node, name string) string {
	value, _ := s.shape.attribute(n, s.values, name)
	return value
}

// A pairing decides which old sibling becomes which new one.
type pairing struct {
	old, new   *side
	olds, news []int32
	from       []int32 // by new sibling: its place among the old, or none
	taken      []bool  // by old sibling
}

// alignLimit bounds the table that align fills.
const alignLimit = 1 << 14

// pair returns, for each new sibling, the place of the old one it continues, or
// none. Keys decide first. Between the keyed siblings that stay in order, the
// rest are aligned by likeness. What is left and holds state may still move.
func pair(old, next *side, olds, news []int32) []int32 {
	p := pairing{old, next, olds, news, slices.Repeat([]int32{none}, len(news)), make([]bool, len(olds))}
	if len(olds) == 1 && len(news) == 1 {
		p.joinIfAlike(0, 0)
		return p.from
	}
	p.joinUnique(func(f *fingerprint) (any, bool) { return f.key, f.key != key{} })
	if len(olds)*len(news) > alignLimit {
		p.joinUnique(func(f *fingerprint) (any, bool) { return f.content, true })
	}
	oldStart, newStart := 0, 0
	for i, stays := range staying(p.from) {
		if stays {
			p.align(oldStart, int(p.from[i]), newStart, i)
			oldStart, newStart = int(p.from[i])+1, i+1
		}
	}
	p.align(oldStart, len(olds), newStart, len(news))
	p.joinUnique(func(f *fingerprint) (any, bool) { return f.state, f.state != 0 })
	return p.from
}

// joinUnique pairs the free siblings that alone have some property on both sides.
func (p *pairing) joinUnique(property func(*fingerprint) (any, bool)) {
	const many = -2
	var places map[any][2]int
	for o, index := range p.olds {
		if value, has := property(&p.old.prints[index]); has && !p.taken[o] {
			if places == nil {
				places = map[any][2]int{}
			}
			if _, seen := places[value]; seen {
				o = many
			}
			places[value] = [2]int{o, none}
		}
	}
	if places == nil {
		return
	}
	for n, index := range p.news {
		if value, has := property(&p.new.prints[index]); has && p.from[n] == none {
			if place, seen := places[value]; seen {
				if place[1] != none {
					n = many
				}
				places[value] = [2]int{place[0], n}
			}
		}
	}
	for _, place := range places {
		if place[0] >= 0 && place[1] >= 0 {
			p.joinIfAlike(place[0], place[1])
		}
	}
}

func (p *pairing) joinIfAlike(o, n int) bool {
	alike := p.likeness(o, n) > 0
	if alike {
		p.from[n], p.taken[o] = int32(o), true
	}
	return alike
}

// likeness is zero for siblings that cannot be paired, and grows with how much
// pairing them would preserve.
func (p *pairing) likeness(o, n int) int32 {
	a, b := &p.old.shape.nodes[p.olds[o]], &p.new.shape.nodes[p.news[n]]
	x, y := &p.old.prints[p.olds[o]], &p.new.prints[p.news[n]]
	if p.taken[o] || p.from[n] != none || x.key != y.key || x.essence != y.essence || x.onlyBound != y.onlyBound ||
		x.target != y.target && x.target != 0 && y.target != 0 ||
		a.kind != b.kind || a.tag != b.tag || a.space != b.space || a.opaque != b.opaque || a.host != b.host {
		return 0
	}
	score := int32(1)
	if x.content == y.content {
		score += 2
	}
	if a.kind != elementNode {
		return score
	}
	same := func(name string) bool { return p.old.attribute(a, name) == p.new.attribute(b, name) }
	// What was typed into one field must not turn up in another.
	if a.traits&stateful != 0 && !same("name") {
		return 0
	}
	for weight, alike := range [...]bool{
		same(eventsAttribute), same("class"), x.structure == y.structure, x.content == y.content,
		x.state != 0 && y.state != 0, x.state != 0 && x.state == y.state,
	} {
		if alike {
			score += 2 << weight
		}
	}
	return score
}

// align pairs two stretches of siblings in order, for the greatest total likeness.
func (p *pairing) align(o, oldEnd, n, newEnd int) {
	identical := func(o, n int) bool {
		return p.old.prints[p.olds[o]].content == p.new.prints[p.news[n]].content && p.joinIfAlike(o, n)
	}
	for o < oldEnd && n < newEnd && identical(o, n) {
		o, n = o+1, n+1
	}
	for o < oldEnd && n < newEnd && identical(oldEnd-1, newEnd-1) {
		oldEnd, newEnd = oldEnd-1, newEnd-1
	}
	rows, columns := oldEnd-o, newEnd-n
	if rows == 0 || columns == 0 {
		return
	}
	if rows*columns > alignLimit {
		for i := range min(rows, columns) {
			p.joinIfAlike(o+i, n+i)
		}
		return
	}
	// best[i*width+j] is the best total for the siblings from o+i and n+j on.
	width := columns + 1
	best := make([]int32, (rows+1)*width)
	for i := rows - 1; i >= 0; i-- {
		for j := columns - 1; j >= 0; j-- {
			at := i*width + j
			best[at] = max(best[at+width], best[at+1], best[at+width+1]+p.likeness(o+i, n+j))
		}
	}
	for i, j := 0, 0; i < rows && j < columns; {
		at := i*width + j
		switch {
		case best[at] == best[at+width+1]+p.likeness(o+i, n+j) && p.joinIfAlike(o+i, n+j):
			i, j = i+1, j+1
		case best[at] == best[at+width]:
			i++
		default:
			j++
		}
	}
}

package fragment

import (
	"iter"
	"slices"
)

// A Fragment is a part of a page that is rendered on its own: a tree with a
// child fragment in each hole, a list of child fragments, or a [Replica]. It has
// no element of its own. The zero Fragment is empty.
//
// A copy of a Fragment goes on answering [Fragment.Marks] as of the time it was made.
type Fragment struct {
	shape  *shape // nil for a list or a replica
	values values
	parent *Fragment
	links  *links
	// base is the id of the first node, the others following it unless links
	// lists them. It is zero while the client does not have the nodes.
	base  uint32
	index int32 // among the parent's children
}

// links is what a plain row does without. It is replaced, never changed.
type links struct {
	children []*Fragment
	ids      []uint32
	replica  *Replica
}

func (f *Fragment) children() []*Fragment {
	if f.links == nil {
		return nil
	}
	return f.links.children
}

// sent is the base of a fragment whose ids are listed, or that has none.
const sent = ^uint32(0)

func (f *Fragment) id(ordinal int32) uint32 {
	if f.base == sent {
		return f.links.ids[ordinal]
	}
	return f.base + uint32(ordinal)
}

func (f *Fragment) adopt(children []*Fragment) {
	for i, child := range children {
		child.parent, child.index = f, int32(i)
	}
	if len(children) > 0 || f.links != nil {
		f.links = &links{children: children}
	}
}

func (f *Fragment) walk(visit func(*Fragment)) {
	visit(f)
	for _, child := range f.children() {
		child.walk(visit)
	}
}

func (f *Fragment) holds(child *Fragment) bool {
	children := f.children()
	return int(child.index) < len(children) && children[child.index] == child
}

// number gives the nodes their ids. It does not keep the slice.
func (f *Fragment) number(ids []uint32) {
	children := f.children()
	f.base, f.links = sent, nil
	if len(ids) > 0 && isRun(ids) {
		f.base, ids = ids[0], nil
	}
	if len(ids) > 0 || len(children) > 0 {
		f.links = &links{children: children, ids: slices.Clone(ids)}
	}
}

// Unnumber takes it that the client has none of the fragment's nodes after all.
func (f *Fragment) Unnumber() {
	f.walk(func(f *Fragment) {
		if f.base = 0; f.replica() != nil {
			f.replica().numbering = nil
		}
	})
}

func isRun(ids []uint32) bool {
	for i, id := range ids {
		if id != ids[0]+uint32(i) {
			return false
		}
	}
	return true
}

// Index is the fragment's place among its parent's children.
func (f *Fragment) Index() int { return int(f.index) }

// Nodes yields the ids of the fragment's own nodes, as the first id and the
// length of each unbroken run. The first run starts at its first node.
func (f *Fragment) Nodes() iter.Seq2[uint32, int] {
	return func(yield func(uint32, int) bool) {
		if f.base == 0 || f.shape == nil || f.shape.ids == 0 {
			return
		}
		if f.base != sent {
			yield(f.base, f.shape.ids)
			return
		}
		for ids := f.links.ids; len(ids) > 0; {
			n := 1
			for n < len(ids) && ids[n] == ids[0]+uint32(n) {
				n++
			}
			if !yield(ids[0], n) {
				return
			}
			ids = ids[n:]
		}
	}
}

// Marks returns the numbers of the marks on a node, in the order of its data-on
// attribute, and whether the node is one of the fragment's own.
func (f *Fragment) Marks(id uint32) ([]int, bool) {
	if f.base == 0 || f.shape == nil || f.shape.ids == 0 {
		return nil, false
	}
	ordinal := int64(id) - int64(f.base)
	if f.base == sent {
		ordinal = int64(slices.Index(f.links.ids, id))
	}
	if ordinal < 0 || ordinal >= int64(f.shape.ids) {
		return nil, false
	}
	i := ordinal
	for int64(f.shape.nodes[i].ordinal) != ordinal {
		i++
	}
	n := &f.shape.nodes[i]
	return f.shape.marks[n.mark : n.mark+n.marks], true
}

// tops appends the ids of the fragment's outermost nodes.
func (f *Fragment) tops(dst []uint32) []uint32 {
	if r := f.replica(); r != nil {
		for _, id := range r.tops {
			dst = append(dst, r.numbering.Own(id))
		}
	}
	if f.shape == nil {
		for _, child := range f.children() {
			dst = child.tops(dst)
		}
		return dst
	}
	for i := 0; i < len(f.shape.nodes); i = int(f.shape.nodes[i].end) {
		if n := &f.shape.nodes[i]; n.kind == holeNode {
			dst = f.links.children[n.value].tops(dst)
		} else {
			dst = append(dst, f.id(n.ordinal))
		}
	}
	return dst
}

// An anchor is a place in the DOM: after the node with that id or, when
// negative, first in the node with the opposite id. Zero is nowhere or, in a source, where its root begins.
type anchor int

// end is the place after the fragment's last node, or zero if it has none.
func (f *Fragment) end() anchor {
	if f.shape == nil {
		if r := f.replica(); r != nil && len(r.tops) > 0 {
			return anchor(r.numbering.Own(r.tops[len(r.tops)-1]))
		}
		return endOf(f.children())
	}
	last := int32(len(f.shape.nodes) - 1)
	for last != none && f.shape.nodes[last].parent != none {
		last = f.shape.nodes[last].parent
	}
	return f.endAt(last)
}

func endOf(fragments []*Fragment) anchor {
	for _, f := range slices.Backward(fragments) {
		if at := f.end(); at != 0 {
			return at
		}
	}
	return 0
}

// endAt is the place after node i or, if that is an empty hole, after the
// nearest sibling before it.
func (f *Fragment) endAt(i int32) anchor {
	for ; i != none; i = f.shape.nodes[i].previous {
		n := &f.shape.nodes[i]
		if n.kind != holeNode {
			return anchor(f.id(n.ordinal))
		}
		if at := f.links.children[n.value].end(); at != 0 {
			return at
		}
	}
	return 0
}

// start is the place where the fragment's first node belongs.
func (f *Fragment) start() anchor {
	parent := f.parent
	if parent == nil {
		return 0
	}
	if parent.shape == nil {
		if at := endOf(parent.children()[:f.index]); at != 0 {
			return at
		}
		return parent.start()
	}
	n := &parent.shape.nodes[parent.shape.holes[f.index].node]
	if at := parent.endAt(n.previous); at != 0 {
		return at
	}
	if n.parent != none {
		return -anchor(parent.id(parent.shape.nodes[n.parent].ordinal))
	}
	return parent.start()
}

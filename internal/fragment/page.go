package fragment

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/wirelet/wirelet/internal/wire"
)

// A Page numbers the nodes of one client's DOM, and records the patch that
// keeps that DOM equal to its fragments. The zero Page is ready. A Page and
// its fragments belong to one goroutine at a time.
//
// A root is a fragment with no parent. The client gets it by [Page.AppendHTML]
// or [Page.Send]; until then, changes to it record nothing. From then on its
// outermost nodes must stay the same elements.
type Page struct {
	// Nonce is the page's own. A patch vouches for an element that has it, and for no other.
	Nonce string

	last      uint32
	source    bool // see source.go
	templates *templates
	*recording
}

// A recording is a patch in the making. Pages borrow one, so an idle page holds no buffer.
type recording struct {
	ops     []byte
	removed []run
	// For a source: what is left out of ops, and whether a replica's nodes have come, gone or moved.
	numbers  []number
	reshaped bool
	// An insert or a move that is last in ops takes more nodes at its end.
	open struct {
		op       wire.Op
		at       anchor
		next     uint32
		length   int
		template *template
		blanks   []int
	}
	before, after []string
	ids           []uint32
	structure     []byte
	kinds         []byte // of the inputs in structure
	picked        []string
	blanks        []int
}

type run struct{ first, count uint32 }

var recordings = sync.Pool{New: func() any { return new(recording) }}

func (p *Page) record() {
	if p.recording == nil {
		p.recording = recordings.Get().(*recording)
	}
}

// NextNode is the id that the next new node gets. Ids only grow.
func (p *Page) NextNode() uint32 { return p.last + 1 }

// Update makes f hold tree, with one child for each of its holes, in document
// order. It keeps the slice. A child that f held before keeps its nodes.
func (p *Page) Update(f *Fragment, tree Tree, children []*Fragment) {
	old := *f
	if old.shape == tree.shape && slices.Equal(old.children(), children) && !tree.retargeted() {
		f.values = tree.values
		if f.base == 0 || old.values == tree.values || p.changeValues(&old, f) {
			return
		}
	}
	f.shape, f.values = tree.shape, tree.values
	f.adopt(children)
	switch {
	case old.base == 0:
	case old.shape == nil && old.links == nil:
		p.record()
		p.send(f, f.start())
	default:
		p.record()
		p.diff(old, f, tree.Targets)
	}
}

// Arrange makes f a list of rows, with the fewest moves. It keeps the slice.
// A new row must be empty; update it afterwards.
func (p *Page) Arrange(f *Fragment, rows []*Fragment) {
	old := f.children()
	if f.base == 0 {
		f.adopt(rows)
		return
	}
	p.record()
	from := make([]int32, len(rows))
	for i, row := range rows {
		from[i] = none
		if f.holds(row) {
			from[i] = row.index
		}
	}
	f.adopt(rows)
	for _, row := range old {
		if !f.holds(row) {
			p.remove(row)
		}
	}
	for i, stays := range staying(from) {
		switch row := rows[i]; {
		case from[i] == none:
			row.base = sent
		case !stays:
			p.place(row, row.start())
		}
	}
}

// Send records the whole of f afresh, for the client to merge with what it
// has. target is the id of f's first node as the client knows it or, for a root
// that has never been sent, minus its place on the page, counted from one.
func (p *Page) Send(f *Fragment, target int) {
	p.record()
	p.remove(f)
	p.last++
	holder := int(p.last)
	p.ops = wire.AppendOp(p.ops, wire.OpHold, holder)
	p.send(f, anchor(-holder))
	p.ops = wire.AppendOp(p.ops, wire.OpMerge, holder, target)
}

// Replace records the whole of f afresh, in place of the nodes that it has. Unlike Send, a source can do it.
func (p *Page) Replace(f *Fragment) {
	p.record()
	p.remove(f)
	p.send(f, f.start())
}

// Remove takes a root's nodes from the client.
func (p *Page) Remove(root *Fragment) {
	p.record()
	p.remove(root)
}

// AppendPatch appends the operations recorded since the last call, each value
// led by a comma, as docs/reference/protocol.md describes them.
func (p *Page) AppendPatch(dst []byte) []byte {
	r := p.recording
	if r == nil {
		return dst
	}
	dst = append(dst, r.ops...)
	// Removals go last, so that no operation names a node that has gone.
	if len(r.removed) > 0 {
		dst = append(wire.AppendOp(dst, wire.OpRemove), ",["...)
		for _, gone := range joined(r.removed) {
			dst = strconv.AppendUint(dst, uint64(gone.first), 10)
			dst = append(wire.AppendInt(dst, int(gone.count)), ',')
		}
		dst[len(dst)-1] = ']'
	}
	p.stopRecording()
	return dst
}

func (p *Page) stopRecording() {
	r := p.recording
	p.recording = nil
	r.ops, r.removed, r.numbers, r.reshaped, r.open.op, r.open.template = r.ops[:0], r.removed[:0], r.numbers[:0], false, 0, nil
	r.before, r.after, r.picked = emptied(r.before), emptied(r.after), emptied(r.picked)
	recordings.Put(r)
}

// joined sorts runs, and makes one of those that touch. It reuses their storage.
func joined(runs []run) []run {
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.first, b.first) })
	all := runs[:0]
	for _, next := range runs {
		if n := len(all) - 1; n >= 0 && next.first <= all[n].first+all[n].count {
			all[n].count = max(all[n].count, next.first+next.count-all[n].first)
		} else {
			all = append(all, next)
		}
	}
	return all
}

// begin records the code of an operation, and the node or anchor that is its first argument.
func (p *Page) begin(op wire.Op, node int) {
	p.ops = append(wire.AppendOp(p.ops, op), ',')
	p.write(node, false)
}

// remove takes the nodes of f and of its descendants from the client.
func (p *Page) remove(f *Fragment) {
	for first, count := range f.Nodes() {
		p.removed = append(p.removed, run{first, uint32(count)})
	}
	if r := f.replica(); r != nil {
		p.removeReplica(r)
	}
	f.base = 0
	for _, child := range f.children() {
		p.remove(child)
	}
}

// place puts the nodes of f at a place, moving those the client has and sending
// the rest. It returns the place after them.
func (p *Page) place(f *Fragment, at anchor) anchor {
	if f.base == 0 {
		return p.send(f, at)
	}
	for _, id := range f.tops(nil) {
		at = p.move(id, at)
	}
	return at
}

func (p *Page) move(id uint32, at anchor) anchor {
	if !p.reopen(wire.OpMove, at) {
		p.begin(wire.OpMove, int(at))
		p.ops = append(p.ops, ",["...)
	}
	p.write(int(id), false)
	return p.leaveOpen(wire.OpMove, id)
}

// reopen prepares the last operation for one more node, if that is the same
// kind of operation and ends at the place.
func (p *Page) reopen(op wire.Op, at anchor) bool {
	if p.open.op != op || p.open.at != at || p.open.length != len(p.ops) || p.open.next != p.last+1 {
		return false
	}
	p.ops[len(p.ops)-1] = ','
	return true
}

func (p *Page) leaveOpen(op wire.Op, id uint32) anchor {
	p.ops = append(p.ops, ']')
	p.open.op, p.open.at, p.open.length, p.open.next = op, anchor(id), len(p.ops), p.last+1
	return anchor(id)
}

// staying marks the longest run of old places that is still in order; moving
// the others is the fewest moves. A new entry is none.
func staying(from []int32) []bool {
	stays := make([]bool, len(from))
	before := make([]int32, len(from))
	tails := make([]int32, 0, len(from)) // tails[n] ends the best run of length n+1
	for i, place := range from {
		if place == none {
			continue
		}
		n := len(tails)
		if n > 0 && from[tails[n-1]] > place {
			n, _ = slices.BinarySearchFunc(tails, place, func(tail, place int32) int { return cmp.Compare(from[tail], place) })
		}
		before[i] = none
		if n > 0 {
			before[i] = tails[n-1]
		}
		tails = tails[:max(len(tails), n+1)]
		tails[n] = int32(i)
	}
	if len(tails) > 0 {
		for i := tails[len(tails)-1]; i != none; i = before[i] {
			stays[i] = true
		}
	}
	return stays
}

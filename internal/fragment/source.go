package fragment

import (
	"slices"
	"strconv"
	"sync"
)

// A source is a Page with no client of its own. Its root is shown on other pages, each by a
// [Replica]. Those pages number nodes and templates in their own way, so a source records
// its operations with those numbers left out, and each page writes its own into the gaps.

// A Change is one patch of a source. It is immutable.
type Change struct {
	ops         []byte
	numbers     []number
	removed     []run
	first, last uint32   // the ids that it gives out
	tops        []uint32 // the root's outermost nodes afterwards, if reshapes
	reshapes    bool     // nodes come, go or move
}

// A number is one that is left out of a source's operations.
type number struct {
	at       int32
	value    int32 // a node, an anchor or a template
	template bool
}

// Bytes is about the memory that the change holds.
func (c *Change) Bytes() int {
	return 128 + len(c.ops) + 12*len(c.numbers) + 8*len(c.removed) + 4*len(c.tops)
}

// write appends a number to the operations.
func (p *Page) write(value int, template bool) {
	if p.source {
		p.numbers = append(p.numbers, number{int32(len(p.ops)), int32(value), template})
	} else {
		p.ops = strconv.AppendInt(p.ops, int64(value), 10)
	}
}

// BecomeSource makes p a source, and numbers the nodes of its root from one. Called again, it
// starts the numbers anew, after which no replica can follow until it has been sent whole.
func (p *Page) BecomeSource(root *Fragment) {
	p.source, p.last, p.templates = true, 0, nil
	w := writer{Page: p}
	w.fragment(root)
}

// TakeChange returns what a source has recorded since the last call, or nil. first is what NextNode was then.
func (p *Page) TakeChange(root *Fragment, first uint32) *Change {
	r := p.recording
	if r == nil {
		return nil
	}
	defer p.stopRecording()
	if len(r.ops)+len(r.removed) == 0 {
		return nil
	}
	c := &Change{ops: slices.Clone(r.ops), numbers: slices.Clone(r.numbers), removed: slices.Clone(joined(r.removed)), first: first, last: p.last}
	if c.reshapes = r.open.op != 0 || len(r.removed) > 0 || r.reshaped; c.reshapes {
		c.tops = root.tops(nil)
	}
	return c
}

// A Snapshot is a source's root between two changes. It is safe for concurrent use. The zero Snapshot is empty.
type Snapshot struct {
	root Fragment
	tops []uint32
	last uint32 // the last id that had been given out

	html struct {
		sync.Once
		layout
		writer
	}
	whole struct {
		sync.Once
		layout
		*Change
	}
}

// Snapshot copies a source's root. Its later changes rely on no template from before, which a new replica would lack.
func (p *Page) Snapshot(root *Fragment) *Snapshot {
	s := &Snapshot{tops: root.tops(nil), last: p.last}
	root.copyTo(&s.root, nil)
	p.templates = nil
	return s
}

// copyTo makes to a deep copy of f, with the content of each replica in its place. If as is set, it renumbers the nodes.
func (f *Fragment) copyTo(to *Fragment, as *Numbering) {
	if r := f.replica(); r != nil {
		r.shown.root.copyTo(to, r.numbering)
		return
	}
	to.shape, to.values, to.base = f.shape, f.values, f.base
	if f.links != nil {
		copies, children := make([]Fragment, len(f.links.children)), make([]*Fragment, len(f.links.children))
		for i, child := range f.links.children {
			child.copyTo(&copies[i], as)
			children[i], copies[i].parent, copies[i].index = &copies[i], to, int32(i)
		}
		to.links = &links{children: children, ids: f.links.ids}
	}
	if as != nil && f.shape != nil {
		ids := make([]uint32, f.shape.ids)
		for i := range ids {
			ids[i] = as.Own(f.id(int32(i)))
		}
		to.number(ids)
	}
}

// lay has give number a copy of the snapshot from one, and says which of the source's nodes got which number.
func (s *Snapshot) lay(p *Page, give func(*Fragment)) layout {
	var laid Fragment
	s.root.copyTo(&laid, nil)
	laid.walk(func(f *Fragment) { f.base = 0 })
	give(&laid)
	return newLayout(&s.root, &laid, p.last)
}

// asHTML returns the writer that has written the snapshot, with the nodes numbered as a parser meets them.
func (s *Snapshot) asHTML() (*writer, layout) {
	h := &s.html
	h.Do(func() {
		h.Page = new(Page)
		h.layout = s.lay(h.Page, h.fragment)
		h.levels = nil
	})
	return &h.writer, h.layout
}

// asChange returns the change that inserts the whole snapshot.
func (s *Snapshot) asChange() (*Change, layout) {
	w := &s.whole
	w.Do(func() {
		p := &Page{source: true}
		p.record()
		w.layout = s.lay(p, func(f *Fragment) { p.send(f, 0) })
		w.Change = &Change{ops: slices.Clone(p.ops), numbers: slices.Clone(p.numbers)}
		p.stopRecording()
	})
	return w.Change, w.layout
}

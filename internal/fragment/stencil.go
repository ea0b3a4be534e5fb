package fragment

import "sync"

// A stencil is the markup of a shape's sample, with the place of each value in
// it. A fragment of that shape is written by copying it around the few values
// that differ, which is what keeps the first HTML of a long list cheap.
type stencil struct {
	once   sync.Once
	markup []byte // nil if the shape has none
	cuts   []cut  // by blank
	// Writing the sample takes a checksum c to c*scale + sum.
	sum, scale uint32
	counts     int32
}

type cut struct {
	start, end int32
	// For a text that the checksum covers: its length, which of the counts that is, and what one more code unit adds.
	length, count int32
	weight        uint32
}

// cut makes the stencil, unless what is written for a node can depend on its neighbours or its value.
func (st *stencil) cut(s *shape) {
	for i := range s.nodes {
		n := &s.nodes[i]
		plainText := n.kind == textNode && n.parent != none
		if n.kind != elementNode && !plainText || n.traits&(rawText|dropsNewline) != 0 {
			return
		}
	}
	st.cuts = make([]cut, len(s.sample))
	w := writer{Page: new(Page), cuts: st.cuts}
	w.nodes(&Fragment{shape: s})
	for blank := 1; blank < len(st.cuts); blank++ {
		if st.cuts[blank].start < st.cuts[blank-1].end {
			return
		}
	}
	if len(w.splits) > 0 {
		return
	}
	// Every count multiplies those before it by the checksum's base.
	st.scale = 1
	for count, blank := w.counts, len(st.cuts)-1; count > 0; count-- {
		for ; blank >= 0 && (st.cuts[blank].count == 0 || st.cuts[blank].count == count); blank-- {
			if st.cuts[blank].count == count {
				st.cuts[blank].weight = st.scale
			}
		}
		st.scale *= sumBase
	}
	st.markup, st.sum, st.counts = w.out, w.sum, w.counts
}

// stamp writes a fragment from its shape's stencil, and reports whether there is one.
func (w *writer) stamp(f *Fragment) bool {
	st := &f.shape.stencil
	if st.once.Do(func() { st.cut(f.shape) }); st.markup == nil {
		return false
	}
	w.sum, w.counts = w.sum*st.scale+st.sum, w.counts+st.counts
	var from int32
	for blank, value := range f.values.all() {
		c := &st.cuts[blank]
		w.out, from = appendEscaped(append(w.out, st.markup[from:c.start]...), value), c.end
		if c.weight != 0 {
			w.sum += c.weight * uint32(int32(textLength(value))-c.length)
		}
	}
	w.out = append(w.out, st.markup[from:]...)
	f.base, f.links = w.last+1, nil
	w.last += uint32(f.shape.ids)
	w.lastText, w.fresh = [2]int{}, false
	return true
}

package fragment

import "slices"

// A writer serialises a root, and numbers its nodes as the client will.
type writer struct {
	*Page
	out []byte
	// sum covers the tree's structure, so the client can tell whether its parser built the same.
	sum uint32
	// splits lists the id and length of each text that a parser will join to the next.
	splits   []int
	lastText [2]int // id and length, if text was written last
	fresh    bool   // just inside an element that drops a leading newline
	levels   []level
	depth    int
	counts   int32 // how many numbers have gone into sum
	// While a stencil is made, cuts takes the place of each value.
	cuts []cut
}

// A level is the storage for one depth of fragments.
type level struct {
	values []string
	ids    []uint32
}

// AppendHTML appends the markup of a root whose first node is an element, and
// takes it that the client has it from now on. The element gains a data-live-root
// attribute, with which the client numbers the nodes, and then extra, as it is.
func (p *Page) AppendHTML(dst []byte, root *Fragment, extra string) []byte {
	w, first := writer{Page: p, out: dst}, p.NextNode()
	tag := root.shape.nodes[0].tag
	w.fragment(root)
	if root.shape.nodes[0].end == int32(len(root.shape.nodes)) && tag != "template" {
		// Should the page around it make a parser end the element early, this
		// shows the client how far its content strayed.
		w.out = slices.Insert(w.out, len(w.out)-len("</>")-len(tag), []byte("<!--/-->")...)
	}
	return slices.Insert(w.out, len(dst)+len("<")+len(tag), append(w.receipt(first), extra...)...)
}

// AppendStatic appends the markup of a root that no client will follow.
func AppendStatic(dst []byte, root *Fragment) []byte {
	w := writer{Page: new(Page), out: dst}
	w.fragment(root)
	return w.out
}

func (w *writer) fragment(f *Fragment) {
	switch {
	case f.replica() != nil:
		w.replica(f)
	case f.shape == nil:
		f.number(nil)
		for _, child := range f.children() {
			w.fragment(child)
		}
	case f.shape.ids == 0 || !w.stamp(f):
		w.nodes(f)
	}
}

func (w *writer) nodes(f *Fragment) {
	if w.depth == len(w.levels) {
		w.levels = append(w.levels, level{})
	}
	l := w.levels[w.depth]
	l.values, l.ids = f.shape.expand(f.values, l.values), slices.Grow(l.ids[:0], f.shape.ids)[:f.shape.ids]
	w.levels[w.depth] = l
	w.depth++
	w.siblings(f, &l, 0, int32(len(f.shape.nodes)))
	w.depth--
	f.number(l.ids)
}

func (w *writer) siblings(f *Fragment, l *level, i, end int32) {
	for ; i < end; i = f.shape.nodes[i].end {
		n := &f.shape.nodes[i]
		if n.kind == holeNode {
			w.fragment(f.children()[n.value])
			continue
		}
		if n.ordinal != none {
			w.last++
			l.ids[n.ordinal] = w.last
		}
		switch n.kind {
		case textNode:
			w.text(n, l.values[n.value])
		case commentNode:
			w.out = append(append(append(w.out, "<!--"...), l.values[n.value]...), "-->"...)
			w.count(n, 0)
			w.lastText, w.fresh = [2]int{}, false
		default:
			w.element(f, l, i)
		}
	}
}

const sumBase = 31

// count adds to the checksum as static/js/src/nodes.js does.
func (w *writer) count(n *node, value int) {
	if n.ordinal != none {
		w.sum = w.sum*sumBase + uint32(value) + 1
		w.counts++
	}
}

func (w *writer) text(n *node, value string) {
	if w.fresh && value[0] == '\n' {
		w.out = append(w.out, '\n')
	}
	if n.traits&rawText != 0 {
		w.out = append(w.out, value...)
	} else {
		w.value(n.value, value)
	}
	length := textLength(value)
	if w.count(n, length); w.cuts != nil && n.ordinal != none {
		w.cuts[n.value].length, w.cuts[n.value].count = int32(length), w.counts
	}
	if w.lastText[0] != 0 && n.ordinal != none {
		w.splits = append(w.splits, w.lastText[:]...)
	}
	w.lastText, w.fresh = [2]int{int(w.last), length}, false
}

func (w *writer) element(f *Fragment, l *level, i int32) {
	n := &f.shape.nodes[i]
	w.out = append(append(w.out, '<'), n.tag...)
	for blank := n.value; blank < n.value+n.count; blank++ {
		w.out = append(append(append(w.out, ' '), f.shape.names[blank]...), `="`...)
		w.value(blank, l.values[blank])
		w.out = append(w.out, '"')
	}
	w.out = append(w.out, '>')
	w.count(n, int(n.tag[0])+textLength(n.tag))
	w.lastText, w.fresh = [2]int{}, n.traits&dropsNewline != 0
	if n.traits&void == 0 {
		w.siblings(f, l, i+1, n.end)
		w.out = append(append(append(w.out, "</"...), n.tag...), '>')
	}
	w.count(n, -1)
	w.lastText, w.fresh = [2]int{}, false
}

func (w *writer) value(blank int32, value string) {
	start := len(w.out)
	if w.out = appendEscaped(w.out, value); w.cuts != nil {
		w.cuts[blank] = cut{start: int32(start), end: int32(len(w.out))}
	}
}

var escapes = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&#34;", '\r': "&#13;"}

func appendEscaped(dst []byte, s string) []byte {
	start := 0
	for i := range len(s) {
		if escape := escapes[s[i]]; escape != "" {
			dst = append(append(dst, s[start:i]...), escape...)
			start = i + 1
		}
	}
	return append(dst, s[start:]...)
}

package fragment

import (
	"slices"
	"strconv"
)

// A link can bring a client new nodes as HTML, to put among those that it has. These
// functions keep a Page in step with what the client does by itself.

// AppendTemplate is like [Page.AppendHTML] for any fragment. It writes it inside
// a template element, whose id it returns, and which is no node of any fragment.
func (p *Page) AppendTemplate(dst []byte, f *Fragment) (_ []byte, id uint32) {
	const tag = "template"
	p.last++
	w, id, wrapper := writer{Page: p, out: append(dst, "<"+tag+">"...)}, p.last, &node{}
	w.count(wrapper, int(tag[0])+len(tag))
	w.fragment(f)
	w.count(wrapper, -1)
	return slices.Insert(append(w.out, "</"+tag+">"...), len(dst)+len("<"+tag), w.receipt(id)...), id
}

// receipt is the attribute with which the client numbers what has been written.
func (w *writer) receipt(first uint32) []byte {
	attribute := strconv.AppendUint([]byte(` data-live-root="`), uint64(first), 10)
	for _, n := range append([]int{int(w.sum)}, w.splits...) {
		attribute = strconv.AppendInt(append(attribute, ' '), int64(n), 10)
	}
	return append(attribute, '"')
}

// FitsTemplate reports whether markup for this place is parsed the same in a template element.
func (c Context) FitsTemplate() bool { return c.holdsHTML() && c.open&openSelect == 0 }

// Replace gives next the place that f has in its parent, and records nothing.
func (f *Fragment) Replace(next *Fragment) {
	parent := f.parent
	children := slices.Clone(parent.children())
	children[f.index] = next
	parent.links = &links{children: children, ids: parent.links.ids}
	next.parent, next.index, f.parent = parent, f.index, nil
}

// PutBack moves the nodes of a fragment that has a parent to where they belong.
func (p *Page) PutBack(f *Fragment) {
	p.record()
	p.place(f, f.start())
}

// PutAfter moves the nodes of a root to just after those of another.
func (p *Page) PutAfter(root, other *Fragment) {
	p.record()
	p.place(root, other.end())
}

package mirror

import (
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// Graft makes the DOM show the page of a link that is part of the same session, around the
// persistent components that stay. It reports false if the page does not fit, and so needs a full load.
func (d *DOM) Graft(page *html.Node, stays []wire.Stay) bool {
	var roots []*html.Node
	for _, n := range slices.Collect(page.Descendants()) {
		if _, is := Attribute(n, "data-live-page"); is {
			n.Parent.RemoveChild(n)
		} else if _, is := Attribute(n, "data-live-root"); is {
			roots = append(roots, n)
		}
	}
	for _, root := range roots {
		d.hydrate(root)
	}
	if len(d.Broken) > 0 || slices.ContainsFunc(stays, func(s wire.Stay) bool { return d.nodes[int(s.Host)] == nil }) {
		return false
	}
	// What leaves keeps a parent, since patches that are on their way may still name it.
	left := &html.Node{Type: html.DocumentNode}
	moveChildren(d.Document, left, nil)
	moveChildren(page, d.Document, nil)
	for _, s := range stays {
		place, host := d.nodes[int(s.Place)], d.nodes[int(s.Host)]
		host.Parent.RemoveChild(host)
		place.Parent.InsertBefore(host, place.NextSibling)
		place.Type, place.Data, place.DataAtom = html.CommentNode, "", 0 // the server removes it
		if i := slices.Index(roots, place); i >= 0 {
			roots[i] = host
		}
		for _, slot := range s.Slots {
			holder, first, last := d.take(slot[0]), d.nodes[int(slot[1])], d.nodes[int(slot[2])]
			holder.Parent.RemoveChild(holder)
			if roots = slices.DeleteFunc(roots, func(n *html.Node) bool { return n == holder }); first == nil {
				continue
			}
			for old := first.NextSibling; old != last; old = first.NextSibling {
				old.Parent.RemoveChild(old)
				left.AppendChild(old)
			}
			moveChildren(holder, first.Parent, last)
		}
	}
	d.Roots = roots
	return true
}

// take returns a node, and drops its number.
func (d *DOM) take(id uint32) *html.Node {
	n := d.nodes[int(id)]
	delete(d.nodes, int(id))
	delete(d.ids, n)
	return n
}

func moveChildren(from, to, before *html.Node) {
	for n := from.FirstChild; n != nil; n = from.FirstChild {
		from.RemoveChild(n)
		to.InsertBefore(n, before)
	}
}

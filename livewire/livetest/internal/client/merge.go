package client

import (
	"iter"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// beforeMerge is called before a patch that merges, and its result after it.
//
// In a browser a merge keeps the elements that fit. The mirror replaces them
// all, so whatever refers to an old element has to move to its successor.
func (c *Client) beforeMerge() (after func()) {
	before, outline := slices.Collect(c.tab.Elements()), mirror.Outline(c.dom.Document)
	return func() {
		for old, successor := range Successors(before, slices.Collect(c.tab.Elements())) {
			c.tab.Inherit(old, successor)
			c.replaceElement(old, successor)
		}
		if c.remount != nil && outline != mirror.Outline(c.dom.Document) {
			c.remount.changed = true
		}
	}
}

func (c *Client) replaceElement(old, successor *html.Node) {
	if c.passwordFields[old] {
		c.passwordFields[successor] = true
	}
	for _, u := range c.uploads {
		if u.input == old {
			u.input = successor
		}
	}
	for _, e := range c.entries {
		if e.Element == old {
			e.Element = successor
		}
		if i := slices.Index(e.Controls, old); i >= 0 {
			e.Controls[i] = successor
		}
		if i := slices.IndexFunc(e.Written, func(field Written) bool { return field.Control == old }); i >= 0 {
			e.Written[i].Control = successor
		}
	}
}

// Successors pairs the elements that have gone with new ones of the same tag, id, name and type, in document order.
func Successors(before, after []*html.Node) iter.Seq2[*html.Node, *html.Node] {
	return func(yield func(old, successor *html.Node) bool) {
		gone := map[matchKey][]*html.Node{}
		for _, old := range without(before, after) {
			gone[keyOf(old)] = append(gone[keyOf(old)], old)
		}
		for _, n := range without(after, before) {
			if alike := gone[keyOf(n)]; len(alike) > 0 {
				if gone[keyOf(n)] = alike[1:]; !yield(alike[0], n) {
					return
				}
			}
		}
	}
}

type matchKey struct{ tag, id, name, kind string }

func keyOf(n *html.Node) matchKey {
	return matchKey{n.Data, attribute(n, "id"), attribute(n, "name"), attribute(n, "type")}
}

func without(nodes, excluded []*html.Node) []*html.Node {
	set := make(map[*html.Node]bool, len(excluded))
	for _, n := range excluded {
		set[n] = true
	}
	return slices.DeleteFunc(slices.Clone(nodes), func(n *html.Node) bool { return set[n] })
}

func attribute(n *html.Node, name string) string {
	value, _ := mirror.Attribute(n, name)
	return value
}

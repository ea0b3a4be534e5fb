package client

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// beforeMerge is called before a patch that merges, and its result after it.
//
// In a browser a merge keeps the elements that fit. The mirror replaces them
// all, so whatever refers to an old element has to move to its successor.
func (c *Client) beforeMerge() (after func()) {
	before, outline := slices.Collect(c.tab.Elements()), c.outline()
	return func() {
		now := slices.Collect(c.tab.Elements())
		c.pair(outermost(without(before, now)), outermost(without(now, before)))
		if c.remount != nil && outline != c.outline() {
			c.remount.changed = true
		}
	}
}

// caseName matches the names in an attribute of cases, which are each session's own. Which of them hold is what counts.
var caseName = regexp.MustCompile(fragment.CasesAttribute + `="[^"]*"`)

// onlyServed matches the attributes that a form may have in its first HTML alone.
var onlyServed = regexp.MustCompile(` (method|enctype)="[^"]*"`)

func (c *Client) outline() string {
	return caseName.ReplaceAllStringFunc(onlyServed.ReplaceAllString(mirror.Outline(c.dom.Document), ""), func(cases string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) {
				return -1
			}
			return r
		}, cases)
	})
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
		for _, written := range append([][]Written{e.Written}, e.afterwards...) {
			if i := slices.IndexFunc(written, func(field Written) bool { return field.Control == old }); i >= 0 {
				written[i].Control = successor
			}
		}
	}
}

// pair gives each old element the successor that a browser would have made of it, and does the same inside the two.
func (c *Client) pair(olds, news []*html.Node) {
	// Likeness in depth first, so that a row or a message that has come or gone above a field does not take its place.
	for _, key := range []func(*html.Node) string{deepShapeOf, shapeOf} {
		free := map[string][]*html.Node{}
		for _, old := range olds {
			shape := key(old)
			free[shape] = append(free[shape], old)
		}
		var paired []*html.Node
		for _, n := range news {
			shape := key(n)
			if len(free[shape]) == 0 {
				continue
			}
			old := free[shape][0]
			free[shape], paired = free[shape][1:], append(paired, old, n)
			c.tab.Inherit(old, n)
			c.replaceElement(old, n)
			c.pair(childElements(old), childElements(n))
		}
		olds, news = without(olds, paired), without(news, paired)
	}
}

// shapeOf is what an element must share with its successor.
func shapeOf(n *html.Node) string {
	names := []string{"id", "name", "type", "is", "data-live-host", "data-live-shadow"}
	if (n.Data == "input" || n.Data == "textarea") && !has(n, "id") && !has(n, "name") {
		names = append(names, "placeholder", "aria-label") // nothing else tells one unnamed field from the next
	}
	parts := []string{n.Data, RowOf(n)}
	for _, name := range names {
		parts = append(parts, attribute(n, name))
	}
	return string(encode(parts))
}

// deepShapeOf adds the shapes of the fields, components and listeners with a signature inside an element.
func deepShapeOf(n *html.Node) string {
	var b strings.Builder
	b.WriteString(shapeOf(n))
	for inner := range n.Descendants() {
		if inner.Type == html.ElementNode && (isField(inner) || has(inner, "data-live-host") || strings.Contains(attribute(inner, "data-on"), "resend")) {
			b.WriteString(shapeOf(inner))
		}
	}
	return b.String()
}

func isField(n *html.Node) bool {
	return n.Data == "input" || n.Data == "textarea" || n.Data == "select"
}

func childElements(n *html.Node) []*html.Node {
	return slices.DeleteFunc(slices.Collect(n.ChildNodes()), func(child *html.Node) bool { return child.Type != html.ElementNode })
}

// outermost lists those of these elements that are inside none of the others.
func outermost(nodes []*html.Node) []*html.Node {
	var inner []*html.Node
	for _, n := range nodes {
		for _, child := range childElements(n) {
			if inner = append(inner, child); IsShadowRoot(child) {
				inner = append(inner, childElements(child)...)
			}
		}
	}
	return without(nodes, inner)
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

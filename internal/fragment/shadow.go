package fragment

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// CanHostShadow reports whether a parser attaches a shadow root to an HTML element.
func CanHostShadow(tag string) bool {
	switch tag {
	case "article", "aside", "blockquote", "div", "footer", "h1", "h2", "h3", "h4", "h5", "h6", "header", "main", "nav", "p", "section", "span":
		return true
	case "annotation-xml", "color-profile", "font-face", "font-face-src", "font-face-uri", "font-face-format", "font-face-name", "missing-glyph":
		return false // no custom element may have these names
	}
	return strings.Contains(tag, "-")
}

// declaresShadow reports whether the element about to open is a template that a view has written
// to declare a shadow root, or claims to have such a root. Either is left to the full parser.
func (b *builder) declaresShadow(tag string) bool {
	here := b.here()
	return b.find(shadowAttribute) >= 0 ||
		tag == "template" && b.find("shadowrootmode") >= 0 && here.node != none && !b.nodes[here.node].host
}

// DeclaresOuterShadow reports whether the tree declares a shadow root for an element that is not in it.
// A load attaches that root, and no patch can follow it.
func (t *Tree) DeclaresOuterShadow() bool {
	return slices.ContainsFunc(t.shape.nodes, func(n node) bool {
		return n.parent == none && n.tag == "template" && slices.Contains(t.shape.names[n.value:n.value+n.count], "shadowrootmode")
	})
}

// hoistShadow has a shadow root that n declares stand as a component's does: open, and first among the children.
// It returns the value of n's shadowAttribute, which tells the client so, or "" if there is no such root.
func hoistShadow(n *html.Node) string {
	if n.Namespace != "" || !CanHostShadow(n.Data) {
		return ""
	}
	for child := range n.ChildNodes() {
		mode := slices.IndexFunc(child.Attr, func(a html.Attribute) bool {
			return a.Key == "shadowrootmode" && (strings.EqualFold(a.Val, "open") || strings.EqualFold(a.Val, "closed"))
		})
		if child.Data != "template" || mode < 0 {
			continue
		}
		n.RemoveChild(child)
		n.InsertBefore(child, n.FirstChild)
		// A shadow root has no attributes that a patch could change, so it keeps only these.
		delegates := slices.ContainsFunc(child.Attr, func(a html.Attribute) bool { return a.Key == "shadowrootdelegatesfocus" })
		if child.Attr = []html.Attribute{{Key: "shadowrootmode", Val: "open"}}; !delegates {
			return "open"
		}
		child.Attr = append(child.Attr, html.Attribute{Key: "shadowrootdelegatesfocus"})
		return "delegates-focus"
	}
	return ""
}

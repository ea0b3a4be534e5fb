package fragment

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// canHostShadow reports whether a parser attaches a shadow root to an HTML element.
func canHostShadow(tag string) bool {
	return strings.Contains(tag, "-") || slices.Contains(strings.Fields(
		"article aside blockquote div footer h1 h2 h3 h4 h5 h6 header main nav p section span"), tag)
}

// declaresShadow reports whether the element about to open is a template that a view has written to declare a shadow root.
func (b *builder) declaresShadow(tag string) bool {
	here := b.here()
	return tag == "template" && b.find("shadowrootmode") >= 0 && here.node != none && !b.nodes[here.node].host
}

// hoistShadow has a shadow root that n declares stand as a component's does: open, and first among the children.
// It returns the value of n's shadowAttribute, which tells the client so, or "" if there is no such root.
func hoistShadow(n *html.Node) string {
	if n.Namespace != "" || !canHostShadow(n.Data) {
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

package fragment

import (
	"fmt"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

var namespaceNames = [...]string{spaceHTML: "", spaceSVG: "svg", spaceMath: "math"}

// parseFully builds the tree that a browser would build from source, repairs and all.
func (b *builder) parseFully(source string) error {
	here := b.here()
	parent := &html.Node{
		Type: html.ElementNode, Data: here.tag, DataAtom: atom.Lookup([]byte(here.tag)),
		Namespace: namespaceNames[here.space],
	}
	// The parent's own rules are in force either way; as a fragment's context,
	// a template would also let table parts stand anywhere.
	if parent.DataAtom == atom.Template || here.space != spaceHTML && here.holdsHTML() {
		parent.Data, parent.DataAtom, parent.Namespace = "div", atom.Div, ""
	}
	nodes, err := html.ParseFragment(strings.NewReader(strings.ToValidUTF8(source, "\uFFFD")), parent)
	if err != nil {
		return fmt.Errorf("the markup cannot be parsed: %w", err)
	}
	for _, n := range nodes {
		b.copyNode(n)
	}
	return nil
}

func (b *builder) copyNode(n *html.Node) {
	switch n.Type {
	case html.TextNode:
		b.text(n.Data, span{})
	case html.CommentNode:
		// The parser decodes entities in comments, which could spell a comment's end.
		b.comment(strings.ReplaceAll(n.Data, ">", "&gt;"))
	case html.ElementNode:
		b.copyElement(n)
	default:
	}
}

func (b *builder) copyElement(n *html.Node) {
	b.attributes = b.attributes[:0]
	seen := make(map[string]bool, len(n.Attr))
	for _, a := range n.Attr {
		if name := attributeName(a); !seen[name] {
			seen[name] = true
			b.attributes = append(b.attributes, attribute{name: name, value: withoutNUL(a.Val)})
		}
	}
	shadow := ""
	if b.find(hostAttribute) < 0 && !b.here().unnumbered {
		shadow = hoistShadow(n)
	}
	b.setAttribute(shadowAttribute, shadow, shadow != "") // the client believes it, so markup may not bring its own
	if n.Data == "selectedcontent" && n.Namespace == "" { // a browser fills it with a copy of the chosen option
		b.setAttribute(opaqueAttribute, "", true)
	}
	tag, space := withoutNUL(n.Data), spaceHTML
	switch {
	case n.Namespace == "svg":
		space = spaceSVG
	case n.Namespace == "math":
		space = spaceMath
	case tag == "plaintext":
		tag = "pre" // plaintext cannot be closed, and would swallow the page
	}
	b.open(tag, space)
	for child := range n.ChildNodes() {
		b.copyNode(child)
	}
	b.close()
}

func attributeName(a html.Attribute) string {
	if a.Namespace != "" {
		return a.Namespace + ":" + a.Key
	}
	return withoutNUL(a.Key)
}

func withoutNUL(s string) string { return strings.ReplaceAll(s, "\x00", "\uFFFD") }

package client

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// likenessOf tells whether a form or a button is the one that its user saw. It is never empty.
func likenessOf(n *html.Node, l Listener) string {
	if l.Has("sort") {
		return "<>" // its event names the rows that matter
	}
	var b strings.Builder
	if !l.Has("send") { // a button's class may be all that tells "star" from "unstar"
		b.WriteString(attribute(n, "class"))
	}
	// The server cannot tell a loop that has only ever had one row, so with no key the whole row has to be the same.
	for row := n; l.Has("keyless") && row != nil && !IsShadowRoot(row); row = row.Parent {
		if row.Data == "li" || row.Data == "tr" {
			n = row
			break
		}
	}
	writeOutline(&b, n)
	return "<>" + b.String()
}

// writeOutline writes a node's markup, without what typing and live results change.
func writeOutline(b *strings.Builder, n *html.Node) {
	if n.Type != html.ElementNode {
		b.WriteString(n.Data)
		return
	}
	if n.Data == "output" || has(n, "aria-live") || IsShadowRoot(n) {
		return
	}
	names, kind := []string{"id", "name", "type", "href", "title", "placeholder", "aria-label", "aria-pressed"}, strings.ToLower(attribute(n, "type"))
	if n.Data == "button" && kind == "" || slices.Contains([]string{"hidden", "submit", "button", "radio", "checkbox"}, kind) {
		names = append(names, "value")
	}
	b.WriteString("<" + n.Data)
	for _, name := range names {
		fmt.Fprintf(b, " %q", attribute(n, name))
	}
	b.WriteString(">")
	if n.Data != "textarea" && n.Data != "template" && !has(n, "data-opaque") {
		for child := range n.ChildNodes() {
			writeOutline(b, child)
		}
	}
}

func has(n *html.Node, name string) bool {
	_, found := mirror.Attribute(n, name)
	return found
}

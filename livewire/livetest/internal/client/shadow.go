package client

import (
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/fragment"
)

// IsShadowRoot reports whether n is a template that a browser would have made a shadow
// root of: the first to declare one, in an element that can have one.
func IsShadowRoot(n *html.Node) bool {
	if !declaresShadow(n) || n.Parent == nil || n.Parent.Namespace != "" || !fragment.CanHostShadow(n.Parent.Data) {
		return false
	}
	for earlier := n.PrevSibling; earlier != nil; earlier = earlier.PrevSibling {
		if declaresShadow(earlier) {
			return false
		}
	}
	return true
}

func declaresShadow(n *html.Node) bool {
	if n == nil || n.Type != html.ElementNode || n.Data != "template" {
		return false
	}
	mode := attribute(n, "shadowrootmode")
	return strings.EqualFold(mode, "open") || strings.EqualFold(mode, "closed")
}

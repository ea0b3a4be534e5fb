package livetest

import (
	"iter"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// A document is what a tab has loaded, with what its user has done to it.
type document struct {
	dom                *mirror.DOM
	controls           map[*html.Node]*control
	touched, overruled map[*html.Node]bool
	submitted          map[*html.Node]submission // by form
	focused, hovered   *html.Node
	clicks             int // the last click's count: 2 for the second of a double click
	held               []heldSubmit
	assets             []string   // of the page that was loaded
	combobox, option   *html.Node // the option that the arrow keys have reached, if any
	carried            *move      // the row that the keyboard has picked up, if any
	dialogs
	effects
}

func newDocument(markup string) (*document, error) {
	dom, err := mirror.Load(markup)
	if err != nil {
		return nil, err
	}
	d := &document{
		dom: dom, controls: map[*html.Node]*control{}, submitted: map[*html.Node]submission{},
		touched: map[*html.Node]bool{}, overruled: map[*html.Node]bool{},
		dialogs: dialogs{openers: map[*html.Node]*html.Node{}, returnValues: map[*html.Node]string{}},
	}
	dom.Changed = d.patched
	return d, nil
}

func blankDocument() *document {
	d, _ := newDocument("") // the parser fails only for its reader, or for great depth
	return d
}

func attribute(n *html.Node, name string) string {
	value, _ := mirror.Attribute(n, name)
	return value
}

func has(n *html.Node, name string) bool {
	_, found := mirror.Attribute(n, name)
	return found
}

func toggle(n *html.Node, name string, on bool) {
	if !on {
		mirror.RemoveAttribute(n, name)
	} else if !has(n, name) {
		mirror.SetAttribute(n, name, "")
	}
}

func is(n *html.Node, tags ...string) bool {
	return n != nil && n.Type == html.ElementNode && slices.Contains(tags, n.Data)
}

// isShadowRoot reports whether n is a template that a browser would have made a shadow root of.
func isShadowRoot(n *html.Node) bool { return client.IsShadowRoot(n) }

func shadowOf(host *html.Node) *html.Node {
	for child := range host.ChildNodes() {
		if isShadowRoot(child) {
			return child
		}
	}
	return nil
}

// elements lists those below root, in shadow roots too but not in templates.
func elements(root *html.Node) iter.Seq[*html.Node] {
	return func(yield func(*html.Node) bool) { walk(root, yield) }
}

func walk(parent *html.Node, yield func(*html.Node) bool) bool {
	for n := range parent.ChildNodes() {
		if n.Type != html.ElementNode {
			continue
		}
		if !isShadowRoot(n) && !yield(n) || (n.Data != "template" || isShadowRoot(n)) && !walk(n, yield) {
			return false
		}
	}
	return true
}

func find(root *html.Node, match func(*html.Node) bool) *html.Node {
	for n := range elements(root) {
		if match(n) {
			return n
		}
	}
	return nil
}

func filter(root *html.Node, match func(*html.Node) bool) (found []*html.Node) {
	for n := range elements(root) {
		if match(n) {
			found = append(found, n)
		}
	}
	return found
}

func (d *document) first(tag string) *html.Node {
	return find(d.dom.Document, func(n *html.Node) bool { return n.Data == tag && n.Namespace == "" })
}

// scopeOf is the shadow root or the document within which n's ids and names count.
func scopeOf(n *html.Node) *html.Node {
	for n.Parent != nil && !isShadowRoot(n) {
		n = n.Parent
	}
	return n
}

func byID(near *html.Node, id string) *html.Node {
	scope := scopeOf(near)
	return find(scope, func(n *html.Node) bool { return id != "" && attribute(n, "id") == id && scopeOf(n) == scope })
}

// closest is n or its nearest ancestor with one of these tags, within its scope.
func closest(n *html.Node, tags ...string) *html.Node {
	for ; n != nil && !isShadowRoot(n); n = n.Parent {
		if is(n, tags...) {
			return n
		}
	}
	return nil
}

// holds reports whether n is in the document.
func (d *document) holds(n *html.Node) bool {
	for n != nil && n.Parent != nil {
		n = n.Parent
	}
	return n == d.dom.Document
}

// slotOf is the slot that shows a child of a shadow host.
func slotOf(n *html.Node) *html.Node {
	if n.Parent == nil || isShadowRoot(n) || !isShadowRoot(n.Parent.FirstChild) {
		return nil
	}
	root := n.Parent.FirstChild
	return find(root, func(slot *html.Node) bool {
		return slot.Data == "slot" && attribute(slot, "name") == attribute(n, "slot") && scopeOf(slot) == root
	})
}

// pathOf lists n and what it is drawn in, from the inside out: the way that an event bubbles.
func pathOf(n *html.Node) (path []*html.Node) {
	for n != nil && n.Type == html.ElementNode {
		path = append(path, n)
		if slot := slotOf(n); slot != nil {
			n = slot
		} else {
			n = n.Parent
		}
	}
	return path
}

func within(n, outer *html.Node) bool { return slices.Contains(pathOf(n), outer) }

// drawnIn lists the nodes that are drawn inside n: its shadow root's, or those that a slot was given.
func drawnIn(n *html.Node) []*html.Node {
	if shadow := shadowOf(n); shadow != nil {
		n = shadow
	} else if is(n, "slot") && isShadowRoot(scopeOf(n)) {
		given := slices.DeleteFunc(slices.Collect(scopeOf(n).Parent.ChildNodes()), func(c *html.Node) bool { return slotOf(c) != n })
		if len(given) > 0 {
			return given
		}
	}
	return slices.Collect(n.ChildNodes())
}

func isUnseen(n *html.Node) bool {
	return is(n, "head", "script", "style", "template", "noscript") && !isShadowRoot(n)
}

func rawText(n *html.Node) string {
	if n.Type == html.TextNode {
		return n.Data
	}
	var text strings.Builder
	for _, child := range drawnIn(n) {
		if !isUnseen(child) {
			text.WriteString(rawText(child))
		}
	}
	return text.String()
}

func textOf(n *html.Node) string {
	return strings.Join(strings.FieldsFunc(rawText(n), func(r rune) bool { return strings.ContainsRune(" \t\n\f\r", r) }), " ")
}

func markupOf(n *html.Node) string {
	var b strings.Builder
	_ = html.Render(&b, n) // a Builder takes everything
	return b.String()
}

// tagOf is an element's start tag.
func tagOf(n *html.Node) string {
	return html.Token{Type: html.StartTagToken, Data: n.Data, Attr: n.Attr}.String()
}

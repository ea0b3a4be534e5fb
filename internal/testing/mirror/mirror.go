// Package mirror is the client's DOM in Go: it numbers served markup and applies
// patches to it, as static/js does. Where the client would ask for a repair, it
// returns an error.
package mirror

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"golang.org/x/net/html"
)

// A DOM is a document with numbered nodes.
type DOM struct {
	Document *html.Node
	// Roots holds the first node of each root.
	Roots []*html.Node
	// Page is the data-live-page attribute that the document came with.
	Page string
	// Broken lists the first ids of the roots that were not parsed as the server meant.
	Broken []int
	// Changed, if set, is told of each element whose attribute or text a patch changed.
	Changed func(element *html.Node, attribute string)

	nodes     map[int]*html.Node
	ids       map[*html.Node]int
	templates map[int]*template
	next      int
}

// Load parses a page and numbers its roots.
func Load(page string) (*DOM, error) {
	document, err := html.Parse(strings.NewReader(page))
	if err != nil {
		return nil, err
	}
	d := &DOM{Document: document}
	d.Forget()
	for n := range document.Descendants() {
		if _, is := Attribute(n, "data-live-root"); is {
			d.Roots = append(d.Roots, n)
		}
	}
	for _, root := range d.Roots {
		d.hydrate(root)
	}
	return d, nil
}

// Forget drops the numbers and templates, as for a page that is mounted afresh.
func (d *DOM) Forget() {
	d.nodes, d.ids, d.templates = map[int]*html.Node{}, map[*html.Node]int{}, map[int]*template{}
}

// ID is a node's number, or zero.
func (d *DOM) ID(n *html.Node) int { return d.ids[n] }

// Node is the node with a number, or nil.
func (d *DOM) Node(id int) *html.Node { return d.nodes[id] }

// Len is how many nodes have numbers.
func (d *DOM) Len() int { return len(d.nodes) }

func (d *DOM) hydrate(root *html.Node) {
	receipt, _ := Attribute(root, "data-live-root")
	if page, has := Attribute(root, "data-live-page"); has {
		d.Page = page
	}
	RemoveAttribute(root, "data-live-root")
	RemoveAttribute(root, "data-live-page")
	for _, n := range Extent(root) {
		undoPosts(n)
	}
	if last := root.LastChild; isEndMark(last) {
		root.RemoveChild(last)
	}
	var numbers []int
	for field := range strings.FieldsSeq(receipt) {
		n, _ := strconv.Atoi(field)
		numbers = append(numbers, n)
	}
	splits := map[int]int{}
	for i := 2; i+1 < len(numbers); i += 2 {
		splits[numbers[i]] = numbers[i+1]
	}
	d.next = numbers[0]
	var sum uint32
	for _, n := range Extent(root) {
		if n.Parent != nil {
			sum = d.numberFrom(n, sum, splits)
		}
	}
	if sum != uint32(numbers[1]) {
		d.Broken = append(d.Broken, numbers[0])
	}
}

// undoPosts removes what the server has added to forms for a browser with no script. No mirror loads the answer to a post, so no control has been refilled.
func undoPosts(root *html.Node) {
	for _, n := range slices.Collect(root.Descendants()) {
		if rendered, added := Attribute(n, "data-live-post"); added && rendered == "" {
			n.Parent.RemoveChild(n)
		}
	}
}

// numberFrom numbers n and, if it is text that is split, its other pieces.
func (d *DOM) numberFrom(n *html.Node, sum uint32, splits map[int]int) uint32 {
	for stop := n.NextSibling; n != stop; n = n.NextSibling {
		sum = d.number(n, sum, splits)
	}
	return sum
}

// Extent lists a root's outermost nodes: its host, or all from one end marker to the other.
func Extent(first *html.Node) []*html.Node {
	nodes := []*html.Node{first}
	if role, _ := Attribute(first, "data-live-host"); role != "start" {
		return nodes
	}
	for n := first.NextSibling; n != nil; n = n.NextSibling {
		nodes = append(nodes, n)
		if role, _ := Attribute(n, "data-live-host"); role == "end" {
			break
		}
	}
	return nodes
}

func (d *DOM) number(n *html.Node, sum uint32, splits map[int]int) uint32 {
	d.nodes[d.next], d.ids[n] = n, d.next
	length, split := splits[d.next]
	d.next++
	switch n.Type {
	case html.TextNode:
		if text := units(n.Data); split && length < len(text) {
			n.Data = fromUnits(text[:length])
			n.Parent.InsertBefore(&html.Node{Type: html.TextNode, Data: fromUnits(text[length:])}, n.NextSibling)
		}
		return sum*31 + uint32(len(units(n.Data))) + 1
	case html.ElementNode:
		sum = sum*31 + uint32(int(n.Data[0])+len(units(n.Data))) + 1
		if _, opaque := Attribute(n, "data-opaque"); !opaque {
			for child := n.FirstChild; child != nil; child = child.NextSibling {
				sum = d.number(child, sum, splits)
			}
		}
		return sum * 31
	default:
		return sum*31 + 1
	}
}

func units(s string) []uint16     { return utf16.Encode([]rune(s)) }
func fromUnits(u []uint16) string { return string(utf16.Decode(u)) }

func attributeName(a html.Attribute) string {
	if a.Namespace != "" {
		return a.Namespace + ":" + a.Key
	}
	return a.Key
}

// Attribute returns the value of an attribute, and whether n has it.
func Attribute(n *html.Node, name string) (string, bool) {
	for _, a := range n.Attr {
		if attributeName(a) == name {
			return a.Val, true
		}
	}
	return "", false
}

// SetAttribute adds or changes an attribute.
func SetAttribute(n *html.Node, name, value string) {
	if i := slices.IndexFunc(n.Attr, func(a html.Attribute) bool { return attributeName(a) == name }); i >= 0 {
		n.Attr[i].Val = value
		return
	}
	n.Attr = append(n.Attr, html.Attribute{Key: name, Val: value})
}

// RemoveAttribute removes an attribute, if n has it.
func RemoveAttribute(n *html.Node, name string) {
	n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return attributeName(a) == name })
}

// Outline writes a tree one node to a line, with attributes sorted and
// neighbouring texts joined, so that equal DOMs give equal outlines.
func Outline(n *html.Node) string {
	var b strings.Builder
	outline(&b, n, "")
	return b.String()
}

func outline(b *strings.Builder, parent *html.Node, indent string) {
	for n := parent.FirstChild; n != nil; n = n.NextSibling {
		text := n.Data
		for n.Type == html.TextNode && n.NextSibling != nil && n.NextSibling.Type == html.TextNode {
			n = n.NextSibling
			text += n.Data
		}
		var attributes []string
		for _, a := range n.Attr {
			attributes = append(attributes, fmt.Sprintf("%s=%q", attributeName(a), a.Val))
		}
		slices.Sort(attributes)
		fmt.Fprintf(b, "%s%d %s %q %s\n", indent, n.Type, n.Namespace, text, attributes)
		outline(b, n, indent+"  ")
	}
}

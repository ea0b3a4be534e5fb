package mirror

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/wirelet/wirelet/internal/wire"
)

var arity = map[wire.Op]int{
	wire.OpText: 2, wire.OpAppend: 3, wire.OpSplice: 5, wire.OpAttr: 3, wire.OpClass: 4, wire.OpInsert: 3,
	wire.OpMove: 2, wire.OpRemove: 1, wire.OpShape: 2, wire.OpHold: 1, wire.OpMerge: 2, wire.OpSync: 1,
	wire.OpFail: 3, wire.OpCall: 4, wire.OpKeep: 1, wire.OpPrepare: 3,
}

// An Operation is one step of a patch, with its arguments as encoding/json decodes them.
type Operation struct {
	Op        wire.Op
	Arguments []any
}

// Int is argument i as a number.
func (o Operation) Int(i int) int { return integer(o.Arguments[i]) }

// Text is argument i as a string.
func (o Operation) Text(i int) string { return o.Arguments[i].(string) }

func integer(v any) int { return int(v.(float64)) }

// Split cuts the values of a patch into operations.
func Split(values []any) ([]Operation, error) {
	var operations []Operation
	for len(values) > 0 {
		code, _ := values[0].(float64)
		n, known := arity[wire.Op(code)]
		if !known || len(values) <= n {
			return nil, fmt.Errorf("no operation starts %v", values[:min(len(values), 6)])
		}
		operations, values = append(operations, Operation{wire.Op(code), values[1 : n+1]}), values[n+1:]
	}
	return operations, nil
}

// Apply carries out an operation on the DOM. It ignores those that are not about the DOM.
func (d *DOM) Apply(o Operation) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("operation %v: %v", o, problem)
		}
	}()
	switch o.Op {
	case wire.OpText:
		n := d.must(o.Int(0))
		d.splice(n, len(units(n.Data)), 0, len(units(n.Data)), o.Text(1))
	case wire.OpAppend:
		d.splice(d.must(o.Int(0)), o.Int(1), o.Int(1), 0, o.Text(2))
	case wire.OpSplice:
		d.splice(d.must(o.Int(0)), o.Int(1), o.Int(2), o.Int(3), o.Text(4))
	case wire.OpAttr:
		d.setAttribute(d.must(o.Int(0)), o.Text(1), o.Arguments[2])
	case wire.OpClass:
		d.changeClass(o)
	case wire.OpInsert:
		d.insert(o.Int(0), o.Int(1), o.Arguments[2].([]any))
	case wire.OpMove:
		at := o.Int(0)
		for _, id := range o.Arguments[1].([]any) {
			d.place(d.must(integer(id)), at)
			at = integer(id)
		}
	case wire.OpRemove:
		d.remove(o.Arguments[0].([]any))
	case wire.OpShape:
		t := &template{structure: o.Arguments[1]}
		t.build(t.structure, new(int))
		d.templates[o.Int(0)] = t
	case wire.OpHold:
		d.nodes[o.Int(0)] = &html.Node{Type: html.DocumentNode}
	case wire.OpMerge:
		d.merge(o.Int(0), o.Int(1))
	default:
	}
	return nil
}

func (d *DOM) must(id int) *html.Node {
	n := d.nodes[id]
	if n == nil {
		panic(fmt.Sprintf("there is no node %d", id))
	}
	return n
}

func (d *DOM) changed(element *html.Node, attribute string) {
	if d.Changed != nil {
		d.Changed(element, attribute)
	}
}

func (d *DOM) splice(n *html.Node, length, start, deleted int, text string) {
	old := units(n.Data)
	if len(old) != length {
		panic(fmt.Sprintf("%q does not have length %d", n.Data, length))
	}
	n.Data = fromUnits(slices.Replace(old, start, start+deleted, units(text)...))
	d.changed(n.Parent, "")
}

func (d *DOM) setAttribute(n *html.Node, name string, value any) {
	if value == nil {
		RemoveAttribute(n, name)
	} else {
		SetAttribute(n, name, value.(string))
	}
	d.changed(n, name)
}

func (d *DOM) changeClass(o Operation) {
	n, value := d.must(o.Int(0)), o.Arguments[3]
	if _, derived := value.(float64); derived {
		old, _ := Attribute(n, "class")
		var names []string
		for _, name := range strings.Fields(old + " " + o.Text(2)) {
			if !slices.Contains(strings.Fields(o.Text(1)), name) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		value = strings.Join(names, " ")
	}
	d.setAttribute(n, "class", value)
}

func (d *DOM) place(n *html.Node, at int) {
	if n.Parent != nil {
		d.changed(n.Parent, "")
		n.Parent.RemoveChild(n)
	}
	if at < 0 {
		parent := d.must(-at)
		parent.InsertBefore(n, parent.FirstChild)
	} else {
		previous := d.must(at)
		previous.Parent.InsertBefore(n, previous.NextSibling)
	}
	d.changed(n.Parent, "")
}

type template struct {
	structure any
	values    []string
}

func (t *template) value(blank *int) string {
	if *blank == len(t.values) {
		t.values = append(t.values, "")
	}
	*blank++
	return t.values[*blank-1]
}

func (t *template) build(structure any, blank *int) *html.Node {
	parts, isElement := structure.([]any)
	if !isElement {
		return &html.Node{Type: []html.NodeType{html.TextNode, html.CommentNode}[integer(structure)], Data: t.value(blank)}
	}
	tag, _, _ := strings.Cut(parts[0].(string), " ") // the rest is an attribute that the element has as it is made
	n := &html.Node{
		Type: html.ElementNode, Data: tag, DataAtom: atom.Lookup([]byte(tag)),
		Namespace: []string{"", "svg", "math"}[integer(parts[1])],
	}
	for _, part := range parts[2:] {
		if name, isAttribute := part.(string); isAttribute {
			SetAttribute(n, name, t.value(blank))
		} else {
			n.AppendChild(t.build(part, blank))
		}
	}
	return n
}

func (d *DOM) insert(at, first int, items []any) {
	var t *template
	var blanks []any
	d.next = first
	for _, item := range items {
		n := &html.Node{Type: html.TextNode}
		if values, isTemplate := item.([]any); isTemplate {
			if _, same := values[0].(string); !same {
				t, blanks, values = d.templates[integer(values[0])], values[1].([]any), values[2:]
			}
			for i, blank := range blanks {
				t.values[integer(blank)] = values[i].(string)
			}
			n = t.build(t.structure, new(int))
		} else {
			n.Data = item.(string)
		}
		d.place(n, at)
		at = d.next
		d.number(n, 0, nil)
	}
}

func (d *DOM) remove(runs []any) {
	for i := 0; i < len(runs); i += 2 {
		for id := integer(runs[i]); id < integer(runs[i])+integer(runs[i+1]); id++ {
			n := d.nodes[id]
			if n == nil {
				continue // a merge has dealt with it
			}
			delete(d.nodes, id)
			delete(d.ids, n)
			if parent := n.Parent; parent != nil {
				parent.RemoveChild(n)
				d.changed(parent, "")
			}
		}
	}
}

// merge puts the holder's nodes in place of the target's. Unlike the client, it keeps no old node.
func (d *DOM) merge(holderID, target int) {
	holder, old := d.must(holderID), d.nodes[target]
	if target < 0 {
		old = d.Roots[-target-1]
	}
	delete(d.nodes, holderID)
	if i := slices.Index(d.Roots, old); i >= 0 {
		d.removeStrays(old)
		d.Roots[i] = holder.FirstChild
	}
	replaced := Extent(old)
	for n := holder.FirstChild; n != nil; n = holder.FirstChild {
		holder.RemoveChild(n)
		old.Parent.InsertBefore(n, old)
	}
	for _, n := range replaced {
		for _, gone := range append(slices.Collect(n.Descendants()), n) {
			if id := d.ids[gone]; d.nodes[id] == gone {
				delete(d.nodes, id)
			}
			delete(d.ids, gone)
		}
		n.Parent.RemoveChild(n)
	}
}

// removeStrays removes what a parser put after a root when it ended the root early. That reaches to the server's last comment.
func (d *DOM) removeStrays(root *html.Node) {
	var strays []*html.Node
	for outer := root; outer != nil; outer = outer.Parent {
		for n := outer.NextSibling; n != nil; {
			switch {
			case slices.Contains(d.Roots, n):
				return
			case isEndMark(n):
				for _, stray := range append(strays, n) {
					stray.Parent.RemoveChild(stray)
				}
				return
			case slices.ContainsFunc(slices.Collect(n.Descendants()), func(inner *html.Node) bool {
				return isEndMark(inner) || slices.Contains(d.Roots, inner)
			}):
				n = n.FirstChild
			default:
				strays, n = append(strays, n), n.NextSibling
			}
		}
	}
}

func isEndMark(n *html.Node) bool { return n != nil && n.Type == html.CommentNode && n.Data == "/" }

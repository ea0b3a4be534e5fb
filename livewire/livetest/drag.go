package livetest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// Drag drags a row of a list that has on.Sort. from selects the row, or something in it. If to selects
// another row or something in that, the row lands above it. If it selects a list, the row lands at its end.
func Drag(page Page, from, to string) {
	dragger, can := page.(interface{ Drag(from, to string) })
	if !can {
		panic(fmt.Sprintf("livetest: a %T cannot drag: give Drag a page of package livetest or browser", page))
	}
	dragger.Drag(from, to)
}

func (p *tab) Drag(from, to string) {
	p.t.Helper()
	var row, list *html.Node
	var index int
	p.poll("Drag", from, func() (err error) {
		if row, err = p.one(from); err != nil {
			return err
		}
		if row = rowAround(row); row == nil {
			return mistakef("that is in no row of a list with on.Sort")
		}
		return p.reachable(row)
	})
	p.poll("Drag to", to, func() (err error) {
		if list, err = p.one(to); err != nil {
			return err
		}
		_, isList := sorterOf(list)
		before := rowAround(list)
		switch {
		case isList:
			index = len(othersIn(list, row))
		case before == nil || before == row:
			return mistakef("that is neither a list with on.Sort nor in another row of one")
		default:
			list, index = before.Parent, slices.Index(othersIn(before.Parent, row), before)
		}
		if !slices.Contains(p.listsWith(row.Parent), list) {
			return mistakef("that list is not in the row's group")
		}
		return p.reachable(list)
	})
	p.drop(moveTo(row, list, index))
}

func nameOf(row *html.Node) string { return attribute(row, engine.RowAttribute) }

func sorterOf(list *html.Node) (client.Listener, bool) {
	for _, l := range client.ListenersOf(list) {
		if l.Has("sort") {
			return l, true
		}
	}
	return client.Listener{}, false
}

func rowAround(n *html.Node) *html.Node {
	for _, outer := range pathOf(n) {
		if _, sorts := sorterOf(outer.Parent); sorts && nameOf(outer) != "" {
			return outer
		}
	}
	return nil
}

// othersIn lists the rows that a list shows, but for one.
func othersIn(list, row *html.Node) []*html.Node {
	return slices.DeleteFunc(slices.Collect(list.ChildNodes()), func(n *html.Node) bool { return n == row || nameOf(n) == "" || has(n, "hidden") })
}

// listsWith lists those that exchange rows with a list, itself among them.
func (d *document) listsWith(list *html.Node) (lists []*html.Node) {
	own, _ := sorterOf(list)
	for _, l := range d.having("sort") {
		if l.element == list || own.Options["sort"] != "" && l.Options["sort"] == own.Options["sort"] {
			lists = append(lists, l.element)
		}
	}
	return lists
}

// A move says where a row goes, by the names of the rows above and below it, the nearest first.
type move struct {
	list           *html.Node
	name           string
	previous, next []string
}

// moveTo is the move of a row to a place among a list's other rows.
func moveTo(row, list *html.Node, index int) move {
	const neighbours = 8
	m := move{list, nameOf(row), []string{}, []string{}}
	for i, other := range othersIn(list, row) {
		if i < index {
			m.previous = slices.Insert(m.previous[:min(len(m.previous), neighbours-1)], 0, nameOf(other))
		} else if len(m.next) < neighbours {
			m.next = append(m.next, nameOf(other))
		}
	}
	return m
}

func indexOf(row *html.Node) int { return slices.Index(othersIn(row.Parent, nil), row) }

// drop sends a move, unless its row is there already.
func (p *tab) drop(m move) {
	p.carried = nil
	p.showEffects()
	row := named(p.listsWith(m.list), m.name)
	if row == nil || row.Parent == m.list && slices.Equal(moveTo(row, m.list, indexOf(row)).previous, m.previous) {
		return
	}
	l, _ := sorterOf(m.list)
	p.fire(m.list, l, &event{target: m.list, detail: []any{m.name, m.previous, m.next}})
}

// named finds the first of these names that a row of the lists has.
func named(lists []*html.Node, names ...string) *html.Node {
	for _, name := range names {
		for _, list := range lists {
			for row := range list.ChildNodes() {
				if nameOf(row) == name {
					return row
				}
			}
		}
	}
	return nil
}

func handleOf(row *html.Node) *html.Node {
	return cmp.Or(find(row, func(n *html.Node) bool { return has(n, "data-handle") && rowAround(n) == row }), row)
}

// carry deals with a key that picks up, moves or drops a row, and reports whether that is all that the key does.
// With no layout, every list runs down the page, and the lists of a group stand side by side.
func (p *tab) carry(target *html.Node, key string) (taken bool) {
	row := rowAround(target)
	if p.carried != nil {
		if row = named(p.listsWith(p.carried.list), p.carried.name); row == nil {
			p.carried = nil
		}
	}
	if row == nil {
		return false
	}
	list, index := row.Parent, indexOf(row)
	lists := p.listsWith(list)
	switch takes := key == " " || key == "Enter" && (p.carried != nil || handleOf(row) != row); {
	case p.carried == nil && (!takes || target != handleOf(row)):
		return false
	case p.carried == nil:
	case takes:
		p.drop(moveTo(row, list, index))
		return true
	case key == "Escape", key == "Tab":
		p.carried = nil
		p.showEffects()
		return key == "Escape"
	case key == "ArrowLeft":
		list = lists[max(slices.Index(lists, list)-1, 0)]
	case key == "ArrowRight":
		list = lists[min(slices.Index(lists, list)+1, len(lists)-1)]
	default:
		var moves bool
		if index, moves = map[string]int{"ArrowUp": index - 1, "ArrowDown": index + 1, "Home": 0, "End": math.MaxInt}[key]; !moves {
			return false
		}
	}
	p.carried = new(moveTo(row, list, index))
	p.showEffects()
	return true
}

// watchRow is called before a patch, and its result after it. In another list a row is another element, so the focus has to follow.
func (p *tab) watchRow() (after func()) {
	row := rowAround(p.active())
	if row == nil {
		return func() {}
	}
	list := row.Parent
	return func() {
		if successor := named(p.listsWith(list), nameOf(row)); successor != nil && !p.holds(row) {
			p.focus(p.focusTarget(handleOf(successor)))
		}
	}
}

// showMove puts a row where a move has it, until the effects are lifted.
func (p *tab) showMove(m move) {
	row, list := named(p.listsWith(m.list), m.name), []*html.Node{m.list}
	if row == nil {
		return
	}
	home, mark := row.Parent, &html.Node{Type: html.CommentNode}
	home.InsertBefore(mark, row)
	home.RemoveChild(row)
	before := named(list, m.next...)
	if after := named(list, m.previous...); after != nil {
		before = after.NextSibling
	}
	m.list.InsertBefore(row, before)
	p.undo = append(p.undo, func() {
		row.Parent.RemoveChild(row)
		home.InsertBefore(row, mark)
		home.RemoveChild(mark)
	})
}

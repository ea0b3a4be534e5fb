package livetest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// Scroll scrolls a list of package virtual until the item at an index is the first on the screen, or as near
// as the list's end allows. selector selects an element that has the list in it. Without a browser, a screen holds 20 rows.
func Scroll(page Page, selector string, index int) {
	scroller, can := page.(interface {
		Scroll(selector string, index int)
	})
	if !can {
		panic(fmt.Sprintf("livetest: a %T cannot scroll: give Scroll a page of package livetest or browser", page))
	}
	scroller.Scroll(selector, index)
}

func (p *tab) Scroll(selector string, index int) {
	p.t.Helper()
	const screenRows, atStart, atEnd = 20, 1, 2
	var head *html.Node
	var total int
	p.Settle()
	p.poll("Scroll", selector, func() error {
		around, err := p.one(selector)
		if err != nil {
			return err
		}
		if head = find(around, func(n *html.Node) bool { return has(n, wire.ListAttribute) }); head == nil {
			return mistakef("that has no virtual.For in it")
		}
		if total, _ = strconv.Atoi(strings.Fields(attribute(head, wire.ListAttribute))[4]); index < 0 || index >= total {
			return fmt.Errorf("the list has %d items, and so none at index %d", total, index)
		}
		return p.reachable(head.Parent)
	})
	edge := 0
	if index+screenRows >= total {
		edge = atEnd
	} else if index == 0 {
		edge = atStart
	}
	p.dispatch(&event{kind: wire.ScrollEvent, target: head, detail: []int{index, screenRows, edge, p.focusedRow(head, total)}})
}

// focusedRow returns the index of the list's row that has the focus in it, or -1.
func (p *tab) focusedRow(head *html.Node, total int) int {
	index, path := 0, pathOf(p.active())
	for n := head; n != nil; n = n.NextSibling {
		switch {
		case n.Type == html.CommentNode && n.Data == wire.RowComment:
			index++
		case has(n, wire.GapAttribute):
			rows, _ := strconv.Atoi(attribute(n, wire.GapAttribute))
			if index += rows; index >= total {
				return -1
			}
		case slices.Contains(path, n):
			return index - 1
		}
	}
	return -1
}

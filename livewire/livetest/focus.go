package livetest

import (
	"fmt"
	"slices"

	"golang.org/x/net/html"
)

// active is the element that has the focus.
func (d *document) active() *html.Node {
	if d.focused != nil && d.holds(d.focused) && d.reachable(d.focused) == nil {
		return d.focused
	}
	return d.first("body")
}

// hiderOf returns the element that keeps n from being drawn, as far as markup tells, or nil.
func hiderOf(n *html.Node) *html.Node {
	path := pathOf(n)
	for i, outer := range path {
		folded := is(outer, "details") && i > 0 && !is(path[i-1], "summary")
		if has(outer, "hidden") || isUnseen(outer) || isKind(outer, "hidden") || (is(outer, "dialog") || folded) && !has(outer, "open") {
			return outer
		}
	}
	return nil
}

// reachable says what keeps a user from an element, as far as markup tells.
func (d *document) reachable(n *html.Node) error {
	if hider := hiderOf(n); hider != nil {
		return fmt.Errorf("%s is not visible, because of %s", tagOf(n), tagOf(hider))
	}
	path := pathOf(n)
	if slices.ContainsFunc(path, func(outer *html.Node) bool { return has(outer, "inert") }) {
		return fmt.Errorf("%s is inert", tagOf(n))
	}
	if modal := d.modal(); modal != nil && !slices.Contains(path, modal) {
		return fmt.Errorf("%s is covered by %s", tagOf(n), tagOf(modal))
	}
	return nil
}

func (d *document) isFocusable(n *html.Node) bool {
	able := is(n, "input", "textarea", "select", "button", "summary") || is(n, "a") && has(n, "href") ||
		has(n, "tabindex") || has(n, "contenteditable")
	return able && !isDisabled(n) && d.reachable(n) == nil
}

// focusTarget is what takes the focus for n: n itself, or the element that its shadow root delegates to. It may be nil.
func (d *document) focusTarget(n *html.Node) *html.Node {
	if root := shadowOf(n); root != nil && has(root, "shadowrootdelegatesfocus") {
		if active := d.active(); within(active, root) {
			return active
		}
		return d.firstToFocus(root)
	}
	if d.isFocusable(n) {
		return n
	}
	return nil
}

// firstToFocus is the element that takes the focus for a dialog or a shadow root, or nil.
func (d *document) firstToFocus(outer *html.Node) *html.Node {
	if asking := find(outer, func(n *html.Node) bool { return has(n, "autofocus") && d.isFocusable(n) }); asking != nil {
		return asking
	}
	return find(outer, d.isFocusable)
}

// focus moves the focus to n, or to nothing if n is nil.
func (p *tab) focus(n *html.Node) {
	old := p.active()
	if old == n {
		return
	}
	if old == p.focused {
		p.blurred = old
		p.commit(old)
		p.emit(old, "blur")
		p.emit(old, "focusout")
	}
	if p.focused = n; n != nil {
		p.noteOpener(n)
		p.caretToEnd(n)
		p.emit(n, "focus")
		p.emit(n, "focusin")
	}
}

// commit sends the change event that a field's edits are due.
func (p *tab) commit(n *html.Node) {
	if c := p.control(n); c.changed {
		c.changed = false
		p.emit(n, "change")
	}
}

func (d *document) caretToEnd(n *html.Node) {
	c := d.control(n)
	c.start = len([]rune(d.text(n)))
	c.end = c.start
}

func (d *document) autofocusing() []*html.Node {
	return filter(d.dom.Document, func(n *html.Node) bool { return has(n, "autofocus") })
}

// autofocus focuses the first element that asks for it and was not there before.
func (p *tab) autofocus(before []*html.Node) {
	for _, n := range p.autofocusing() {
		if !slices.Contains(before, n) && p.isFocusable(n) {
			p.focus(n)
			return
		}
	}
}

// focusOn waits until an element can take the focus and passes check, and focuses it.
func (p *tab) focusOn(what, selector string, check func(*html.Node) error) (n *html.Node) {
	p.t.Helper()
	p.poll(what, selector, func() (err error) {
		if n, err = p.one(selector); err != nil || is(n, "body") {
			return err
		}
		if active := p.active(); within(active, n) {
			n = active
		}
		if isDisabled(n) {
			return fmt.Errorf("%s is disabled", tagOf(n))
		}
		if err := p.reachable(n); err != nil {
			return err
		}
		if !p.isFocusable(n) && n != p.focused {
			return fmt.Errorf("%s does not take the focus", tagOf(n))
		}
		if check != nil {
			return check(n)
		}
		return nil
	})
	if is(n, "body") {
		p.focus(nil)
	} else {
		p.focus(n)
	}
	return n
}

// tabOn moves the focus along the document's order.
func (p *tab) tabOn(backward bool) {
	active := p.active()
	stops := filter(p.dom.Document, func(n *html.Node) bool {
		return n == active || p.isFocusable(n) && attribute(n, "tabindex") != "-1"
	})
	if backward {
		slices.Reverse(stops)
	}
	next := stops[(slices.Index(stops, active)+1)%len(stops)]
	if is(next, "body") {
		p.focus(nil)
		return
	}
	if p.focus(next); is(next, "input") {
		p.control(next).start = 0
	}
}

package livetest

import (
	"fmt"
	"slices"

	"golang.org/x/net/html"
)

func (p *tab) Click(selector string) {
	p.t.Helper()
	p.press(p.aim("Click", selector, true), 1)
}

func (p *tab) DoubleClick(selector string) {
	p.t.Helper()
	n := p.aim("DoubleClick", selector, true)
	p.press(n, 1)
	p.press(n, 2)
	p.dispatch(&event{kind: "dblclick", target: n, clicks: 2})
}

func (p *tab) Hover(selector string) {
	p.t.Helper()
	p.aim("Hover", selector, false)
}

// aim waits for an element, and moves the pointer onto it, or onto its label if it is hidden.
func (p *tab) aim(what, selector string, clicking bool) (n *html.Node) {
	p.t.Helper()
	p.poll(what, selector, func() (err error) {
		if n, err = p.one(selector); err != nil {
			return err
		}
		if clicking && isDisabled(n) {
			return fmt.Errorf("%s is disabled", tagOf(n))
		}
		if err = p.reachable(n); err != nil {
			if label := find(p.dom.Document, func(l *html.Node) bool { return is(l, "label") && labelled(l) == n }); label != nil {
				n = label
				return p.reachable(label)
			}
		}
		return err
	})
	p.hover(n)
	return n
}

func (p *tab) hover(n *html.Node) {
	old := p.hovered
	p.hovered = n
	for _, device := range []string{"pointer", "mouse"} {
		if old != n {
			p.emit(old, device+"out")
			for _, left := range pathOf(old) {
				if !within(n, left) {
					p.emit(left, device+"leave")
				}
			}
			p.emit(n, device+"over")
			for _, entered := range slices.Backward(pathOf(n)) {
				if !within(old, entered) {
					p.emit(entered, device+"enter")
				}
			}
		}
		p.emit(n, device+"move")
	}
}

// press presses and releases the button over an element.
func (p *tab) press(n *html.Node, clicks int) {
	p.t.Helper()
	path := pathOf(n)
	if slices.ContainsFunc(path, func(outer *html.Node) bool { return is(outer, "button") && isDisabled(outer) }) {
		return
	}
	p.emit(n, "pointerdown")
	if p.emit(n, "mousedown") && !p.keepsFocus(n) {
		var target *html.Node
		for i := 0; i < len(path) && target == nil; i++ {
			target = p.focusTarget(path[i])
		}
		p.focus(target)
	}
	p.emit(n, "pointerup")
	p.emit(n, "mouseup")
	p.click(n, clicks)
}

// click dispatches a click, and does what the element that it lands in is for.
func (p *tab) click(n *html.Node, clicks int) {
	p.t.Helper()
	defer p.followMenus(n)()
	e := &event{kind: "click", target: n, clicks: clicks}
	if isCheckable(n) {
		p.tick(e)
		return
	}
	if !p.dispatch(e) {
		return
	}
	for _, outer := range pathOf(n) {
		if p.activate(outer) {
			return
		}
	}
}

func (p *tab) activate(n *html.Node) (done bool) {
	p.t.Helper()
	switch {
	case p.client.IsDismissButton(n):
		p.client.Dismiss()
	case is(n, "a", "area") && has(n, "href"):
		p.follow(n)
	case is(n, "label"):
		if field := labelled(n); field != nil && !isDisabled(field) {
			if p.isFocusable(field) {
				p.focus(field)
			}
			p.click(field, 1)
		}
	case is(n, "summary") && is(n.Parent, "details"):
		toggle(n.Parent, "open", !has(n.Parent, "open"))
		p.emit(n.Parent, "toggle")
	case is(n, "button") && has(n, "commandfor"):
		p.invoke(n)
	case isKind(n, "submit", "image") && formOf(n) != nil:
		p.submit(formOf(n), n)
	case isKind(n, "reset") && formOf(n) != nil:
		p.reset(formOf(n))
	default:
		return is(n, "input", "button", "select", "textarea")
	}
	return true
}

// tick clicks a checkbox or a radio button, which changes before its click is heard, and changes back if that is prevented.
func (p *tab) tick(e *event) {
	n, before := e.target, map[*html.Node]bool{}
	for _, other := range groupOf(n) {
		before[other] = p.checked(other)
		p.control(other).ticked = new(other == n && (isKind(n, "radio") || !before[n]))
	}
	if !p.dispatch(e) {
		for other, ticked := range before {
			p.control(other).ticked = &ticked
		}
	} else if p.checked(n) != before[n] {
		p.announce(n)
	}
}

// announce tells of an edit that is complete at once.
func (p *tab) announce(n *html.Node) {
	p.emit(n, "input")
	p.emit(n, "change")
}

func labelled(label *html.Node) *html.Node {
	if has(label, "for") {
		return byID(label, attribute(label, "for"))
	}
	return find(label, func(n *html.Node) bool { return is(n, "input", "select", "textarea", "button") && !isKind(n, "hidden") })
}

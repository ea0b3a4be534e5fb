package livetest

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/fragment"
)

// This file is dom.Arrows, as in static/js/src/modules/instant/arrows.js.

func roleOf(n *html.Node) string {
	if n == nil {
		return ""
	}
	return attribute(n, "role")
}

func itemsOf(list *html.Node) []*html.Node {
	return filter(list, func(n *html.Node) bool {
		role := roleOf(n)
		return (role == "tab" || role == "option" || strings.HasPrefix(role, "menuitem")) && hiderOf(n) == nil && !isDisabled(n)
	})
}

// controllerOf is the button or the combobox that controls a list, or nil.
func controllerOf(list *html.Node) *html.Node {
	return find(scopeOf(list), func(n *html.Node) bool {
		return slices.Contains(strings.Fields(attribute(n, "aria-controls")), attribute(list, "id"))
	})
}

// steer deals with a key that moves among the items of a list, and reports whether that is all that the key does.
func (p *tab) steer(target *html.Node, c chord) (taken bool) {
	p.t.Helper()
	for _, l := range p.having("arrows") {
		if controller := controllerOf(l.element); !c.isShortcut() && (within(target, l.element) || within(target, controller)) {
			return p.steerIn(l.element, controller, target, c.key)
		}
	}
	return false
}

func (p *tab) steerIn(list, controller, target *html.Node, key string) (taken bool) {
	p.t.Helper()
	step := map[string]int{"ArrowUp": -1, "ArrowDown": 1}[key]
	if slices.Contains([]string{"horizontal", "tablist", "menubar"}, cmp.Or(attribute(list, "aria-orientation"), roleOf(list))) {
		step = map[string]int{"ArrowLeft": -1, "ArrowRight": 1}[key]
	}
	if step != 0 && within(target, controller) && hiderOf(list) != nil {
		p.click(controller, 0)
	}
	items, isCombobox := itemsOf(list), roleOf(controller) == "combobox"
	at := slices.IndexFunc(items, func(item *html.Node) bool {
		return isCombobox && item == p.option || !isCombobox && within(target, item)
	})
	to, moves := map[string]int{"Home": 0, "End": -1}[key]
	switch {
	case step != 0 && at >= 0:
		to, moves = at+step, true
	case step != 0:
		to, moves = min(step, 0), true
	case at < 0:
		moves = false
	}
	choose := func(item *html.Node) {
		if attribute(item, "aria-disabled") != "true" {
			p.click(item, 0)
		}
	}
	switch {
	case moves && len(items) > 0:
		if next := items[(to+len(items))%len(items)]; isCombobox {
			p.activateOption(controller, next)
		} else if p.focus(p.focusTarget(next)); roleOf(next) == "tab" {
			choose(next)
		}
	case at >= 0 && (isCombobox && key == "Enter" || target == items[at] && (key == "Enter" || key == " ")):
		choose(items[at])
	case controller != nil && roleOf(list) == "menu" && len(items) > 0 && (key == "Escape" || key == "Tab"):
		p.focus(controller)
		p.click(controller, 0)
		return key == "Escape"
	default:
		p.activateOption(nil, nil)
		if key != "Escape" || !isCombobox || len(items) == 0 {
			return false
		}
		p.dispatch(&event{kind: "keydown", target: target, chord: chord{key: key}}) // the page hears it, but no dialog closes
	}
	return true
}

func (p *tab) activateOption(combobox, option *html.Node) {
	if p.option != option {
		p.combobox, p.option = combobox, option
		p.showEffects()
	}
}

func (p *tab) showActiveOption() {
	if p.option == nil || !p.holds(p.option) || hiderOf(p.option) != nil {
		p.option = nil
		return
	}
	id := cmp.Or(attribute(p.option, "id"), "wirelet-option")
	p.cover(p.combobox, fragment.Attributes{"aria-activedescendant": &id})
	p.cover(p.option, fragment.Attributes{"aria-selected": new("true"), "id": &id})
}

// keepsFocus reports whether a press on n leaves the focus where it is, as one on a combobox's option does.
func (d *document) keepsFocus(n *html.Node) bool {
	return slices.ContainsFunc(d.having("arrows"), func(l listening) bool {
		return within(n, l.element) && roleOf(controllerOf(l.element)) == "combobox"
	})
}

// followMenus is called before a click on n, and its result after it. The focus goes into a menu that opens, and back from an item.
func (p *tab) followMenus(n *html.Node) (after func()) {
	for _, l := range p.having("arrows") {
		menu, button := l.element, controllerOf(l.element)
		switch {
		case roleOf(menu) != "menu" || button == nil:
		case slices.ContainsFunc(itemsOf(menu), func(item *html.Node) bool { return roleOf(item) == "menuitem" && within(n, item) }):
			p.focus(button)
		case within(n, button) && hiderOf(menu) != nil:
			return func() {
				if items := itemsOf(menu); len(items) > 0 && p.active() == button {
					p.focus(p.focusTarget(items[0]))
				}
			}
		}
	}
	return func() {}
}

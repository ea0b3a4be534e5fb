package livetest

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// A control is what a field holds beyond its markup. The server's value is in the markup, and a
// control shows it only once the server has seen the user's latest edit.
type control struct {
	entered
	edit  *client.Entry // the event that carries the latest edit
	typed bool          // what it shows is the user's
	stale bool          // the markup is newer than what it shows
	sent  string
	// The selection, in runes, and whether there has been an edit since the last change event.
	start, end int
	changed    bool
}

// entered is what the user has put in a field. Its zero value follows the markup.
type entered struct {
	text     *string
	ticked   *bool
	selected []*html.Node
	files    []string
}

// unsentEdit makes what stands for an edit that no event carries yet.
func unsentEdit() *client.Entry { return new(client.Entry) }

func (c *control) isUnsent() bool { return c.edit != nil && c.edit.Element == nil }

func (d *document) control(n *html.Node) *control {
	if d.controls[n] == nil {
		d.controls[n] = new(control)
	}
	return d.controls[n]
}

// kindOf is the type of an input or a button.
func kindOf(n *html.Node) string {
	switch {
	case is(n, "input"):
		return cmp.Or(strings.ToLower(attribute(n, "type")), "text")
	case is(n, "button"):
		return cmp.Or(strings.ToLower(attribute(n, "type")), "submit")
	}
	return ""
}

func isKind(n *html.Node, kinds ...string) bool { return slices.Contains(kinds, kindOf(n)) }
func isCheckable(n *html.Node) bool             { return isKind(n, "checkbox", "radio") }
func isButton(n *html.Node) bool                { return isKind(n, "submit", "image", "reset", "button") }

func takesText(n *html.Node) bool {
	return (is(n, "textarea") || is(n, "input") && !isCheckable(n) && !isButton(n) && !isKind(n, "file", "hidden")) && !has(n, "readonly")
}

func isDisabled(n *html.Node) bool {
	if !is(n, "input", "textarea", "select", "button", "option", "optgroup", "fieldset") {
		return false
	}
	for inner, outer := n, n; outer != nil && !isShadowRoot(outer); inner, outer = outer, outer.Parent {
		if has(outer, "disabled") && (outer == n || is(outer, "optgroup") || is(outer, "fieldset") && !is(inner, "legend")) {
			return true
		}
	}
	return false
}

// text is what a field shows, even if that is not a value of its type.
func (d *document) text(n *html.Node) string {
	if c := d.controls[n]; c != nil && c.text != nil {
		return *c.text
	}
	return markupText(n)
}

// markupText is what a field shows until the user edits it.
func markupText(n *html.Node) string {
	if is(n, "textarea", "output") {
		return strings.ReplaceAll(rawText(n), "\r\n", "\n")
	}
	return attribute(n, "value")
}

func (d *document) value(n *html.Node) string {
	switch {
	case is(n, "select"):
		return append(d.selectedValues(n), "")[0]
	case is(n, "option") && !has(n, "value"):
		return textOf(n)
	case isCheckable(n) && !has(n, "value"):
		return "on"
	case isKind(n, "file") && len(d.control(n).files) > 0:
		return `C:\fakepath\` + filepath.Base(d.control(n).files[0])
	case isKind(n, "email", "url"):
		return strings.TrimSpace(d.text(n))
	case d.isBadInput(n):
		return ""
	}
	return d.text(n)
}

func (d *document) checked(n *html.Node) bool {
	if c := d.controls[n]; c != nil && c.ticked != nil {
		return *c.ticked
	}
	return isCheckable(n) && has(n, "checked")
}

func optionsOf(n *html.Node) []*html.Node {
	return filter(n, func(option *html.Node) bool { return is(option, "option") })
}

// optionsWith lists the options of a select that have one of these values.
func (d *document) optionsWith(n *html.Node, values []string) []*html.Node {
	return slices.DeleteFunc(optionsOf(n), func(option *html.Node) bool { return !slices.Contains(values, d.value(option)) })
}

func hasChoice(list *html.Node) bool {
	return find(list, func(option *html.Node) bool { return has(option, "selected") }) != nil
}

func (d *document) selected(n *html.Node) []*html.Node {
	options, chosen := optionsOf(n), d.control(n).selected
	selected := slices.DeleteFunc(slices.Clone(options), func(option *html.Node) bool {
		return chosen == nil && !has(option, "selected") || chosen != nil && !slices.Contains(chosen, option)
	})
	if has(n, "multiple") {
		return selected
	}
	if i := slices.IndexFunc(options, func(option *html.Node) bool { return !isDisabled(option) }); len(selected) == 0 && i >= 0 {
		return options[i : i+1]
	}
	return selected[max(len(selected)-1, 0):]
}

func (d *document) selectedValues(n *html.Node) []string {
	values := []string{}
	for _, option := range d.selected(n) {
		values = append(values, d.value(option))
	}
	return values
}

func (d *document) isSelected(option *html.Node) bool {
	list := closest(option, "select")
	return list != nil && slices.Contains(d.selected(list), option)
}

// groupOf lists a control with the radio buttons that change along with it.
func groupOf(n *html.Node) []*html.Node {
	if !isKind(n, "radio") || attribute(n, "name") == "" {
		return []*html.Node{n}
	}
	scope, form := scopeOf(n), formOf(n)
	return filter(scope, func(other *html.Node) bool {
		return isKind(other, "radio") && attribute(other, "name") == attribute(n, "name") && scopeOf(other) == scope && formOf(other) == form
	})
}

// edited notes that the user has edited a control.
func (d *document) edited(n *html.Node) {
	// A click comes before its input event, and may already carry the edit.
	if c := d.control(n); !isCheckable(n) || c.edit == nil || c.edit.Element != n || c.edit.Done() {
		c.edit = unsentEdit()
	}
	for _, other := range groupOf(n) {
		d.control(other).typed = other == n
	}
	delete(d.submitted, formOf(n))
}

// patched notes that a patch has changed an element, which may be a control or part of one.
func (d *document) patched(n *html.Node, attribute string) {
	switch {
	case is(n, "option") && attribute == "selected":
		n = closest(n, "select")
	case is(n, "select", "option", "optgroup") && attribute == "":
		// A select that the server gives no choice keeps the user's.
		if n = closest(n, "select"); n == nil || !hasChoice(n) {
			return
		}
	case is(n, "textarea") && attribute == "":
	case is(n, "input") && (attribute == "value" || attribute == "checked"):
	default:
		return
	}
	if n != nil {
		d.control(n).stale, d.touched[n] = true, true
	}
}

// finish updates the controls whose edits an event carried, once the server has seen it or never will.
func (d *document) finish(e *client.Entry, seen bool) {
	bound := e.Listener.IsBound()
	for _, n := range e.Controls {
		c := d.control(n)
		if c.edit != e {
			continue
		}
		switch d.touched[n] = true; {
		case !seen:
			c.edit = unsentEdit()
		case is(n, "select") || isCheckable(n):
			// Show the server's value even if it has not changed, so that a refused tick is undone.
			rendered := isCheckable(n) || bound || hasChoice(n)
			c.stale = c.stale || e.Element == n && rendered
		case bound:
			c.stale = d.overruled[n]
		}
	}
}

// showServerValues updates each control that the last message touched, unless a newer edit is on its way.
func (d *document) showServerValues() {
	for n := range d.touched {
		group := groupOf(n)
		waits := slices.ContainsFunc(group, func(other *html.Node) bool {
			c := d.control(other)
			return c.edit != nil && !c.edit.Done() && (!c.isUnsent() || d.checked(other) || other == n)
		})
		if !waits && slices.ContainsFunc(group, func(other *html.Node) bool { return d.control(other).stale }) {
			for _, other := range group {
				d.show(other)
			}
		}
	}
	clear(d.touched)
	clear(d.overruled)
}

func (d *document) show(n *html.Node) {
	c, text, shown := d.control(n), d.text(n), string(encode([]any{d.value(n), d.checked(n), d.selectedValues(n)}))
	c.entered, c.stale = entered{files: c.files}, false
	if shown != string(encode([]any{d.value(n), d.checked(n), d.selectedValues(n)})) {
		c.typed, c.sent = false, ""
	}
	if c.start >= len([]rune(text)) {
		d.caretToEnd(n)
	}
}

// inherit gives an element what a browser would have kept of the one that it replaces in a merge.
func (d *document) inherit(old, successor *html.Node) {
	if c := d.controls[old]; c != nil && c.typed {
		if c.selected != nil {
			c.selected = d.optionsWith(successor, d.selectedValues(old))
		}
		d.controls[successor] = c
	} else if c != nil && c.edit != nil {
		d.control(successor).edit = c.edit
	}
	if d.focused == old {
		d.focused = successor
	}
	if has(old, "open") {
		toggle(successor, "open", true)
	}
	for i, h := range d.held {
		if h.form == old {
			d.held[i].form = successor
		}
		if h.submitter == old {
			d.held[i].submitter = successor
		}
	}
	d.dialogs.inherit(old, successor)
}

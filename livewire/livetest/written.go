package livetest

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// writtenIn returns what the user has entered in these controls, for an event to give back if it does not go through.
func (p *tab) writtenIn(controls []*html.Node) (written []client.Written) {
	for _, n := range controls {
		differs := is(n, "input", "textarea") && p.value(n) != markupText(n)
		if !isKind(n, "file", "hidden") && (p.control(n).edit != nil || differs) {
			written = append(written, p.heldBy(n))
		}
	}
	return written
}

func (p *tab) heldBy(n *html.Node) client.Written {
	field := client.Written{Control: n, Values: []string{p.value(n)}, Checked: p.checked(n), Secret: p.client.IsSecret(n)}
	if is(n, "select") {
		field.Values = p.selectedValues(n)
	} else if !field.Secret && !isCheckable(n) {
		field.Text = p.value(n)
	}
	return field
}

// A typedField is what the user had entered in a control before a reload.
type typedField struct {
	client.Written
	index int    // its place among the document's fields
	row   string // of its form
}

// allFields lists the page's fields, those in shadow roots too.
func (p *tab) allFields() []*html.Node {
	return filter(p.dom.Document, func(n *html.Node) bool { return is(n, "input", "textarea", "select") })
}

func rowOfField(n *html.Node) string {
	if form := formOf(n); form != nil {
		return client.RowOf(form)
	}
	return ""
}

// typedFields returns what the user has entered, but for secrets.
func (p *tab) typedFields() (typed []typedField) {
	for i, n := range p.allFields() {
		if p.control(n).typed && !p.client.IsSecret(n) {
			typed = append(typed, typedField{p.heldBy(n), i, rowOfField(n)})
		}
	}
	return typed
}

// restoreTyped fills a reloaded document's fields. The session has yet to be told of it.
func (p *tab) restoreTyped(typed []typedField) {
	fields := p.allFields()
	for _, held := range typed {
		old := held.Control
		fits := func(n *html.Node) bool {
			return n.Data == old.Data && kindOf(n) == kindOf(old) && attribute(n, "name") == attribute(old, "name") &&
				(held.row == "" || rowOfField(n) == held.row) && (!isCheckable(n) || p.value(n) == held.Values[0])
		}
		// The new build may have moved the field, but text must never land in another one.
		switch alike := slices.DeleteFunc(slices.Clone(fields), func(n *html.Node) bool { return !fits(n) }); {
		case len(alike) == 1:
			held.Control = alike[0]
		case held.index < len(fields) && fits(fields[held.index]):
			held.Control = fields[held.index]
		default:
			continue
		}
		if !p.control(held.Control).typed {
			p.put(held.Written)
		}
	}
}

// carriesSecret reports whether an event's payload has something that no other document may get.
func (p *tab) carriesSecret(e *client.Entry) bool {
	if e.Listener.Options["send"] != "form" {
		return len(e.Payload) > 0 && (p.client.IsSecret(e.Element) || slices.ContainsFunc(e.Controls, p.client.IsSecret))
	}
	// A hidden field does not count, since the next document has it too.
	return slices.ContainsFunc(controlsOf(e.Element), func(n *html.Node) bool {
		return p.client.IsSecret(n) && !isKind(n, "hidden") && p.value(n) != ""
	})
}

// clientFields are a tab's controls as its client sees them. [client.Fields] documents the methods.
type clientFields struct{ *tab }

// Key includes the listeners of the control's form. They include any signature, and so tell one row's form from another's.
func (p clientFields) Key(n *html.Node) string {
	form, choice := formOf(n), ""
	if form == nil {
		form = n
	}
	if isCheckable(n) {
		choice = p.value(n)
	}
	return string(encode([]string{attribute(form, "id"), attribute(form, "data-on"), n.Data, kindOf(n), attribute(n, "name"), choice}))
}

func (p clientFields) PutBack(written []client.Written, reset bool) (toShow []string, ok bool) {
	isThere := func(field client.Written) bool {
		return p.holds(field.Control) && (field.Text == "" || hiderOf(field.Control) == nil)
	}
	missing := slices.DeleteFunc(slices.Clone(written), func(field client.Written) bool {
		return !reset && (field.Text == "" || isThere(field) && strings.HasPrefix(p.value(field.Control), field.Text))
	})
	blocked := slices.ContainsFunc(missing, func(field client.Written) bool {
		return !isThere(field) || p.control(field.Control).typed && p.value(field.Control) != ""
	})
	for _, field := range missing {
		if !blocked {
			p.put(field)
			p.sendEdit(field.Control)
		} else if field.Text != "" {
			toShow = append(toShow, field.Text)
		}
	}
	return toShow, !blocked
}

func (p clientFields) LastEdit(n *html.Node) *client.Entry {
	if c := p.controls[n]; c != nil {
		return c.edit
	}
	return nil
}

func (p clientFields) SetLastEdit(n *html.Node, e *client.Entry) { p.control(n).edit = e }

// put has a control hold something again, as if its user had just entered it.
func (p *tab) put(field client.Written) {
	n := field.Control
	switch c := p.control(n); {
	case isCheckable(n):
		for _, other := range groupOf(n) {
			if other == n || field.Checked {
				p.control(other).ticked = new(other == n && field.Checked)
			}
		}
	case is(n, "select"):
		c.selected = p.optionsWith(n, field.Values)
	default:
		c.text = &field.Values[0]
		p.caretToEnd(n)
	}
	p.control(n).typed, p.control(n).edit = true, unsentEdit()
}

// sendEdit tells the server what a control holds.
func (p *tab) sendEdit(n *html.Node) {
	p.control(n).edit = unsentEdit()
	for _, l := range client.ListenersOf(n) {
		if l.IsEdit() {
			p.fire(n, l, &event{kind: "input", target: n})
		}
	}
}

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
		if isKind(n, "file", "hidden") || !p.control(n).typed && !differs {
			continue
		}
		field := client.Written{Control: n, Name: attribute(n, "name"), Values: []string{p.value(n)}, Checked: p.checked(n), Secret: p.client.IsSecret(n)}
		if is(n, "select") {
			field.Values = p.selectedValues(n)
		} else if !field.Secret && !isCheckable(n) {
			field.Text = p.value(n)
		}
		written = append(written, field)
	}
	return written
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

// Key includes the listeners of the control's form. They include any mark, and so tell one row's form from another's.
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

func (p clientFields) PutBack(written []client.Written, reset bool) (toShow []string) {
	missing := slices.DeleteFunc(slices.Clone(written), func(field client.Written) bool {
		return !reset && (field.Text == "" || p.holds(field.Control) && strings.HasPrefix(p.value(field.Control), field.Text))
	})
	blocked := slices.ContainsFunc(missing, func(field client.Written) bool {
		return !p.holds(field.Control) || p.control(field.Control).typed && p.value(field.Control) != ""
	})
	for _, field := range missing {
		if !blocked {
			p.put(field)
		} else if field.Text != "" {
			toShow = append(toShow, field.Text)
		}
	}
	return toShow
}

func (p clientFields) SendNewer(form *html.Node, submitted []client.Written) {
	for _, n := range controlsOf(form) {
		same := func(field client.Written) bool {
			return field.Name == attribute(n, "name") && len(field.Values) > 0 && field.Values[0] == p.value(n)
		}
		if p.control(n).typed && !slices.ContainsFunc(submitted, same) {
			p.sendEdit(n)
		}
	}
}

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
	p.control(n).typed = true
	p.sendEdit(n)
}

// sendEdit tells the server what a control holds.
func (p *tab) sendEdit(n *html.Node) {
	p.control(n).edit = unsent
	for _, l := range client.ListenersOf(n) {
		if l.IsEdit() {
			p.fire(n, l, &event{kind: "input", target: n})
		}
	}
}

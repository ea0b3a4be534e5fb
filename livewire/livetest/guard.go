package livetest

import (
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// OnDialog has answer accept or dismiss each question that a guarded form asks: before a link, Back,
// Forward or nav.Visit leaves its page, and before the user closes its dialog. Without it, the user
// accepts. It runs on the test's goroutine, and must not use the page.
func OnDialog(answer func(message string) (accept bool)) Option {
	return func(s *site) { s.confirm = answer }
}

// mayLeave asks the user if a guarded form of the page has something unsaved, and reports whether to go on.
func (p *tab) mayLeave() bool { return p.mayDiscard(p.first("html")) }

// mayDiscard is mayLeave for the forms that are outer or are inside it.
func (p *tab) mayDiscard(outer *html.Node) bool {
	if p.confirm == nil || !p.client.Started() {
		return true
	}
	unsaved := find(p.dom.Document, func(form *html.Node) bool {
		return is(form, "form") && attribute(form, "data-guard") != "" && within(form, outer) && (has(form, "data-dirty") || p.hasUnseenEdit(form))
	})
	return unsaved == nil || p.confirm(attribute(unsaved, "data-guard"))
}

// hasUnseenEdit reports whether an edit of a form is on its way to the server.
func (p *tab) hasUnseenEdit(form *html.Node) bool {
	return slices.ContainsFunc(p.client.Outbox(), func(e *client.Entry) bool { return e.Listener.IsBound() && formOf(e.Element) == form })
}

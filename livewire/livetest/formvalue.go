package livetest

import (
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// valueHostsOf lists the components that give a form a value. The server keeps each value in a hidden field.
func valueHostsOf(form *html.Node) (hosts []*html.Node) {
	for _, n := range controlsOf(form) {
		if has(n, "data-live-field") {
			hosts = append(hosts, n.Parent)
		}
	}
	return hosts
}

// A heldSubmit waits for the server to say what a component of its form holds.
type heldSubmit struct {
	form, submitter *html.Node
	after           *client.Entry
}

// holdSubmit puts a submit off if an event of such a component is on its way, and reports whether it did.
func (p *tab) holdSubmit(form, submitter *html.Node) bool {
	hosts := valueHostsOf(form)
	for _, e := range slices.Backward(p.client.Outbox()) {
		if slices.ContainsFunc(hosts, func(host *html.Node) bool { return within(e.Element, host) }) {
			p.held = append(p.held, heldSubmit{form, submitter, e})
			return true
		}
	}
	return false
}

// submitHeld makes the submits that need wait no longer.
func (p *tab) submitHeld() {
	p.t.Helper()
	for len(p.held) > 0 && p.held[0].after.Done() {
		next := p.held[0]
		if p.held = p.held[1:]; !p.holds(next.submitter) {
			next.submitter = nil
		}
		p.submit(next.form, next.submitter)
	}
}

package livetest

import (
	"iter"
	"net/http"
	"net/url"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// A clientTab is a tab as its client sees it. [client.Tab] documents the methods.
// It is a type of its own so that a [Page] has no exported methods but its verbs.
type clientTab struct{ *tab }

func (p clientTab) Fail(err error) {
	p.t.Helper()
	p.must(err)
}

func (p clientTab) Offline() bool { return p.cut }

func (p clientTab) Handshake(address *url.URL) *http.Request { return p.handshake(address) }

func (p clientTab) Request(method string, address *url.URL, header http.Header, body []byte) (int, error) {
	response, err := p.send(request{method, address, header, body})
	if err != nil {
		return 0, err
	}
	return response.Code, nil
}

func (p clientTab) SetCookie(cookie *http.Cookie) { p.jar.SetCookies(origin, []*http.Cookie{cookie}) }

func (p clientTab) TimeZone() string { return p.zone }

func (p clientTab) Location() *url.URL { return p.location() }

func (p clientTab) SetLocation(reference string, replace bool) {
	p.t.Helper()
	address, err := resolve(p.location(), reference)
	if p.must(err); !replace {
		p.pushURL(address)
		return
	}
	if address.Fragment == "" {
		address.Fragment = p.location().Fragment
	}
	p.history[p.at].url = address
}

func (p clientTab) MayLeave() bool { return p.mayLeave() }

func (p clientTab) Navigate(reference string) {
	p.t.Helper()
	p.navigate(get(p.resolve(reference)))
}

func (p clientTab) Follow(reference string) {
	p.t.Helper()
	p.link(p.resolve(reference), false)
}

func (p clientTab) LoadAgain(restore bool) {
	p.t.Helper()
	typed, kept := p.typedFields(), p.client.KeptState()
	p.load(get(p.location()), true)
	if p.client.NoteReload(); restore {
		p.client.Restore(kept)
		p.restoreTyped(typed)
	}
	p.start()
}

func (p clientTab) Elements() iter.Seq[*html.Node] { return elements(p.dom.Document) }

func (p clientTab) Emit(target *html.Node, name string, detail any) {
	p.dispatch(&event{kind: name, target: target, detail: detail})
}

func (p clientTab) CallMethod(host *html.Node, selector, method string) {
	p.t.Helper()
	p.callMethod(p.nearest(host, selector, false), method)
}

func (p clientTab) Modal() *html.Node { return p.modal() }

func (p clientTab) WatchFocus() func() {
	before, followRow := p.autofocusing(), p.watchRow()
	p.inUse = p.dialogsInUse()
	return func() {
		p.followDialogs()
		p.showEffects()
		followRow()
		p.autofocus(before)
	}
}

func (p clientTab) Finish(e *client.Entry, seen bool) { p.finish(e, seen) }

func (p clientTab) Recover(e *client.Entry, reason wire.Reason) bool {
	switch {
	case !e.Listener.IsBound():
	case reason == wire.Dropped:
		p.Overrule(e.Element)
	case reason == wire.Expired: // send the edit again, unless there is a newer one
		if p.control(e.Element).edit == e && p.holds(e.Element) {
			p.sendEvent(&client.Entry{Element: e.Element, Listener: e.Listener, Payload: e.Payload, Controls: []*html.Node{e.Element}})
		}
		return true
	}
	return false
}

func (p clientTab) Overrule(control *html.Node) { p.overruled[control] = true }

func (p clientTab) ShowServerValues() { p.showServerValues() }

func (p clientTab) Inherit(old, successor *html.Node) { p.inherit(old, successor) }

func (p clientTab) ResendText(waiting []*client.Entry) {
	for n := range p.Elements() {
		c := p.controls[n]
		if c == nil || !c.typed || slices.ContainsFunc(waiting, func(e *client.Entry) bool { return slices.Contains(e.Controls, n) }) {
			continue
		}
		p.sendEdit(n)
	}
}

func (p clientTab) FocusError(id string) {
	if form := p.idleForm(id); form != nil {
		if field := find(form, func(n *html.Node) bool { return attribute(n, "aria-invalid") == "true" }); field != nil {
			p.callMethod(field, "focus")
		}
	}
}

// ClearFields is for text that was never in the markup, such as a password, so that no patch could clear it.
func (p clientTab) ClearFields(id string, names []string) {
	if form := p.idleForm(id); form != nil {
		for _, n := range controlsOf(form) {
			if slices.Contains(names, attribute(n, "name")) {
				p.show(n)
			}
		}
	}
}

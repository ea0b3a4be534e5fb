package livetest

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// effects is what a document shows of its pending events, as static/js/src/modules/instant.js does.
// They are lifted while the client deals with a message, so patches meet only the server's render.
type effects struct {
	undo    []func()
	syncing bool // a dialog is being made to follow its value
}

func (e *effects) lift() {
	for _, undo := range slices.Backward(e.undo) {
		undo()
	}
	e.undo = nil
}

// A listening is a listener with its element.
type listening struct {
	element *html.Node
	client.Listener
}

// having lists the document's listeners that have an option.
func (d *document) having(option string) (found []listening) {
	for n := range elements(d.dom.Document) {
		if !strings.Contains(attribute(n, "data-on"), ";"+option) {
			continue
		}
		for _, l := range client.ListenersOf(n) {
			if l.Has(option) {
				found = append(found, listening{n, l})
			}
		}
	}
	return found
}

// caseOf names a listener's observable and its value, and may say whether that is the present one. A part that it lacks is empty.
func caseOf(n *html.Node, l client.Listener) (variable, value, held string) {
	if cases := strings.Split(attribute(n, fragment.CasesAttribute), " "); l.Index < len(cases) {
		variable, value, _ = strings.Cut(cases[l.Index], ".")
		value, held, _ = strings.Cut(value, ".")
	}
	return variable, value, held
}

// willHold reports whether a listener's case holds once the pending events have run.
func (p *tab) willHold(l listening) bool {
	variable, value, held := caseOf(l.element, l.Listener)
	holds := held == "1"
	for _, e := range p.client.Outbox() {
		if e.Element == nil {
			continue
		}
		if written, to, _ := caseOf(e.Element, e.Listener); written == variable && written != "" {
			holds = to == value || to == "" && !holds
		}
	}
	return holds
}

// showEffects lays what the pending events will do over the server's render.
func (p *tab) showEffects() {
	p.t.Helper()
	if p.syncing {
		return
	}
	p.lift()
	pending := slices.DeleteFunc(slices.Clone(p.client.Outbox()), func(e *client.Entry) bool { return e.Element == nil })
	if len(pending) > 0 {
		p.showCases()
	}
	for _, e := range pending {
		p.showLooks(e)
		if e.Listener.Has("sort") {
			m := move{list: e.Element}
			p.must(json.Unmarshal(e.Payload, &[3]any{&m.name, &m.previous, &m.next}))
			p.showMove(m)
		}
	}
	if p.carried != nil {
		p.showMove(*p.carried)
	}
	p.showActiveOption()
	p.syncModals()
}

func (p *tab) showCases() {
	p.t.Helper()
	wanted := map[*html.Node]fragment.Attributes{}
	for _, l := range p.having("when") {
		if l.Has("modal") {
			continue
		}
		var layers [2]fragment.Attributes // the case's, and the element's own
		p.must(json.Unmarshal([]byte(l.Options["when"]), &layers))
		if maps.Copy(layers[1], wanted[l.element]); p.willHold(l) != l.Has("unless") {
			maps.Copy(layers[1], layers[0])
		}
		wanted[l.element] = layers[1]
	}
	for n, attributes := range wanted {
		p.cover(n, attributes)
	}
}

func (p *tab) showLooks(e *client.Entry) {
	p.t.Helper()
	if !p.holds(e.Element) {
		return
	}
	var looks []json.RawMessage
	p.must(json.Unmarshal([]byte("["+e.Listener.Options["meanwhile"]+"]"), &looks))
	for _, look := range looks {
		var selector string
		var attributes fragment.Attributes
		p.must(json.Unmarshal(look, &[2]any{&selector, &attributes}))
		p.cover(p.nearest(e.Element, selector, true), attributes)
	}
}

// cover gives an element attributes until the effects are lifted.
func (p *tab) cover(n *html.Node, attributes fragment.Attributes) {
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		value := attributes[name]
		if class, isClass := strings.CutPrefix(name, "."); isClass {
			if slices.Contains(strings.Fields(attribute(n, "class")), class) != (value != nil) {
				before, had := mirror.Attribute(n, "class")
				flip(n, "class", class)
				covered := attribute(n, "class")
				p.undo = append(p.undo, func() {
					if attribute(n, "class") == covered {
						restore(n, "class", before, had)
					} else { // a toggle has changed another class meanwhile
						flip(n, "class", class)
					}
				})
			}
			continue
		}
		before, had := mirror.Attribute(n, name)
		p.undo = append(p.undo, func() { restore(n, name, before, had) })
		if value == nil {
			mirror.RemoveAttribute(n, name)
		} else {
			mirror.SetAttribute(n, name, *value)
		}
	}
}

func restore(n *html.Node, name, value string, had bool) {
	if mirror.SetAttribute(n, name, value); !had {
		mirror.RemoveAttribute(n, name)
	}
}

// syncModals opens and closes the dialogs of dom.Modal as their values say.
func (p *tab) syncModals() {
	p.syncing = true
	defer func() { p.syncing = false }()
	all := p.having("modal")
	for _, l := range all {
		if !p.willHold(l) {
			p.closeDialog(l.element, nil)
		}
	}
	for _, l := range all {
		if dialog := l.element; p.willHold(l) && (!has(dialog, "open") || !slices.Contains(p.modals, dialog)) {
			toggle(dialog, "open", false)
			p.showModal(dialog)
		}
	}
}

// reportDialog sets the value of a dialog's dom.Modal, once something else has opened or closed it.
func (p *tab) reportDialog(dialog *html.Node) {
	listeners := client.ListenersOf(dialog)
	i := slices.IndexFunc(listeners, func(l client.Listener) bool { return l.Has("modal") })
	if i < 0 || p.syncing {
		return
	}
	if has(dialog, "open") {
		i++
	}
	p.sendEvent(&client.Entry{Element: dialog, Listener: listeners[i+1]})
}

// deliverOutside gives an event to the listeners of on.Outside.
func (p *tab) deliverOutside(e *event) {
	for _, l := range p.having("target") {
		if l.Options["target"] != "outside" || within(e.target, l.element) || hiderOf(l.element) != nil {
			continue
		}
		if _, _, held := caseOf(l.element, l.Listener); held == "" || !p.willHold(l) {
			p.hear(l.element, l.Listener, e)
		}
	}
}

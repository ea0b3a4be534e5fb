package livetest

import (
	"encoding/json"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// An event is a DOM event.
type event struct {
	kind      string
	target    *html.Node
	chord     chord
	clicks    int
	submitter *html.Node
	detail    any // of a CustomEvent

	prevented, stopped bool
}

var (
	unbubbling = []string{
		"focus", "blur", "mouseenter", "mouseleave", "pointerenter", "pointerleave", "invalid", "toggle", "close", "cancel", "wirelet:reset",
		wire.ScrollEvent,
	}
	uncomposed = []string{"change", "submit", "reset"}
)

// emit dispatches an event that has nothing but a kind, and reports whether its default action is to follow.
func (p *tab) emit(target *html.Node, kind string) bool {
	return p.dispatch(&event{kind: kind, target: target})
}

func (p *tab) dispatch(e *event) (proceed bool) {
	if !p.holds(e.target) {
		return false
	}
	if e.kind == "click" || e.kind == "keydown" {
		p.clicks = e.clicks
	}
	if e.kind == "input" {
		p.edited(e.target)
	}
	if e.kind == "input" || e.kind == "focusout" {
		p.activateOption(nil, nil)
	}
	p.deliverOutside(e)
	for _, n := range pathOf(e.target) {
		p.deliver(n, "", e)
		if e.stopped || slices.Contains(unbubbling, e.kind) || n == scopeOf(e.target) && slices.Contains(uncomposed, e.kind) {
			return !e.prevented
		}
	}
	for _, target := range []string{"document", "window"} {
		for _, n := range filter(p.dom.Document, func(n *html.Node) bool { return strings.Contains(attribute(n, "data-on"), target) }) {
			p.deliver(n, target, e)
		}
	}
	return !e.prevented
}

func (p *tab) deliver(n *html.Node, target string, e *event) {
	for _, l := range client.ListenersOf(n) {
		if l.Options["target"] == target {
			p.hear(n, l, e)
		}
	}
}

// hear gives an event to a listener, if that is for such events.
func (p *tab) hear(n *html.Node, l client.Listener, e *event) {
	switch {
	case !slices.Contains(l.Types, e.kind),
		l.Has("keys") && !slices.ContainsFunc(l.List("keys"), e.chord.matches),
		l.Options["send"] == "form" && directsForm(e.submitter),
		l.Has("link") && (!p.client.Started() || !p.isPlainLink(n)):
		return
	}
	e.prevented, e.stopped = e.prevented || l.Has("prevent") || l.Has("link"), e.stopped || l.Has("stop")
	if l.Has("local") {
		p.fireLocal(n, l, e)
	} else {
		p.fire(n, l, e)
	}
}

// A submission is a form's last submit event. A repeat is ignored while that one is
// on its way, and so is the second click of a double click.
type submission struct {
	entry  *client.Entry
	button string
}

// buttonOf tells apart the buttons that give a form another value.
func buttonOf(submitter *html.Node) string {
	if submitter == nil {
		return ""
	}
	return attribute(submitter, "name") + "=" + attribute(submitter, "value")
}

// fire sends a listener's event, at once even if it is debounced or throttled.
func (p *tab) fire(n *html.Node, l client.Listener, e *event) {
	submits := l.Options["send"] == "form" && e.kind == "submit"
	if last := p.submitted[n]; submits && last.entry != nil && (!last.entry.Done() || p.clicks > 1) && last.button == buttonOf(e.submitter) {
		return
	}
	payload, carried := p.payload(n, l, e)
	if l.IsBound() {
		c := p.control(n)
		// Most controls follow input with a change that says the same.
		if e.kind == "change" && string(payload) == c.sent && !c.isUnsent() {
			return
		}
		c.sent, c.typed = string(payload), true
	}
	sent := &client.Entry{Element: n, Listener: l, Payload: payload, Controls: carried}
	if submits {
		sent.Written = p.writtenIn(controlsOf(n))
	} else if l.Options["send"] == "value" && e.kind == "change" {
		sent.Written = p.writtenIn(carried)
	}
	p.sendEvent(sent)
	if submits {
		if l.Has("reset") {
			p.reset(n)
		}
		p.submitted[n] = submission{sent, buttonOf(e.submitter)}
		p.client.ReturnText() // the event may have been given up at once
	}
}

// sendEvent gives the client an event, which from now on carries the latest edit of its controls.
func (p *tab) sendEvent(e *client.Entry) {
	e.Secret = (e.Listener.Has("resend") || e.Listener.IsEdit()) && p.carriesSecret(e)
	for _, control := range e.Controls {
		p.control(control).edit = e
	}
	p.client.Send(e)
	p.showEffects()
}

func encode(v any) []byte {
	data, _ := json.Marshal(v) // only plain data is encoded, which cannot fail
	return data
}

// payload returns what an event carries, and the controls whose edits that brings to the server.
func (p *tab) payload(n *html.Node, l client.Listener, e *event) (payload []byte, carried []*html.Node) {
	switch l.Options["send"] {
	case "form":
		pairs := [][2]string{}
		for _, f := range p.fieldsOf(n, e.submitter) {
			pairs = append(pairs, [2]string{f.name, f.value})
		}
		return encode(pairs), slices.DeleteFunc(controlsOf(n), func(c *html.Node) bool { return !p.control(c).isUnsent() })
	case "bind":
		return encode(p.boundValue(n)), []*html.Node{n}
	case "value":
		return encode(p.value(e.target)), []*html.Node{e.target}
	case "checked":
		return encode(p.checked(e.target)), []*html.Node{e.target}
	}
	ticks := e.target == n && isCheckable(n) && slices.Contains([]string{"click", "input", "change"}, e.kind)
	paths := l.List("pick")
	if ticks || slices.Contains(paths, "target.value") || slices.Contains(paths, "target.checked") {
		carried = []*html.Node{e.target}
	}
	if l.Has("send") && e.detail != nil && !strings.Contains(l.Options["pick"], ".") {
		return encode(e.detail), carried
	}
	if !l.Has("send") || !l.Has("pick") {
		return nil, carried
	}
	picked := map[string]any{}
	for _, path := range paths {
		if value := p.property(n, e, path); value != nil {
			picked[path] = value
		}
	}
	return encode(picked), carried
}

func (p *tab) boundValue(n *html.Node) any {
	switch {
	case is(n, "select"):
		return p.selectedValues(n)
	case isCheckable(n):
		return p.checked(n)
	case p.isBadInput(n):
		return nil
	}
	return []string{p.value(n)}
}

// property is what an event has at a path, as far as that can be known with no layout.
func (p *tab) property(n *html.Node, e *event, path string) any {
	owner, name, _ := strings.Cut(path, ".")
	if value := e.detail; value != nil && owner == "detail" {
		_ = json.Unmarshal(encode(e.detail), &value)
		for _, key := range strings.Split(path, ".")[1:] {
			object, _ := value.(map[string]any)
			value = object[key]
		}
		return value
	}
	if element := map[string]*html.Node{"target": e.target, "currentTarget": n, "submitter": e.submitter}[owner]; element != nil {
		if key, isData := strings.CutPrefix(name, "dataset."); isData {
			for _, a := range element.Attr {
				if rest, found := strings.CutPrefix(a.Key, "data-"); found && strings.EqualFold(strings.ReplaceAll(rest, "-", ""), key) {
					return a.Val
				}
			}
		}
		return map[string]any{
			"value": p.value(element), "checked": p.checked(element), "open": has(element, "open"),
			"id": attribute(element, "id"), "name": attribute(element, "name"), "textContent": rawText(element),
			"returnValue": p.returnValues[element],
		}[name]
	}
	properties := map[string]any{
		"type": e.kind, "detail": e.clicks, "altKey": e.chord.holds("Alt"), "ctrlKey": e.chord.holds("Control"),
		"metaKey": e.chord.holds("Meta"), "shiftKey": e.chord.holds("Shift"),
	}
	if e.chord.key != "" {
		properties["key"], properties["code"] = e.chord.key, e.chord.code()
	}
	if strings.HasPrefix(e.kind, "pointer") || e.kind == "click" && e.clicks > 0 {
		properties["pointerType"] = "mouse"
	}
	if e.kind == "toggle" {
		properties["newState"] = map[bool]string{true: "open", false: "closed"}[has(e.target, "open")]
	}
	return properties[path]
}

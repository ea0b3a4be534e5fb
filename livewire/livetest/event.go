package livetest

import (
	"encoding/json"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A binding is one word of a data-on attribute: "keydown;keys=Enter;prevent".
type binding struct {
	index   int
	types   []string
	options map[string]string
}

func splitList(list string) []string {
	items := strings.Split(list, ",")
	for i, item := range items {
		if plain, err := url.PathUnescape(item); err == nil {
			items[i] = plain
		}
	}
	return items
}

func bindingsOf(n *html.Node) (bindings []binding) {
	for i, word := range strings.Fields(attribute(n, "data-on")) {
		parts := strings.Split(word, ";")
		b := binding{index: i, types: splitList(parts[0]), options: map[string]string{}}
		for _, option := range parts[1:] {
			name, value, _ := strings.Cut(option, "=")
			b.options[name] = value
		}
		bindings = append(bindings, b)
	}
	return bindings
}

func (b binding) has(option string) bool {
	_, found := b.options[option]
	return found
}

// isEdit reports whether a binding only brings a control's value to the server.
func (b binding) isEdit() bool {
	return b.options["send"] == "bind" || b.options["send"] == "value" && b.types[0] == "input"
}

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
	unbubbling = []string{"focus", "blur", "mouseenter", "mouseleave", "pointerenter", "pointerleave", "invalid", "toggle", "close", "cancel"}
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
	for _, b := range bindingsOf(n) {
		if b.options["target"] != target || !slices.Contains(b.types, e.kind) {
			continue
		}
		if b.has("keys") && !slices.ContainsFunc(splitList(b.options["keys"]), e.chord.matches) {
			continue
		}
		if b.has("link") && (p.hello.Session == "" || !p.isPlainLink(n)) {
			continue
		}
		e.prevented, e.stopped = e.prevented || b.has("prevent") || b.has("link"), e.stopped || b.has("stop")
		if b.has("local") {
			p.fireLocal(n, b, e)
		} else {
			p.fire(n, b, e)
		}
	}
}

// A submission is a form's last submit event. While that is on its way, another like it is a slip of the finger.
type submission struct {
	entry     *entry
	submitter *html.Node
}

// fire sends a binding's event, at once even if it is debounced or throttled.
func (p *tab) fire(n *html.Node, b binding, e *event) {
	submits := b.options["send"] == "form" && e.kind == "submit"
	if last := p.submitted[n]; submits && last.entry != nil && (!last.entry.done || p.clicks > 1) && last.submitter == e.submitter {
		return
	}
	payload, carried := p.payload(n, b, e)
	if b.options["send"] == "bind" {
		c := p.control(n)
		// Most controls follow input with a change that says the same.
		if e.kind == "change" && string(payload) == c.sent && c.edit != unsent {
			return
		}
		c.sent, c.typed = string(payload), true
	}
	sent := p.enqueue(n, b, payload, carried...)
	if submits {
		if b.has("reset") {
			p.reset(n)
		}
		p.submitted[n] = submission{sent, e.submitter}
	}
}

// payload returns what an event carries, and the controls whose edits that brings to the server.
func (p *tab) payload(n *html.Node, b binding, e *event) (payload []byte, carried []*html.Node) {
	switch b.options["send"] {
	case "form":
		pairs := [][2]string{}
		for _, f := range p.fieldsOf(n, e.submitter) {
			pairs = append(pairs, [2]string{f.name, f.value})
		}
		return encode(pairs), slices.DeleteFunc(controlsOf(n), func(c *html.Node) bool { return p.control(c).edit != unsent })
	case "bind":
		return encode(p.boundValue(n)), []*html.Node{n}
	case "value":
		return encode(p.value(e.target)), []*html.Node{e.target}
	case "checked":
		return encode(p.checked(e.target)), []*html.Node{e.target}
	}
	ticks := e.target == n && isCheckable(n) && slices.Contains([]string{"click", "input", "change"}, e.kind)
	paths := splitList(b.options["pick"])
	if ticks || slices.Contains(paths, "target.value") || slices.Contains(paths, "target.checked") {
		carried = []*html.Node{e.target}
	}
	if b.has("send") && e.detail != nil && !strings.Contains(b.options["pick"], ".") {
		return encode(e.detail), carried
	}
	if !b.has("send") || !b.has("pick") {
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

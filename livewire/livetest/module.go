package livetest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// call does what a function of one of the client's modules would. Those that need a browser do nothing.
func (p *tab) call(module, function string, host *html.Node, argument []byte) {
	p.t.Helper()
	var list []any
	if json.Unmarshal(argument, &list) != nil {
		list = make([]any, 1)
		p.must(json.Unmarshal(argument, &list[0]))
	}
	text := func(i int) string { return fmt.Sprint(list[i]) }
	switch host = cmp.Or(host, p.first("body")); module + "." + function {
	case "nav.visit", "nav.load", "nav.push", "nav.replace", "nav.title", "nav.cookie":
		p.navCommand(function, text(0))
	case "dom.run":
		p.run(p.nearest(host, text(0), false), text(1))
	case "dom.emit":
		p.dispatch(&event{kind: text(0), target: host, detail: list[1]})
	case "dom.watch":
		p.tellPage("window", []int{1024, 768, 0}) // the size that package browser opens with
	case "form.focus":
		p.focusError(text(0))
	case "form.clear":
		p.clearFields(text(0), list[1:])
	case "form.tell":
		p.tell(wire.Reason(text(0)), text(1))
	case "form.send":
		for i := range list {
			p.carry(text(i))
		}
	case "form.forget":
		p.offers = slices.DeleteFunc(p.offers, func(o *offer) bool { return slices.Contains(list, any(o.ID)) })
	}
}

// fireLocal runs a binding that a module deals with in the browser.
func (p *tab) fireLocal(n *html.Node, b binding, e *event) {
	p.t.Helper()
	switch module := b.options["use"]; {
	case module == "nav":
		if p.pushURL(p.resolve(attribute(n, "href"))) {
			p.report()
		}
	case module == "form" && e.kind == "change":
		p.takeFiles(n)
	case module == "dom":
		data := splitList(b.options["data"])
		flip(p.nearest(n, data[0], true), data[1], data[2:]...)
	}
}

// nearest finds a match that is or is in a node or, going outward, in the closest ancestor that has one.
// With none, the client throws, which fails a test in a browser.
func (p *tab) nearest(n *html.Node, selector string, outward bool) *html.Node {
	p.t.Helper()
	matches, err := p.all(selector)
	p.must(err)
	for ; n != nil; n = n.Parent {
		if i := slices.IndexFunc(matches, func(match *html.Node) bool { return within(match, n) }); i >= 0 {
			return matches[i]
		}
		if !outward {
			break
		}
	}
	p.must(fmt.Errorf("the page has no match for the selector %q that was given to package dom", selector))
	return nil
}

func (p *tab) run(n *html.Node, method string) {
	switch method {
	case "focus":
		if p.isFocusable(n) {
			p.focus(n)
		}
	case "showModal":
		p.showModal(n)
	case "close":
		p.closeDialog(n)
	case "reset":
		p.reset(n)
	}
}

// flip toggles an attribute or, if one is given, a class.
func flip(n *html.Node, name string, class ...string) {
	switch {
	case len(class) > 0:
		classes := strings.Fields(attribute(n, "class"))
		if i := slices.Index(classes, class[0]); i >= 0 {
			classes = slices.Delete(classes, i, i+1)
		} else {
			classes = append(classes, class[0])
		}
		mirror.SetAttribute(n, "class", strings.Join(classes, " "))
	case strings.HasPrefix(name, "aria-"):
		mirror.SetAttribute(n, name, strconv.FormatBool(attribute(n, name) != "true"))
	default:
		toggle(n, name, !has(n, name))
	}
}

// idleForm finds a form of package form, unless the user has typed on since the server last heard.
func (p *tab) idleForm(id string) *html.Node {
	form := find(p.dom.Document, func(n *html.Node) bool { return attribute(n, "data-form") == id })
	if slices.ContainsFunc(p.entries, func(e *entry) bool { return e.binding.options["send"] == "bind" && formOf(e.element) == form }) {
		return nil
	}
	return form
}

func (p *tab) focusError(id string) {
	if form := p.idleForm(id); form != nil {
		if field := find(form, func(n *html.Node) bool { return attribute(n, "aria-invalid") == "true" }); field != nil {
			p.run(field, "focus")
		}
	}
}

// clearFields has fields show their markup again. No patch can, for those whose text is kept out of it.
func (p *tab) clearFields(id string, names []any) {
	if form := p.idleForm(id); form != nil {
		for _, n := range controlsOf(form) {
			if slices.Contains(names, any(attribute(n, "name"))) {
				p.show(n)
			}
		}
	}
}

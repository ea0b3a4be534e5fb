package livetest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/livewire/livetest/internal/client"
)

// fireLocal runs a listener whose event goes to a module of the client, and not to the server.
func (p *tab) fireLocal(n *html.Node, l client.Listener, e *event) {
	p.t.Helper()
	switch module := p.client.Module(l.Options["use"]); module {
	case wire.ModuleNav:
		if p.pushURL(p.resolve(attribute(n, "href"))) {
			p.client.ReportURL()
		}
	case wire.ModuleForm:
		if e.kind == "change" { // its other events are those of dragging, which no verb does
			p.takeFiles(n)
		}
	case wire.ModuleDOM:
		data := l.List("data")
		// There is no clipboard, medium or screen here, so all that can go wrong with those is the selector.
		if match := p.nearest(n, data[0], true); !l.Has("does") {
			flip(match, data[1], data[2:]...)
		}
	default:
		p.must(fmt.Errorf("%s has a local listener of the module %q, which livetest cannot run: add it to fireLocal in livetest/module.go", tagOf(n), module))
	}
}

// nearest returns the first match that is n or is inside it. With outward, it then tries each ancestor in turn.
// With no match it fails the test, as the client's exception would in a browser.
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

func (p *tab) callMethod(n *html.Node, method string) {
	switch method {
	case "focus":
		if target := p.focusTarget(n); target != nil {
			p.focus(target)
		}
	case "showModal":
		p.showModal(n)
	case "close":
		p.closeDialog(n, nil)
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

// idleForm finds a form of package form, or returns nil if an edit of it is on its way to the server.
func (p *tab) idleForm(id string) *html.Node {
	form := find(p.dom.Document, func(n *html.Node) bool { return attribute(n, "data-form") == id })
	if p.hasUnseenEdit(form) {
		return nil
	}
	return form
}

package livetest

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A remount is a page on its way to a session that has not seen it: see modules/page/merge.js.
type remount struct {
	resend  bool // typed text is this user's
	changed bool // the new page is not the one that the user saw
}

// restart forgets the old session, and reports whether the page can go on in place.
func (p *tab) restart(notice wire.Notice) bool {
	p.t.Helper()
	if !slices.EqualFunc(p.dom.Roots, notice.Roots, func(root *html.Node, tag string) bool { return root.Data == tag }) {
		p.reload(!notice.Stranger, p.location())
		return false
	}
	// An event that was sent may have run, and what came after it may depend on it.
	if notice.Stranger || slices.ContainsFunc(p.entries, func(e *entry) bool { return e.number != 0 && e.element != nil }) {
		p.lose()
	}
	p.remount = &remount{resend: !notice.Stranger}
	p.dom.Forget()
	p.hello.Patch, p.hello.Kept, p.events, p.merging, p.dom.Broken = 0, "", 0, len(notice.Roots), nil
	return true
}

func (p *tab) lose() {
	for _, e := range p.entries {
		if p.finish(e, false); e.element != nil && !e.binding.isEdit() && !e.binding.has("quiet") {
			p.tell("lost", "")
		}
	}
	p.entries = nil
}

// beforeMerge returns what hands the state of the elements that a merge replaces to their successors.
func (p *tab) beforeMerge() (after func()) {
	olds, outline := slices.Collect(elements(p.dom.Document)), mirror.Outline(p.dom.Document)
	return func() {
		p.inherit(p.document, olds)
		if p.remount != nil && outline != mirror.Outline(p.dom.Document) {
			p.remount.changed = true
		}
	}
}

func likeness(n *html.Node) string {
	return strings.Join([]string{n.Data, attribute(n, "id"), attribute(n, "name"), attribute(n, "type")}, "\x00")
}

// inherit pairs the elements that have gone with new ones like them, in order.
func (d *document) inherit(from *document, olds []*html.Node) {
	gone, stayed := map[string][]*html.Node{}, map[*html.Node]bool{}
	for _, old := range olds {
		if stayed[old] = d.holds(old); !stayed[old] {
			gone[likeness(old)] = append(gone[likeness(old)], old)
		}
	}
	for n := range elements(d.dom.Document) {
		alike := gone[likeness(n)]
		if stayed[n] || len(alike) == 0 {
			continue
		}
		old := alike[0]
		gone[likeness(n)] = alike[1:]
		if c := from.controls[old]; c != nil && c.typed && (from == d || !isKind(old, "password", "file")) {
			if values := from.selectedValues(old); c.selected != nil {
				c.selected = slices.DeleteFunc(optionsOf(n), func(o *html.Node) bool { return !slices.Contains(values, d.value(o)) })
			}
			d.controls[n] = c
		}
		if from.focused == old {
			d.focused = n
		}
		for _, o := range d.offers {
			if o.input == old {
				o.input = n
			}
		}
		for _, e := range d.entries {
			if e.element == old {
				e.element = n
			}
			if i := slices.Index(e.controls, old); i >= 0 {
				e.controls[i] = n
			}
		}
	}
}

// finishRemount brings typed text to the new session, and the events that can still run.
func (p *tab) finishRemount() {
	r := p.remount
	if r == nil {
		return
	}
	if p.remount = nil; r.changed {
		p.lose()
	}
	kept := p.entries
	p.entries = nil
	for n := range elements(p.dom.Document) {
		c := p.controls[n]
		if !r.resend || c == nil || !c.typed || slices.ContainsFunc(kept, func(e *entry) bool { return slices.Contains(e.controls, n) }) {
			continue
		}
		c.edit = unsent
		for _, b := range bindingsOf(n) {
			if b.isEdit() {
				p.fire(n, b, &event{kind: "input", target: n})
			}
		}
	}
	for _, e := range kept {
		e.node, e.patch, e.number = p.dom.ID(e.element), p.hello.Patch, 0
	}
	p.entries = append(p.entries, kept...)
	if !r.resend {
		p.offers = nil
	}
	for _, o := range p.offers {
		p.offer(o.input, o)
	}
}

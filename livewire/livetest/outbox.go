package livetest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// An outbox keeps events until the server has acknowledged them, so that each arrives once and in order.
type outbox struct {
	entries []*entry
	written int // how many of them the present pipe has been given
	events  uint32
}

// An entry is one event. With no element it is about the whole page.
type entry struct {
	element  *html.Node
	binding  binding
	payload  []byte
	controls []*html.Node // whose edits it carries
	node     int
	patch    uint32
	number   uint32
	done     bool
	slow     bool // only its own page's readers wait for it any longer
}

func (p *tab) enqueue(element *html.Node, b binding, payload []byte, controls ...*html.Node) *entry {
	e := &entry{element: element, binding: b, payload: payload, controls: controls, node: p.dom.ID(element), patch: p.hello.Patch}
	for _, control := range controls {
		p.control(control).edit = e
	}
	p.entries = append(p.entries, e)
	p.transmit()
	return e
}

// tellPage sends an event on one of the page's channels.
func (p *tab) tellPage(channel string, value any) *entry {
	return p.enqueue(nil, binding{}, encode([]any{channel, value}))
}

func (p *tab) transmit() {
	for p.welcomed && p.merging == 0 && p.written < len(p.entries) {
		e := p.entries[p.written]
		number := cmp.Or(e.number, p.events+1)
		message := fmt.Appendf(nil, "[%d,%d,%d,%d,%d", wire.Event, e.patch, number, e.node, e.binding.index)
		if len(e.payload) > 0 {
			message = append(append(message, ','), e.payload...)
		}
		if tooLarge := len(message) >= p.limit; tooLarge || e.element != nil && e.node == 0 {
			p.entries = slices.Delete(p.entries, p.written, p.written+1)
			p.finish(e, false)
			p.tell(map[bool]wire.Reason{true: "too-large", false: "lost"}[tooLarge], "")
			continue
		}
		e.number, p.events, p.confirmed = number, max(p.events, number), max(p.confirmed, e.patch)
		p.pipe.post(append(message, ']'))
		p.written++
	}
}

// confirm tells the server which patches it need no longer keep.
func (p *tab) confirm() {
	if p.welcomed && p.written == len(p.entries) && p.hello.Patch > p.confirmed {
		p.confirmed = p.hello.Patch
		p.pipe.post(fmt.Appendf(nil, "[%d,%d]", wire.Confirm, p.confirmed))
	}
}

func (p *tab) acknowledgeTo(number uint32) {
	for len(p.entries) > 0 && p.entries[0].number != 0 && p.entries[0].number <= number {
		p.finish(p.entries[0], true)
		p.entries, p.written = p.entries[1:], max(p.written-1, 0)
	}
	p.settleControls()
}

// refuse deals with an event that had no effect, or not the whole of it.
func (p *tab) refuse(number uint32, reason wire.Reason, text string) {
	i := slices.IndexFunc(p.entries, func(e *entry) bool { return e.number == number })
	if i < 0 {
		return
	}
	switch e := p.entries[i]; {
	case e.binding.has("quiet"):
		return
	case e.binding.options["send"] != "bind":
	case reason == wire.Dropped:
		p.overruled[e.element] = true
	case reason == wire.Expired:
		if p.control(e.element).edit == e && p.holds(e.element) {
			p.enqueue(e.element, e.binding, e.payload, e.element)
		}
		return
	}
	p.tell(reason, text)
}

// tell shows the client's notice of something that did not go through. Unlike the client's, it stays.
func (p *tab) tell(reason wire.Reason, message string) {
	message, _, _ = strings.Cut(message, "\n")
	standard := map[wire.Reason]string{wire.Failed: "Something went wrong.", "too-large": "That is too large to send."}
	if p.notice != nil && p.notice.Parent != nil {
		p.notice.Parent.RemoveChild(p.notice)
	}
	p.notice = &html.Node{Type: html.ElementNode, Data: "div"}
	mirror.SetAttribute(p.notice, "role", "status")
	mirror.SetAttribute(p.notice, "data-live-notice", "error")
	p.notice.AppendChild(&html.Node{
		Type: html.TextNode, Data: cmp.Or(message, standard[reason], "That did not go through. Please try again."),
	})
	p.first("body").AppendChild(p.notice)
}

func (p *tab) showStatus(status string) { mirror.SetAttribute(p.first("html"), "data-live", status) }

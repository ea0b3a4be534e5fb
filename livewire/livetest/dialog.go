package livetest

import (
	"slices"

	"golang.org/x/net/html"
)

// A modal is a dialog that keeps the user from the rest of the page while it is open.
type modal struct{ dialog, opener *html.Node }

func (d *document) modal() *html.Node {
	for _, m := range slices.Backward(d.modals) {
		if d.holds(m.dialog) && has(m.dialog, "open") {
			return m.dialog
		}
	}
	return nil
}

func (p *tab) showModal(dialog *html.Node) {
	if !is(dialog, "dialog") || has(dialog, "open") {
		return
	}
	opener := p.active()
	p.focus(nil)
	p.modals = append(p.modals, modal{dialog, opener})
	toggle(dialog, "open", true)
	first := find(dialog, func(n *html.Node) bool { return has(n, "autofocus") && p.isFocusable(n) })
	if first == nil {
		first = find(dialog, p.isFocusable)
	}
	p.focus(first)
	p.client.PlacePanel()
	p.emit(dialog, "toggle")
}

func (p *tab) closeDialog(dialog *html.Node) {
	if !is(dialog, "dialog") || !has(dialog, "open") {
		return
	}
	toggle(dialog, "open", false)
	if i := slices.IndexFunc(p.modals, func(m modal) bool { return m.dialog == dialog }); i >= 0 {
		opener := p.modals[i].opener
		if p.modals = slices.Delete(p.modals, i, i+1); p.holds(opener) && p.isFocusable(opener) {
			p.focus(opener)
		}
	}
	p.client.PlacePanel()
	p.emit(dialog, "toggle")
	p.emit(dialog, "close")
}

// cancelDialog asks a dialog to close, as Escape does.
func (p *tab) cancelDialog(dialog *html.Node) {
	if dialog != nil && p.emit(dialog, "cancel") {
		p.closeDialog(dialog)
	}
}

// invoke carries out a button's command attribute.
func (p *tab) invoke(button *html.Node) {
	switch target := byID(button, attribute(button, "commandfor")); attribute(button, "command") {
	case "show-modal":
		p.showModal(target)
	case "close":
		p.closeDialog(target)
	case "request-close":
		p.cancelDialog(target)
	}
}

package livetest

import (
	"slices"

	"golang.org/x/net/html"
)

// dialogs is what a document's dialogs hold beyond their markup.
type dialogs struct {
	modals       []*html.Node              // those that keep the user from the rest of the page, the topmost last
	openers      map[*html.Node]*html.Node // what had the focus before each dialog or popover
	returnValues map[*html.Node]string
	blurred      *html.Node   // the element that lost the focus last
	inUse        []*html.Node // as the present patch began
}

func (d *dialogs) inherit(old, successor *html.Node) {
	for _, list := range [][]*html.Node{d.modals, d.inUse} {
		if i := slices.Index(list, old); i >= 0 {
			list[i] = successor
		}
	}
	for dialog, opener := range d.openers {
		if opener == old {
			d.openers[dialog] = successor
		}
	}
	if opener := d.openers[old]; opener != nil {
		d.openers[successor] = opener
	}
}

func (d *document) modal() *html.Node {
	for _, dialog := range slices.Backward(d.modals) {
		if d.holds(dialog) && has(dialog, "open") {
			return dialog
		}
	}
	return nil
}

// dialogsAround lists the dialogs and popovers that n is in, from the inside out.
func dialogsAround(n *html.Node) []*html.Node {
	return slices.DeleteFunc(pathOf(n), func(outer *html.Node) bool { return !is(outer, "dialog") && !has(outer, "popover") })
}

// noteOpener is called as n takes the focus.
func (d *document) noteOpener(n *html.Node) {
	for _, dialog := range dialogsAround(n) {
		if !within(d.blurred, dialog) && !slices.Contains(d.modals, dialog) {
			d.openers[dialog] = d.blurred
		}
	}
}

// dialogsInUse lists those that are modal or have the focus, from the outside in.
func (d *document) dialogsInUse() []*html.Node {
	used := slices.Clone(d.modals)
	for _, dialog := range slices.Backward(dialogsAround(d.active())) {
		if !slices.Contains(used, dialog) {
			used = append(used, dialog)
		}
	}
	return used
}

// followDialogs is called after a patch, which may have removed a dialog that was in use, or its open attribute.
func (p *tab) followDialogs() {
	for _, dialog := range p.inUse {
		if !p.holds(dialog) {
			p.modals = slices.DeleteFunc(p.modals, func(modal *html.Node) bool { return modal == dialog })
			if is(p.active(), "body") {
				p.focusOpener(dialog)
			}
		} else if is(dialog, "dialog") && !has(dialog, "open") {
			p.afterClose(dialog)
		}
	}
	p.inUse = nil
}

// focusOpener gives the focus to what opened a dialog, or to the element that has its id now.
func (p *tab) focusOpener(dialog *html.Node) {
	opener := p.openers[dialog]
	if opener != nil && !p.holds(opener) {
		opener = byID(p.dom.Document, attribute(opener, "id"))
	}
	if delete(p.openers, dialog); opener != nil && p.isFocusable(opener) {
		p.focus(opener)
	}
}

func (p *tab) showModal(dialog *html.Node) {
	if !is(dialog, "dialog") || has(dialog, "open") {
		return
	}
	p.openers[dialog] = p.active()
	p.focus(nil)
	p.modals = append(p.modals, dialog)
	toggle(dialog, "open", true)
	p.focus(p.firstToFocus(dialog))
	p.client.PlacePanel()
	p.reportDialog(dialog)
	p.emit(dialog, "toggle")
}

// closeDialog closes a dialog, which takes the value of the button that closed it, if there is one.
func (p *tab) closeDialog(dialog, button *html.Node) {
	if !is(dialog, "dialog") || !has(dialog, "open") {
		return
	}
	if button != nil && has(button, "value") {
		p.returnValues[dialog] = attribute(button, "value")
	}
	toggle(dialog, "open", false)
	p.reportDialog(dialog)
	p.afterClose(dialog)
}

func (p *tab) afterClose(dialog *html.Node) {
	if i := slices.Index(p.modals, dialog); i >= 0 {
		p.modals = slices.Delete(p.modals, i, i+1)
		p.focusOpener(dialog)
	}
	p.client.PlacePanel()
	p.emit(dialog, "toggle")
	p.emit(dialog, "close")
}

// cancelDialog asks a dialog to close, as Escape does.
func (p *tab) cancelDialog(dialog, button *html.Node) {
	if is(dialog, "dialog") && has(dialog, "open") && p.mayDiscard(dialog) && p.emit(dialog, "cancel") {
		p.closeDialog(dialog, button)
	}
}

// invoke carries out a button's command attribute.
func (p *tab) invoke(button *html.Node) {
	switch target := byID(button, attribute(button, "commandfor")); attribute(button, "command") {
	case "show-modal":
		p.showModal(target)
	case "close":
		if is(target, "dialog") && p.mayDiscard(target) {
			p.closeDialog(target, button)
		}
	case "request-close":
		p.cancelDialog(target, button)
	}
}

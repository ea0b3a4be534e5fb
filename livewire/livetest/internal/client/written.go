package client

import (
	"cmp"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// Written is what the user had entered in one control when an event left.
type Written struct {
	Control *html.Node // nil if the page has none that stands for it
	Values  []string   // its value, or those of its selected options
	Checked bool
	Secret  bool
	Text    string // what may be put on show: nothing for a secret or a choice

	key  string // see [Fields], and finder.note
	edit *Entry // the last edit of Control when the text was given back
}

// Fields are what a [Client] needs of a page's controls to give text back.
type Fields interface {
	// Key tells a control from others, in a way that holds in another session or document.
	Key(control *html.Node) string
	// PutBack has the controls hold again what was written in them. If one is gone, is hidden or has newer text, it changes
	// none, and returns false with the texts to show instead. Unless the form was reset, its fields may still have the text.
	PutBack(written []Written, reset bool) (toShow []string, ok bool)
	// LastEdit returns what stands for a control's latest edit, or nil. Each edit has another.
	LastEdit(control *html.Node) *Entry
	// SetLastEdit notes that an entry carries a control's latest edit.
	SetLastEdit(control *html.Node, e *Entry)
}

// A parcel is the text of one event, on its way back to the user.
type parcel struct {
	written []Written
	reset   bool // its form was reset as the event left
	again   bool // it has been given back before, and a later event may have taken it since
}

// returns holds the text of events that did not go through.
type returns struct {
	toReturn []parcel   // see Client.ReturnText
	shown    []string   // the texts in the panel
	panel    *html.Node // nil while no text is on show
}

// giveBack has the next [Client.ReturnText] give back an entry's text.
func (c *Client) giveBack(e *Entry) {
	if len(e.Written) > 0 {
		c.toReturn = append(c.toReturn, parcel{written: e.Written, reset: e.Listener.Has("reset")})
	}
}

// ReturnText puts the text of events that did not go through into their fields, or else on show.
// It is a step of its own because a form must first be reset, and controls must show the server's values.
func (c *Client) ReturnText() {
	for len(c.toReturn) > 0 {
		p := c.toReturn[0]
		c.toReturn = c.toReturn[1:]
		// What the user has edited since it was given back is their affair.
		written := slices.DeleteFunc(slices.Clone(p.written), func(field Written) bool {
			return p.again && c.fields.LastEdit(field.Control) != field.edit
		})
		toShow, ok := c.fields.PutBack(written, p.reset)
		for _, text := range toShow {
			c.show(text)
		}
		if ok && len(written) > 0 {
			c.lookAgainLater(written)
		}
	}
}

// lookAgainLater has text that is back in its fields checked after the events now on their way, which may empty or remove them.
func (c *Client) lookAgainLater(written []Written) {
	waiting := worthReporting(c.entries)
	if len(waiting) == 0 {
		return
	}
	for i, field := range written {
		written[i].edit = c.fields.LastEdit(field.Control)
	}
	last := waiting[len(waiting)-1]
	last.afterwards = append(last.afterwards, written)
}

func (c *Client) show(text string) {
	if c.panel == nil {
		c.panel = textElement("div", "This may not have been saved:")
		mirror.SetAttribute(c.panel, "role", "alert")
		mirror.SetAttribute(c.panel, "data-live-unsent", "")
		c.panel.AppendChild(textElement("button", "Dismiss"))
		c.PlacePanel()
	}
	c.panel.InsertBefore(textElement("p", text), c.panel.LastChild)
	c.shown = append(c.shown, text)
}

// PlacePanel puts the text on show where the user can reach it: in the modal dialog, if one is open.
func (c *Client) PlacePanel() {
	if c.panel == nil {
		return
	}
	if parent := cmp.Or(c.tab.Modal(), c.first("body")); c.panel.Parent != parent {
		detach(c.panel)
		parent.AppendChild(c.panel)
	}
}

// liftPanel takes the text on show out of a dialog, which a patch may change or replace. PlacePanel puts it back.
func (c *Client) liftPanel() {
	if c.panel != nil && c.panel.Parent != c.first("body") {
		detach(c.panel)
	}
}

func detach(n *html.Node) {
	if n != nil && n.Parent != nil {
		n.Parent.RemoveChild(n)
	}
}

// IsDismissButton reports whether n is the button beside the text on show.
func (c *Client) IsDismissButton(n *html.Node) bool { return c.panel != nil && n == c.panel.LastChild }

// Dismiss removes the text on show.
func (c *Client) Dismiss() {
	detach(c.panel)
	c.panel, c.shown = nil, nil
}

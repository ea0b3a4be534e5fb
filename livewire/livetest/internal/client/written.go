package client

import (
	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// Written is what the user had entered in one control when an event left.
type Written struct {
	Control *html.Node // nil if the page has none that stands for it
	Name    string
	Values  []string // its value, or those of its selected options
	Checked bool
	Secret  bool
	Text    string // what may be put on show: nothing for a secret or a choice

	key string // see [Fields], and finder.note
}

// Fields are what a [Client] needs of a page's controls to give text back.
type Fields interface {
	// Key tells a control from others, in a way that holds in another session or document.
	Key(control *html.Node) string
	// PutBack has the controls hold again what was written in them. If one is gone or has newer text, it changes
	// none, and returns the texts to show instead. Unless the form was reset, its fields may still have the text.
	PutBack(written []Written, reset bool) (toShow []string)
	// SendNewer sends the server what the user has typed in a form, where that is not what was submitted.
	SendNewer(form *html.Node, submitted []Written)
}

// returns holds the text of events that did not go through.
type returns struct {
	toReturn []*Entry   // see Client.ReturnText
	shown    []string   // the texts in the panel
	panel    *html.Node // nil while no text is on show
}

// giveBack has the next [Client.ReturnText] give back an entry's text.
func (c *Client) giveBack(e *Entry) {
	if len(e.Written) > 0 {
		c.toReturn = append(c.toReturn, e)
	}
}

// ReturnText puts the text of events that did not go through into their fields, or else on show.
// It is a step of its own because a form must first be reset, and controls must show the server's values.
func (c *Client) ReturnText() {
	for len(c.toReturn) > 0 {
		e := c.toReturn[0]
		c.toReturn = c.toReturn[1:]
		for _, text := range c.fields.PutBack(e.Written, e.Listener.Has("reset")) {
			c.show(text)
		}
	}
}

func (c *Client) show(text string) {
	if c.panel == nil {
		c.panel = textElement("div", "What you wrote may not have been saved:")
		mirror.SetAttribute(c.panel, "role", "alert")
		mirror.SetAttribute(c.panel, "data-live-unsent", "")
		c.panel.AppendChild(textElement("button", "Dismiss"))
		c.first("body").AppendChild(c.panel)
	}
	c.panel.InsertBefore(textElement("p", text), c.panel.LastChild)
	c.shown = append(c.shown, text)
}

// IsDismissButton reports whether n is the button beside the text on show.
func (c *Client) IsDismissButton(n *html.Node) bool { return c.panel != nil && n == c.panel.LastChild }

// Dismiss removes the text on show.
func (c *Client) Dismiss() {
	if c.panel != nil {
		c.panel.Parent.RemoveChild(c.panel)
	}
	c.panel, c.shown = nil, nil
}

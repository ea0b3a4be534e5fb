package client

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/wire"
)

// ReportURL tells the server the page's URL, after the user has changed it within the document.
func (c *Client) ReportURL() {
	if c.isLive() {
		c.urlReport = c.sendOnChannel("url", c.tab.Location().RequestURI())
	}
}

// setLocation changes the URL for the server, unless the user has since gone to one that the server has yet to see.
func (c *Client) setLocation(reference string, replace bool) {
	c.t.Helper()
	if c.urlReport == nil || c.urlReport.done {
		c.tab.SetLocation(reference, replace)
	}
}

func (c *Client) setTitle(text string) {
	if old := c.first("title"); old != nil {
		old.Parent.RemoveChild(old)
	}
	c.first("head").AppendChild(textElement("title", text))
}

// fetchCookie makes the request whose response sets the cookie sealed in ticket.
func (c *Client) fetchCookie(ticket string) {
	header := http.Header{"Wirelet-Request": {"cookie"}, "Wirelet-Ticket": {ticket}}
	if status, err := c.tab.Request(http.MethodGet, c.address, header, nil); err != nil || status/100 != 2 {
		c.notify(wire.Failed, "")
	}
}

package client

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/wire"
)

// ReportURL tells the server the page's URL, after the user has changed it within the document.
func (c *Client) ReportURL() {
	if c.isLive() {
		c.urlReport = c.sendOnChannel(wire.ChannelURL, c.tab.Location().RequestURI())
	}
}

func (c *Client) visit(with call) {
	c.t.Helper()
	if c.hello.Link == 0 && c.tab.MayLeave() {
		c.tab.Follow(with.text(0))
	}
}

func (c *Client) navigate(with call) {
	c.t.Helper()
	c.tab.Navigate(with.text(0))
}

func (c *Client) pushURL(with call) {
	c.t.Helper()
	c.setLocation(with.text(0), false)
}

func (c *Client) replaceURL(with call) {
	c.t.Helper()
	c.setLocation(with.text(0), true)
}

// setLocation changes the URL for the server, unless the user has since gone to one that the server has yet to see.
func (c *Client) setLocation(reference string, replace bool) {
	c.t.Helper()
	if c.hello.Link == 0 && (c.urlReport == nil || c.urlReport.done) {
		c.tab.SetLocation(reference, replace)
	}
}

// fetchCookie makes the request whose response sets the cookie sealed in the argument.
func (c *Client) fetchCookie(with call) {
	header := http.Header{wire.HeaderRequest: {wire.RequestCookie.String()}, wire.HeaderTicket: {with.text(0)}}
	if status, err := c.tab.Request(http.MethodGet, c.address, header, nil); err != nil || status/100 != 2 {
		c.notify(wire.Failed, "")
	}
}

package client

import (
	"fmt"
	"net/http"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// BeginLink returns the header for the request of a link, or nil if the page is not live and so has no part in it.
func (c *Client) BeginLink() http.Header {
	if !c.Started() {
		return nil
	}
	c.links++
	session := c.hello.Session
	if c.isBehind() {
		session = ""
	}
	return http.Header{wire.HeaderLink: {fmt.Sprint(c.links, " ", session)}}
}

// isBehind reports whether the server has yet to say that it has caught up with the last link.
func (c *Client) isBehind() bool { return c.hello.Link != 0 || c.awaited }

// Stamp is what the server has said of the present page.
func (c *Client) Stamp() wire.Page { return c.hello.Page }

// Swap is like [Client.Load] and [Client.Start] for the page of a link, whose session may take over the
// connection. It calls show in between, which makes the document the tab's.
func (c *Client) Swap(dom *mirror.DOM, stamp wire.Page, show func()) {
	c.t.Helper()
	c.useFlash(stamp)
	link := c.connection
	if stamp.Follows == 0 || !c.isReady() || len(c.entries)+len(c.earlier)+len(c.shown) > 0 {
		c.Load(dom)
		show()
		c.Start()
		return
	}
	applied := c.hello.Patch
	delete(c.network.cleanups, c.hello.Session)
	c.pipe = nil // so that it stays open
	limit := c.limit
	c.Load(dom)
	show()
	c.connection, c.hello.Page, c.limit, c.awaited, c.merging = link, stamp, limit, true, len(dom.Broken)
	c.follow(stamp.Follows, applied)
	c.showStatus("connected")
}

// Graft shows the page of a link that is part of the present session, and then calls show. It reports false if that needs a full load.
func (c *Client) Graft(page *html.Node, stamp wire.Page, show func()) bool {
	c.t.Helper()
	if c.merging > 0 || !c.dom.Graft(page, stamp.Stays) {
		return false
	}
	c.useFlash(stamp)
	show()
	c.hello.Link, c.hello.Flash, c.hello.Kept, c.urlReport, c.displaced = stamp.Link, stamp.Flash, stamp.Held, nil, nil
	shown := slices.Collect(c.tab.Elements())
	for _, e := range c.entries {
		if e.number == 0 && !slices.Contains(shown, e.Element) { // it could not even be sent, and is lost with its element
			e.node = 0
		}
	}
	c.PlacePanel()
	if c.welcomed {
		c.follow(stamp.Link, c.hello.Patch)
		c.showStatus("connected")
		return true
	}
	c.Disconnect() // a hello that has been sent names the last page
	c.address = c.tab.Location()
	c.showStatus("disconnected")
	return true
}

// follow tells the server that the tab shows the page of a link.
func (c *Client) follow(number, applied uint32) {
	tab, address := c.tab, c.tab.Location()
	c.address, c.hello.Moved = address, false
	c.network.redirect(c.pipe, func() *http.Request { return tab.Handshake(address) }, c.hello, c.awaited)
	c.network.endAtClose(c.hello.Page, tab.Handshake(address))
	c.pipe.post(fmt.Appendf(nil, "[%d,%d,%d]", wire.Follow, applied, number))
}

func (c *Client) noteJoined(call) { c.hello.Link = 0 }

func (c *Client) keepFlash(with call) {
	c.tab.SetCookie(&http.Cookie{Name: wire.CookieFlash, Value: with.text(0), Path: "/"})
}

func (c *Client) useFlash(stamp wire.Page) {
	if stamp.Flash != "" {
		c.tab.SetCookie(&http.Cookie{Name: wire.CookieFlash, Path: "/", MaxAge: -1})
	}
}

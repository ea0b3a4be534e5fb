package client

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/wire"
)

func (c *Client) rememberZone(call) {
	c.tab.SetCookie(&http.Cookie{Name: wire.CookieZone, Value: c.tab.TimeZone(), Path: "/"})
}

// reportZone takes the zone that the server has.
func (c *Client) reportZone(with call) {
	if c.rememberZone(with); with.text(0) != c.tab.TimeZone() {
		c.sendOnChannel(wire.ChannelZone, c.tab.TimeZone())
	}
}

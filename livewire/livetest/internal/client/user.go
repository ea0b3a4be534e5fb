package client

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/wire"
)

// checkUser comes before the reload that follows EndSessions. If the user is still signed in, it reloads first, with what was typed.
func (c *Client) checkUser(call) {
	c.t.Helper()
	header := http.Header{wire.HeaderRequest: {wire.RequestUser.String()}, wire.HeaderTicket: {c.hello.Owner}}
	if status, _ := c.tab.Request(http.MethodGet, c.address, header, nil); status == http.StatusResetContent {
		c.reload(true)
	}
}

package client

import (
	"net/http"

	"github.com/wirelet/wirelet/internal/wire"
)

// isStillSignedIn asks whether the tab's requests still come from the page's named user.
func (c *Client) isStillSignedIn() bool {
	c.t.Helper()
	header := http.Header{wire.HeaderRequest: {wire.RequestProbe.String()}, wire.HeaderTicket: {c.hello.Owner}}
	status, _ := c.tab.Request(http.MethodGet, c.address, header, nil)
	return status == http.StatusResetContent
}

package client

import "github.com/wirelet/wirelet/internal/wire"

// callMethod takes a selector and the name of a method.
func (c *Client) callMethod(with call) {
	c.t.Helper()
	c.tab.CallMethod(with.host, with.text(0), with.text(1))
}

// emit takes the name of an event and its detail.
func (c *Client) emit(with call) { c.tab.Emit(with.host, with.text(0), with.arguments[1]) }

// reportWindow sends the size that package browser opens with, and that the page is not hidden.
func (c *Client) reportWindow(call) { c.sendOnChannel(wire.ChannelWindow, []int{1024, 768, 0}) }

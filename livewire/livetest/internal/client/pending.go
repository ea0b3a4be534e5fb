package client

import "slices"

// holdPending takes the numbers of events that wait for the loads that they set off.
func (c *Client) holdPending(with call) {
	for _, number := range with.arguments {
		c.loading = append(c.loading, number.(float64))
	}
}

// releasePending takes the numbers of events whose loads have answered, or have had long enough.
func (c *Client) releasePending(with call) {
	c.loading = slices.DeleteFunc(c.loading, func(number float64) bool { return slices.Contains(with.arguments, any(number)) })
}

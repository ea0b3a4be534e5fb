package client

import (
	"fmt"
	"net/http"
	"net/url"
	"time"
)

// A connection is a page's link to the server, across cuts and retries.
type connection struct {
	address  *url.URL // where the session was mounted
	pipe     *pipe    // nil while disconnected
	welcomed bool     // the server has accepted the pipe
	attempts int      // retries since the page was last connected
	retryAt  time.Time
	problem  string // why the page last failed to connect, or ended
	ended    bool   // it will not connect again
}

func (c *Client) connect() {
	c.awaited = false
	c.hello.Moved, c.hello.Earlier = c.here() != c.address.RequestURI(), c.earlierUsers()
	tab, address := c.tab, c.address
	c.pipe = c.network.dial(func() *http.Request { return tab.Handshake(address) }, c.hello)
	c.network.endAtClose(c.hello.Page, tab.Handshake(address))
}

// Reconnect connects a live page at once, unless it is connected.
func (c *Client) Reconnect() {
	if c.pipe == nil && c.isLive() {
		c.connect()
	}
}

// Disconnect breaks the connection, if there is one. Messages on their way are lost, and the session waits.
func (c *Client) Disconnect() {
	if c.pipe != nil {
		c.pipe.cut()
		c.pipe, c.welcomed = nil, false
		c.showStatus("disconnected")
	}
}

// leave ends the document's session, as closing or leaving a page does.
func (c *Client) leave() {
	if p := c.pipe; p != nil {
		if c.welcomed && len(c.entries) == 0 { // no handler is running, so the server will hear the goodbye
			delete(c.network.cleanups, c.hello.Session)
		}
		c.pipe, c.welcomed = nil, false
		c.network.hangUp(p)
	}
}

// retry disconnects, and sets when to connect again: at once the first time, and then with back-off.
func (c *Client) retry(reason string) {
	c.Disconnect()
	c.problem, c.retryAt = reason, time.Now()
	if c.attempts > 0 {
		c.retryAt = c.retryAt.Add(min(50*time.Millisecond<<min(c.attempts, 8), 10*time.Second))
	}
	c.attempts++
}

// end disconnects for good, and gives up every event.
func (c *Client) end(reason string) {
	c.leave()
	c.showStatus("disconnected")
	c.ended, c.problem = true, reason
	c.dropAll()
}

// Step handles one message, a closed connection, a retry that is due or text to give back. It reports whether there was any.
func (c *Client) Step() bool {
	c.t.Helper()
	if len(c.toReturn) > 0 {
		c.ReturnText()
		return true
	}
	if c.pipe == nil {
		at, waiting := c.NextRetry()
		due := waiting && !at.After(time.Now())
		if due {
			c.connect()
		}
		return due
	}
	message, closed := c.pipe.next()
	status := 0
	if closed {
		status = c.pipe.refusal
	}
	switch {
	case message != nil && message[0] == '[':
		c.receivePatch(message)
	case message != nil:
		c.receiveNotice(message)
	case !closed:
		return false
	case status/100 == 3:
		c.reloadToSignIn()
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		c.end(fmt.Sprintf("its socket was refused with status %d", status))
	case status != 0:
		c.retry(fmt.Sprintf("its socket was answered with status %d", status))
	default:
		c.retry("the server closed its connection")
	}
	return true
}

package client

import (
	"cmp"
	"fmt"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// An outbox keeps events until the server has acknowledged them, so that each arrives once and in order.
type outbox struct {
	entries    []*Entry // oldest first
	written    int      // how many of them the present pipe has been given
	lastNumber uint32   // of the last event sent to this session
}

// An Entry is one event for the server. With no Element it is about the whole page.
type Entry struct {
	Element  *html.Node
	Listener Listener
	Payload  []byte
	Controls []*html.Node // those whose edits it carries

	node   int    // the number of Element
	patch  uint32 // the last patch applied when the user acted
	number uint32 // zero until it is sent
	done   bool
	slow   bool // see Client.MarkSlow
}

// Done reports whether the entry has left the outbox, acknowledged or not.
func (e *Entry) Done() bool { return e.done }

// Send puts an entry in the outbox, and sends it as soon as the page is connected.
func (c *Client) Send(e *Entry) {
	e.node, e.patch = c.dom.ID(e.Element), c.hello.Patch
	c.entries = append(c.entries, e)
	c.transmit()
}

// Outbox returns the entries that the server has not acknowledged, oldest first. The caller must not change it.
func (c *Client) Outbox() []*Entry { return c.entries }

// sendOnChannel sends an event about the whole page.
func (c *Client) sendOnChannel(channel wire.Channel, value any) *Entry {
	e := &Entry{Payload: encode([]any{channel.String(), value})}
	c.Send(e)
	return e
}

// transmit gives the pipe the entries that it has not had, and drops those that cannot be sent.
func (c *Client) transmit() {
	for c.isReady() && c.written < len(c.entries) {
		e := c.entries[c.written]
		number := cmp.Or(e.number, c.lastNumber+1)
		message := fmt.Appendf(nil, "[%d,%d,%d,%d,%d", wire.Event, e.patch, number, e.node, e.Listener.Index)
		if len(e.Payload) > 0 {
			message = append(append(message, ','), e.Payload...)
		}
		switch {
		case len(message) >= c.limit:
			c.dropNext(tooLarge)
		case e.Element != nil && e.node == 0:
			c.dropNext(lost)
		default:
			e.number, c.lastNumber, c.confirmed = number, max(c.lastNumber, number), max(c.confirmed, e.patch)
			c.pipe.post(append(message, ']'))
			c.written++
		}
	}
}

// dropNext gives up the entry that was to be sent next, and tells the user.
func (c *Client) dropNext(reason wire.Reason) {
	e := c.entries[c.written]
	c.entries = slices.Delete(c.entries, c.written, c.written+1)
	c.finish(e, false)
	c.notify(reason, "")
}

// finish ends an entry, which the caller takes out of the outbox. Every entry ends here.
func (c *Client) finish(e *Entry, seen bool) {
	e.done = true
	c.tab.Finish(e, seen)
}

// confirm tells the server which patches it need no longer keep.
func (c *Client) confirm() {
	if c.welcomed && c.written == len(c.entries) && c.hello.Patch > c.confirmed {
		c.confirmed = c.hello.Patch
		c.pipe.post(fmt.Appendf(nil, "[%d,%d]", wire.Confirm, c.confirmed))
	}
}

// acknowledgeTo ends the events that the server has run.
func (c *Client) acknowledgeTo(number uint32) {
	for len(c.entries) > 0 && c.entries[0].number != 0 && c.entries[0].number <= number {
		c.finish(c.entries[0], true)
		c.entries, c.written = c.entries[1:], max(c.written-1, 0)
	}
	c.tab.ShowServerValues()
}

// reject handles the server's report that an event failed, or was invalid, expired or dropped.
func (c *Client) reject(number uint32, reason wire.Reason, text string) {
	i := slices.IndexFunc(c.entries, func(e *Entry) bool { return e.number == number })
	if i < 0 {
		return
	}
	if e := c.entries[i]; !e.Listener.Has("quiet") && !c.tab.Recover(e, reason) {
		c.notify(reason, text)
	}
}

package client

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// resendable is the kind of message for an event that may be sent again. It has a random text before its payload.
const resendable wire.Kind = 3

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
	Written  []Written    // what to give back if it does not go through
	Secret   bool         // Payload has a secret, so no other document may send it

	node    int    // the number of Element
	dataOn  string // the listeners that Element had
	patch   uint32 // the last patch applied when the user acted
	number  uint32 // zero until it is sent
	done    bool
	slow    bool // see Client.MarkSlow
	settles bool // it only asks for changes, so no later event depends on it

	afterwards [][]Written // text that has been given back, and is looked for again once the entry is done
	editKey    string      // for an edit, what finds its control in another document
	mayHaveRun bool        // an earlier session was sent it
	// These are set if its listener has a signature.
	random   string // the same in every session, which makes on.ID of it
	likeness string // of Element; empty once the entry is not to be sent again
	url      string // of the page when the user acted
}

// Done reports whether the entry has left the outbox, acknowledged or not.
func (e *Entry) Done() bool { return e.done }

// Send puts an entry in the outbox, and sends it as soon as the page is connected.
func (c *Client) Send(e *Entry) {
	c.aim(e)
	if e.Listener.signature() != "" {
		random := make([]byte, wire.RandomLength/2)
		_, _ = rand.Read(random) // it never fails
		e.random, e.likeness, e.url = hex.EncodeToString(random), likenessOf(e.Element, e.Listener), c.here()
	}
	if c.entries = append(c.entries, e); c.ended {
		c.dropAll()
	}
	c.transmit()
}

// aim makes an entry refer to its element as it is now.
func (c *Client) aim(e *Entry) {
	if e.patch = c.hello.Patch; e.Element != nil {
		e.node, e.dataOn = c.dom.ID(e.Element), attribute(e.Element, "data-on")
	}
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
		message := e.message(number)
		switch {
		case e.number == 0 && len(message) > c.limit:
			c.dropNext(tooLarge)
		case e.Element != nil && e.node == 0:
			c.dropNext(lost)
		default:
			e.number, c.lastNumber, c.confirmed = number, max(c.lastNumber, number), max(c.confirmed, e.patch)
			c.pipe.post(message)
			c.written++
		}
	}
}

func (e *Entry) message(number uint32) []byte {
	kind, random := wire.Event, ""
	if e.random != "" {
		kind, random = resendable, `,"`+e.random+`"`
	}
	message := fmt.Appendf(nil, "[%d,%d,%d,%d,%d%s", kind, e.patch, number, e.node, e.Listener.Index, random)
	if len(e.Payload) > 0 {
		message = append(append(message, ','), e.Payload...)
	}
	return append(message, ']')
}

// dropAll gives up every entry of a page that has ended.
func (c *Client) dropAll() {
	for c.written = 0; len(c.entries) > 0; {
		c.dropNext(lost)
	}
}

// dropNext gives up the entry that was to be sent next, gives back its text, and tells the user.
func (c *Client) dropNext(reason wire.Reason) {
	e := c.entries[c.written]
	c.entries = slices.Delete(c.entries, c.written, c.written+1)
	c.finish(e, false)
	c.giveBack(e)
	if !c.ended || e.needsReport() {
		c.notify(reason, "")
	}
}

// finish ends an entry, which the caller takes out of the outbox. Every entry ends here.
func (c *Client) finish(e *Entry, seen bool) {
	e.done = true
	for _, written := range e.afterwards {
		c.toReturn = append(c.toReturn, parcel{written: written, again: true})
	}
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

// reject handles the server's report that an event failed, or was invalid, expired, dropped or gone.
func (c *Client) reject(number uint32, reason wire.Reason, text string) {
	i := slices.IndexFunc(c.entries, func(e *Entry) bool { return e.number == number })
	if i < 0 {
		return
	}
	e := c.entries[i]
	// An event on an element that has gone is no failure, unless it is a submit that took text with it.
	tookText := e.Listener.Options["send"] == "form" && slices.ContainsFunc(e.Written, func(field Written) bool { return field.Text != "" })
	if reason == wire.Gone && !tookText {
		return
	}
	c.giveBack(e)
	if !c.tab.Recover(e, reason) && !e.Listener.Has("quiet") {
		c.notify(reason, text)
	}
}

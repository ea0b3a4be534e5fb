package client

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A Client is the script of one tab. It serves each document that the tab loads, in turn.
type Client struct {
	t       testing.TB
	network *Network
	tab     Tab
	fields  Fields
	closed  bool
	reloads int           // how many the server has asked for since the last welcome
	links   uint32        // how many have been followed
	earlier []earlierPage // oldest first
	*page
}

// A page is the client's state for one document. Loading another replaces all of it.
type page struct {
	dom *mirror.DOM
	connection
	session
	outbox
	returns
	passwords
	uploads   []*upload
	secret    string // from the socket, for requests beside the socket
	notice    *html.Node
	displaced []*html.Node // the head's own tags, for which components have others
	urlReport *Entry       // the last event that told the server the page's URL

	reloadedURL string // empty unless the document came by a reload
	reloadedAt  time.Time
}

// New returns a client with no document. Call [Client.Load] next.
func New(t testing.TB, network *Network, tab Tab, fields Fields) *Client {
	return &Client{t: t, network: network, tab: tab, fields: fields, page: new(page)}
}

// Load ends the present document's session, and takes on a new document. It does not connect.
func (c *Client) Load(dom *mirror.DOM) {
	unanswered := c.unansweredText()
	c.leave()
	c.leaveBehind(unanswered)
	c.page = &page{dom: dom, passwords: passwords{map[*html.Node]bool{}, map[string]bool{}}}
}

// Start connects the document, if it has live components.
func (c *Client) Start() {
	c.t.Helper()
	if c.dom.Page == "" {
		return
	}
	c.must(json.Unmarshal([]byte(c.dom.Page), &c.hello.Page))
	c.address, c.merging = c.tab.Location(), len(c.dom.Broken)
	c.showStatus("connecting")
	c.connect()
}

// Close ends the session, as closing the tab does.
func (c *Client) Close() {
	c.closed = true
	c.leave()
}

// Started reports whether the document has been given a session, even one that has ended since.
func (c *Client) Started() bool { return c.hello.Session != "" }

// Ended returns why the page will not be live again, if the server has said so.
func (c *Client) Ended() (reason string, ended bool) { return c.problem, c.ended }

func (c *Client) isLive() bool { return c.Started() && !c.ended && !c.closed }

// CanHear reports whether the server can still change the page: it is live, and the user is on the network.
func (c *Client) CanHear() bool { return c.isLive() && !c.tab.Offline() }

// NextRetry returns when [Client.Step] will connect again, if the client is waiting to.
func (c *Client) NextRetry() (at time.Time, waiting bool) {
	return c.retryAt, c.pipe == nil && c.CanHear()
}

// Unsettled says what the page is waiting for, if anything.
func (c *Client) Unsettled() error {
	switch {
	case !c.CanHear():
		return nil
	case len(c.entries) > 0 && (c.welcomed || c.problem == wire.RetryCheck):
		return errors.New("the page has not settled: a handler is still running")
	case !c.isReady() && c.problem != "":
		return fmt.Errorf("the page is not connected: %s", c.problem)
	case !c.isReady(), c.isBehind():
		return errors.New("the page is still connecting")
	case len(c.loading) > 0:
		return errors.New("the page has not settled: a load that an event set off is still running")
	}
	return nil
}

// ExpectsAnswer reports whether a message from the server is due soon. None is
// once connecting has failed twice, or while the oldest event is marked slow.
func (c *Client) ExpectsAnswer() bool {
	if !c.CanHear() || c.attempts > 1 {
		return false
	}
	return !c.isReady() || len(c.entries) > 0 && !c.entries[0].slow || len(c.entries) == 0 && c.isBehind()
}

// MarkSlow makes [Client.ExpectsAnswer] ignore the events now in the outbox. [Client.Unsettled] still counts them.
func (c *Client) MarkSlow() {
	for _, e := range c.entries {
		e.slow = true
	}
}

// RequestChanges asks an idle session for everything that has changed, and reports whether it asked.
func (c *Client) RequestChanges() bool {
	idle := c.welcomed && len(c.entries) == 0
	if idle {
		// Nothing listens on this channel, but the server answers every event with all that has changed.
		c.sendOnChannel(wire.ChannelSettle, 0).settles = true
	}
	return idle
}

// here is the page's URL, without its fragment.
func (c *Client) here() string { return c.tab.Location().RequestURI() }

// first returns the document's first HTML element with this tag.
func (c *Client) first(tag string) *html.Node {
	for n := range c.tab.Elements() {
		if n.Data == tag && n.Namespace == "" {
			return n
		}
	}
	return nil
}

func (c *Client) must(err error) {
	c.t.Helper()
	if err != nil {
		c.tab.Fail(err)
	}
}

func encode(v any) []byte {
	data, _ := json.Marshal(v) // only plain data is encoded, which cannot fail
	return data
}

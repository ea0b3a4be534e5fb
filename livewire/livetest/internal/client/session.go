package client

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// maxReloads is how often in a row the server may have the page load again before the test fails.
const maxReloads = 5

// A session is what a page knows of its session on the server.
type session struct {
	hello     wire.Hello // Patch is the last patch applied
	confirmed uint32     // the last patch that the server knows to be applied
	limit     int        // the size of the largest message that the server takes
	merging   int        // how many roots wait for the server to send them again
	remount   *remount   // set until a new session's roots are merged
	awaited   bool       // it is to take over the connection; until its welcome, patches are the last session's
	restoring bool       // the typed text of the document before a reload has yet to be sent
	loading   []float64  // the numbers of the acknowledged events that wait for their loads
}

// isReady reports whether events can be sent.
func (c *Client) isReady() bool { return c.welcomed && c.merging == 0 }

// receiveNotice handles a message about the session itself.
func (c *Client) receiveNotice(message []byte) {
	c.t.Helper()
	var notice wire.Notice
	c.must(json.Unmarshal(message, &notice))
	c.secret = cmp.Or(notice.Secret, c.secret)
	switch {
	case notice.Session != "":
		c.welcome(notice)
	case notice.Secret != "":
	case notice.Reload != "":
		c.reload(notice.Reload == wire.ReloadBuild || c.isStillSignedIn())
	case notice.Redirect != "":
		c.beforeReload(c.pack(false))
		c.tab.Navigate(notice.Redirect)
	case notice.End != "":
		c.end(notice.End)
	case notice.Retry == wire.RetryCheck:
		c.pipe, c.welcomed, c.problem, c.awaited = c.pipe.successor, false, notice.Retry, false
	case notice.Retry == wire.RetryShutdown:
		for _, e := range c.entries { // none has run, so they count as never sent
			e.number = 0
		}
		c.retry(notice.Retry)
	default:
		if notice.Retry == wire.RetryMoved {
			c.address = c.tab.Location()
		}
		c.retry(notice.Retry)
		c.retryAt = c.retryAt.Add(time.Duration(notice.Wait) * time.Millisecond)
	}
}

func (c *Client) welcome(notice wire.Notice) {
	c.t.Helper()
	if notice.Fresh && !c.startRemount(notice) {
		return
	}
	c.hello.Session, c.hello.Owner = notice.Session, cmp.Or(notice.Owner, c.hello.Owner)
	c.awaited = false
	c.noteRelations(notice.Earlier)
	c.network.endAtClose(c.hello.Page, c.tab.Handshake(c.address))
	c.welcomed, c.limit, c.confirmed, c.written, c.reloads = true, notice.Limit, 0, 0, 0
	for _, id := range c.dom.Broken {
		c.pipe.post(fmt.Appendf(nil, "[%d,0,%d]", wire.Repair, id))
	}
	if c.merging == 0 {
		c.becomeReady()
	}
}

// becomeReady runs once the page is welcomed and every root is merged.
func (c *Client) becomeReady() {
	c.attempts, c.problem, c.dom.Broken = 0, "", nil
	c.showStatus("connected")
	c.catchUp()
	c.transmit()
}

// reload loads the page again because of the server's answer. With restore,
// typed text and kept state come along, and events may be sent again.
func (c *Client) reload(restore bool) {
	c.t.Helper()
	c.beforeReload(c.pack(restore))
	c.tab.LoadAgain(restore)
}

// reloadToSignIn loads the page again because its handshake was redirected. A browser
// can then load no code to describe the fields, so their text can only be put on show.
func (c *Client) reloadToSignIn() {
	c.t.Helper()
	entries := c.unansweredText()
	for _, e := range worthReporting(c.entries) {
		entries = append(entries, &Entry{Element: e.Element})
	}
	c.beforeReload(entries)
	c.tab.LoadAgain(false)
}

// beforeReload disconnects, and keeps these entries for the next document.
// It fails the test if the page is caught in a loop of reloads or redirects.
func (c *Client) beforeReload(entries []*Entry) {
	c.t.Helper()
	if c.reloads++; c.reloads > maxReloads {
		c.tab.Fail(errors.New("the page reloads again and again: each time it connects, the server takes it for another user's or another build's"))
	}
	c.Disconnect()
	c.leaveBehind(entries)
}

func (c *Client) receivePatch(message []byte) {
	c.t.Helper()
	if c.awaited {
		return
	}
	var values []any
	c.must(json.Unmarshal(message, &values))
	patch, acknowledged := uint32(values[0].(float64)), uint32(values[1].(float64))
	if patch <= c.hello.Patch {
		c.acknowledgeTo(acknowledged)
		return
	}
	operations, err := mirror.Split(values[2:])
	c.must(err)
	c.hello.Patch = patch
	c.liftPanel()
	wasMerging, afterMerge := c.merging > 0, func() {}
	if slices.ContainsFunc(operations, func(o mirror.Operation) bool { return o.Op == wire.OpMerge }) {
		afterMerge = c.beforeMerge()
	}
	c.notePasswords()
	moveFocus := c.tab.WatchFocus()
	for _, o := range operations {
		c.apply(o)
	}
	afterMerge()
	c.PlacePanel()
	c.acknowledgeTo(acknowledged)
	if wasMerging && c.merging == 0 {
		c.becomeReady()
	}
	c.confirm()
	c.ReturnText()
	moveFocus()
	c.runCommands(operations)
}

func (c *Client) apply(o mirror.Operation) {
	c.t.Helper()
	c.must(c.dom.Apply(o))
	switch o.Op {
	case wire.OpPrepare:
		c.prepare(o)
	case wire.OpMerge:
		c.merging = max(c.merging-1, 0)
	case wire.OpSync:
		c.tab.Overrule(c.dom.Node(o.Int(0)))
	case wire.OpFail:
		c.reject(uint32(o.Int(0)), wire.Reason(o.Text(1)), o.Text(2))
	case wire.OpKeep:
		if c.hello.Link == 0 { // or else it is the last page's
			c.hello.Kept, _ = o.Arguments[0].(string)
		}
	default:
	}
}

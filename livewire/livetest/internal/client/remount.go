package client

import (
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// A remount is the move of a page to a new session, which knows nothing of what the user has done.
//
// startRemount forgets the old session. The new one sends every root, and each is merged
// into the document. Then finishRemount sends the typed text, and the events that can still run.
type remount struct {
	sameUser bool // typed text and chosen files may be sent
	changed  bool // the merged page differs from the one that the user acted on
}

// KeptState returns the last sealed state that the server sent.
func (c *Client) KeptState() string { return c.hello.Kept }

// Restore has a reloaded document continue from the one before: it connects
// with that one's kept state, and then sends its typed text. Call it before Start.
func (c *Client) Restore(keptState string) {
	c.hello.Kept, c.remount = keptState, &remount{sameUser: true}
}

// startRemount forgets the old session. If the new one has other roots, it reloads the page instead and returns false.
func (c *Client) startRemount(notice wire.Notice) bool {
	c.t.Helper()
	if !slices.EqualFunc(c.dom.Roots, notice.Roots, func(root *html.Node, tag string) bool { return root.Data == tag }) {
		c.reload(!notice.Stranger)
		return false
	}
	// An event that may have run must not run twice, and later ones may depend on it.
	if notice.Stranger || slices.ContainsFunc(c.entries, (*Entry).mayHaveRun) {
		c.discardOutbox()
	}
	c.remount = &remount{sameUser: !notice.Stranger}
	c.dom.Forget()
	c.hello.Patch, c.hello.Kept, c.lastNumber, c.merging, c.dom.Broken = 0, "", 0, len(notice.Roots), nil
	return true
}

// mayHaveRun reports whether the old session may have run an element's handler for the entry.
func (e *Entry) mayHaveRun() bool { return e.number != 0 && e.Element != nil }

// discardOutbox gives up the events of the old session. Edits get no notice, since their text stays in the controls.
func (c *Client) discardOutbox() {
	for _, e := range c.entries {
		if c.finish(e, false); e.Element != nil && !e.Listener.IsEdit() && !e.Listener.Has("quiet") {
			c.notify(lost, "")
		}
	}
	c.entries = nil
}

// finishRemount sends the new session the typed text, then the events that can still run, then the chosen files.
func (c *Client) finishRemount() {
	r := c.remount
	if r == nil {
		return
	}
	if c.remount = nil; r.changed {
		c.discardOutbox()
	}
	waiting := c.entries
	c.entries = nil
	if r.sameUser {
		c.tab.ResendText(waiting)
	} else {
		c.uploads = nil
	}
	for _, e := range waiting {
		e.node, e.patch, e.number = c.dom.ID(e.Element), c.hello.Patch, 0
	}
	c.entries = append(c.entries, waiting...)
	for _, u := range c.uploads {
		c.offer(u.input, u)
	}
}

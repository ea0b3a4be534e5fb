package client

import (
	"cmp"
	"slices"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// A remount is the move of a page to a new session, which knows nothing of what the user has done.
//
// startRemount forgets the old session. The new one sends every root, and each is merged
// into the document. Then catchUp sends the typed text, and the events that can still run.
type remount struct {
	stranger bool // the user may be another, so no typed text, chosen file or event is sent
	ended    bool // the user's sessions have been ended, so no event is sent
	changed  bool // the merged page differs from the one that the user acted on
}

// KeptState returns the last sealed state that the server sent.
func (c *Client) KeptState() string { return c.hello.Kept }

// Restore has a reloaded document continue from the one before: it connects
// with that one's kept state, and then sends its typed text. Call it before Start.
func (c *Client) Restore(keptState string) { c.hello.Kept, c.restoring = keptState, true }

// startRemount forgets the old session. If the new one has other roots, it reloads the page instead and returns false.
func (c *Client) startRemount(notice wire.Notice) bool {
	c.t.Helper()
	if !slices.EqualFunc(c.dom.Roots, notice.Roots, func(root *html.Node, tag string) bool { return root.Data == tag }) {
		c.reload(!notice.Stranger)
		return false
	}
	c.noteOldPage()
	for _, e := range c.entries {
		e.number = 0
	}
	r := cmp.Or(c.remount, new(remount)) // the last one may have been cut short
	r.stranger, r.ended = r.stranger || notice.Stranger, r.ended || notice.Ended
	c.remount, c.hello.User = r, wire.User{Owner: notice.Owner, Since: notice.Since}
	c.dom.Forget()
	c.loading = nil
	c.hello.Patch, c.hello.Kept, c.lastNumber, c.merging, c.dom.Broken = 0, "", 0, len(notice.Roots), nil
	return true
}

// catchUp sends the session, in order: typed text, chosen files, the events of earlier pages, and this page's own.
func (c *Client) catchUp() {
	r, restoring, own := c.remount, c.restoring, c.entries
	c.remount, c.restoring, c.entries = nil, false, nil
	var givenUp []*Entry
	if r != nil {
		own, givenUp = c.sortEntries(own, r)
	}
	if len(own) > 0 && own[0].number != 0 { // events that have their numbers keep their places
		c.entries, own = own, nil
	}
	earlier, earlierGivenUp := c.unpack(c.takeEarlier())
	own = append(earlier, own...)
	if restoring || r != nil && !r.stranger {
		c.tab.ResendText(own)
	}
	if r != nil {
		if r.stranger {
			c.uploads = nil
		}
		for _, u := range c.uploads {
			c.offer(u.input, u)
		}
	}
	c.entries = append(c.entries, own...)
	c.reportLost(append(earlierGivenUp, givenUp...))
}

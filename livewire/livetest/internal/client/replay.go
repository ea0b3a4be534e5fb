package client

import (
	"fmt"
	"slices"

	"github.com/wirelet/wirelet/internal/wire"
)

// noteOldPage records what is needed to decide later what becomes of the outbox's entries.
func (c *Client) noteOldPage() {
	f := c.newFinder()
	for _, e := range c.entries {
		if c.merging == 0 { // a page whose merge was cut short has been noted already
			f.note(e)
		}
		e.mayHaveRun = e.mayHaveRun || e.number != 0 && !e.settles
	}
}

// sortEntries divides an old session's entries, once the new session's page is merged, into those that run and those that do not.
func (c *Client) sortEntries(entries []*Entry, r *remount) (kept, givenUp []*Entry) {
	f, trusted := c.newFinder(), !r.stranger && !r.ended
	targets := map[*Entry]*target{}
	for _, e := range entries {
		if t := f.findTarget(e); t != nil && trusted && e.url == c.here() {
			targets[e] = t
		}
	}
	// Any other event runs only on the page that its user saw, and not after one that may have run: it may depend on that.
	blocked := !trusted || r.changed
	for _, e := range entries {
		if r.stranger {
			e.forgetFields()
		} else if r.changed {
			f.findFields(e)
		}
		t, stands := targets[e], c.dom.ID(e.Element) != 0 && attribute(e.Element, "data-on") == e.dataOn
		// What is typed goes to the new session anyway. Beside an event that is sent again, it has to keep its place.
		runs := t != nil || len(targets) > 0 && stands && e.Listener.IsEdit()
		blocked = blocked || !runs && e.mayHaveRun
		switch {
		case t != nil && (!stands || t.element != e.Element):
			c.abandon(e)
			kept = append(kept, c.remake(e, t))
		case runs || !blocked:
			c.aim(e)
			kept = append(kept, e)
		default:
			c.abandon(e)
			givenUp = append(givenUp, e)
		}
	}
	c.tab.ShowServerValues()
	return kept, givenUp
}

// abandon ends an entry that the new session will not see. A box with on.Check goes back to what is rendered.
func (c *Client) abandon(e *Entry) { c.finish(e, e.Listener.Options["send"] == "checked") }

// remake makes an entry anew, for the listener that now stands for its own.
func (c *Client) remake(old *Entry, t *target) *Entry {
	e := &Entry{
		Element: t.element, Listener: t.listener, Payload: old.Payload, Written: old.Written, Secret: old.Secret,
		random: old.random, likeness: old.likeness, url: c.here(), mayHaveRun: true,
	}
	c.aim(e)
	return e
}

// reportLost gives back the text of entries that will never run, and tells the user and the server of them.
func (c *Client) reportLost(entries []*Entry) {
	for _, e := range entries {
		c.giveBack(e)
	}
	if count := len(worthReporting(entries)); count > 0 {
		c.notify(lost, "")
		c.pipe.post(fmt.Appendf(nil, "[%d,0,%d]", wire.Lost, count))
	}
}

// needsReport reports whether the user has to be told if the entry is lost. An edit stays in its control anyway.
func (e *Entry) needsReport() bool {
	return e.Element != nil && !e.Listener.Has("quiet") && !e.Listener.IsEdit()
}

func worthReporting(entries []*Entry) []*Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e *Entry) bool { return !e.needsReport() })
}

package client

import (
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// unsentLifetime is how long an earlier page's text waits for its user to sign in again.
const unsentLifetime = 24 * time.Hour

// An earlierPage is what a document has left behind in its tab: events that no server acknowledged,
// and the text in them. It waits until a server says that the present user is the one who wrote it.
type earlierPage struct {
	user     wire.User
	url      string
	left     time.Time
	entries  []*Entry
	relation wire.Relation // of its user to the present one
}

// leaveBehind ends the document's outbox and its text on show, and keeps that text and these entries for a later document.
func (c *Client) leaveBehind(entries []*Entry) {
	if entries = append(textEntries(c.shown), entries...); len(entries) > 0 {
		c.earlier = append(c.earlier, earlierPage{user: c.hello.User, url: c.here(), left: time.Now(), entries: entries})
	}
	c.entries, c.written = nil, 0
	c.Dismiss()
}

// textEntries makes entries that can do nothing but put their text on show.
func textEntries(texts []string) (entries []*Entry) {
	for _, text := range texts {
		entries = append(entries, &Entry{Written: []Written{{Text: text}}})
	}
	return entries
}

// unansweredText is what stays of the outbox when the user leaves the page. In a browser, prompt
// answers arrive while the next document loads, so the text of those events is left out.
func (c *Client) unansweredText() []*Entry {
	var texts []string
	for _, e := range c.entries {
		for _, field := range e.Written {
			if field.Text != "" && (e.slow || !c.isReady()) {
				texts = append(texts, field.Text)
			}
		}
	}
	return textEntries(texts)
}

// pack readies the outbox for the document that a reload brings. With mayRun, its events may be sent again there.
func (c *Client) pack(mayRun bool) []*Entry {
	c.noteOldPage()
	entries := worthReporting(c.entries)
	for _, e := range entries {
		if !mayRun || e.Secret || e.url != c.here() {
			e.likeness = ""
		}
		e.Written = slices.DeleteFunc(e.Written, func(field Written) bool { return field.Secret })
		e.forgetFields()
	}
	return entries
}

// earlierUsers is the question that the server answers with noteRelations' argument.
func (c *Client) earlierUsers() (users []wire.User) {
	for _, page := range c.earlier {
		users = append(users, page.user)
	}
	return users
}

func (c *Client) noteRelations(relations []wire.Relation) {
	for i := range min(len(relations), len(c.earlier)) {
		c.earlier[i].relation = relations[i]
	}
}

// unpack divides what the present user's earlier pages have left into entries that run and those that do not.
// What another user has left is dropped.
func (c *Client) unpack() (kept, givenUp []*Entry) {
	pages := c.earlier
	c.earlier = nil
	for _, page := range pages {
		if page.relation == wire.UnknownUser && time.Since(page.left) < unsentLifetime {
			c.earlier = append(c.earlier, page)
		}
		if page.relation != wire.SameUser && page.relation != wire.EndedUser {
			continue
		}
		f, samePlace := c.newFinder(), page.url == c.here()
		for _, e := range page.entries {
			if samePlace {
				f.findFields(e)
			}
			if t := f.findTarget(e); t != nil && samePlace && page.relation == wire.SameUser {
				kept = append(kept, c.remake(e, t))
			} else {
				givenUp = append(givenUp, e)
			}
		}
	}
	return kept, givenUp
}

// sendNewerText follows the last submit of each form with what was typed there since, because the submit may empty its form.
func (c *Client) sendNewerText(entries []*Entry) {
	isSubmit := func(e *Entry) bool { return e.Listener.Options["send"] == "form" }
	for i, e := range entries {
		if isSubmit(e) && !slices.ContainsFunc(entries[i+1:], func(later *Entry) bool { return isSubmit(later) && later.Element == e.Element }) {
			c.fields.SendNewer(e.Element, e.Written)
		}
	}
}

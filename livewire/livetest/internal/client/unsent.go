package client

import (
	"slices"
	"time"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// unsentLifetime is how long an earlier page's text waits for its user to sign in again.
const unsentLifetime = 24 * time.Hour

// reloadTime is how long before a reload a page may have been left, and still be taken for the one that was reloaded.
const reloadTime = 10 * time.Second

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
		if e.number != 0 && e.Listener.Options["send"] == "value" {
			continue // a change that was sent as the user left its field is all but sure to run
		}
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
	// An event that is sent again has to find the values that were typed before it, and not those typed since.
	keepsEdits := mayRun && slices.ContainsFunc(c.entries, func(e *Entry) bool { return e.random != "" })
	entries := slices.DeleteFunc(slices.Clone(c.entries), func(e *Entry) bool {
		keptEdit := keepsEdits && e.editKey != "" && !e.Secret
		return !keptEdit && !e.needsReport()
	})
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

// NoteReload tells the client that its document came by a reload. Call it before Start.
func (c *Client) NoteReload() { c.reloadedURL, c.reloadedAt = c.here(), time.Now() }

// takeEarlier takes the earlier pages that are this user's, and keeps those whose user may yet come back.
func (c *Client) takeEarlier() (due []earlierPage) {
	pages := c.earlier
	c.earlier = nil
	for _, page := range pages {
		// With no Identity any cookie that changes makes a stranger. Such a one is shown the text
		// of the page that was just reloaded, as they would be if it were mounted afresh in place.
		wasReloaded := page.url == c.reloadedURL && c.reloadedAt.Sub(page.left) < reloadTime
		switch {
		case page.relation == wire.SameUser, page.relation == wire.EndedUser, page.relation == wire.Stranger && wasReloaded:
			due = append(due, page)
		case page.relation != wire.OtherUser && time.Since(page.left) < unsentLifetime:
			c.earlier = append(c.earlier, page)
		}
	}
	return due
}

// unpack divides what earlier pages have left into entries that run and those that do not.
func (c *Client) unpack(pages []earlierPage) (kept, givenUp []*Entry) {
	for _, page := range pages {
		f, samePlace := c.newFinder(), page.url == c.here()
		mayRun := samePlace && page.relation == wire.SameUser
		for _, e := range page.entries {
			if samePlace && page.relation != wire.Stranger {
				f.findFields(e)
			}
			if e.editKey != "" {
				if t := f.findEdited(e); t != nil && mayRun {
					kept = append(kept, c.remakeEdit(e, t))
				}
			} else if t := f.findTarget(e); t != nil && mayRun {
				kept = append(kept, c.remake(e, t))
			} else {
				givenUp = append(givenUp, e)
			}
		}
	}
	return kept, givenUp
}

// remakeEdit makes an earlier page's edit anew, as the latest one of the control that now stands for its own.
func (c *Client) remakeEdit(old *Entry, t *target) *Entry {
	e := c.remake(&Entry{Payload: old.Payload}, t)
	e.Controls = []*html.Node{t.element}
	c.fields.SetLastEdit(t.element, e)
	return e
}

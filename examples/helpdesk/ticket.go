package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/store"
)

var (
	desks    = []string{"Accounts", "Billing", "Hardware", "Network", "Shipping"}
	statuses = []string{"Open", "Waiting", "Closed"}
)

// A ticket is a row of the table, and the struct that the dialog edits.
type ticket struct {
	Subject, Desk, Status, Assignee string
	Steps                           list[step]

	// The user cannot set these.
	ID, Version int   `form:"-"`
	Created     int64 `form:"-"`
}

type step struct {
	Text string
	Done bool
}

type comment struct {
	ID, Author, Text string
	Created          int64
	Files            list[struct{ URL, Name string }]
}

func (c comment) key() string { return c.ID }

// A ticketRef is one ticket, as one user sees it.
type ticketRef struct {
	user
	id int
}

func (r ticketRef) topic() string { return fmt.Sprint("ticket/", r.id) }

// An openTicket is what a ticket's page hands to its dialog and its reply form.
type openTicket struct {
	ticketRef
	stored *component.Loaded[ticket]
}

var ticketPage = component.New("ticket-page", func(ctx context.Context, r ticketRef) (templ.Component, error) {
	stored, err := component.Load(ctx, r.ticket)
	if err != nil {
		return nil, err
	}
	comments, err := component.Load(ctx, r.comments)
	nav.Head(ctx, ticketTitle(stored))
	looking := store.NewPresence[string](&r.db.changes, r.topic())
	component.OnMount(ctx, func(ctx context.Context) { // a page that no browser shows is not looking, and reads nothing
		component.Go(ctx, func(ctx context.Context) error { return looking.Join(ctx, r.name) })
		store.Watch(ctx, comments.Get, func(ctx context.Context, _, _ []comment) { component.Go(ctx, r.markRead) }, store.Immediately())
	})
	names := store.Select(looking, func(tabs []string) []string { return slices.Compact(slices.Sorted(slices.Values(tabs))) })
	return ticketView(&openTicket{r, stored}, comments, names), err
})

func (r ticketRef) ticket(ctx context.Context) (ticket, error) {
	found, err := read[ticket](ctx, r.db, r.topic(), "SELECT id, subject, desk, status, assignee, steps, created, version FROM tickets WHERE id = ?", r.id)
	if len(found) == 0 {
		return ticket{}, cmp.Or[error](err, component.Status(http.StatusNotFound))
	}
	return found[0], err
}

func (r ticketRef) comments(ctx context.Context) ([]comment, error) {
	return read[comment](ctx, r.db, r.topic(), `SELECT id, author, text, created,
		(SELECT json_group_array(json_object('URL', '/files/' || id, 'Name', name)) FROM attachments WHERE comment = comments.id) AS files
		FROM comments WHERE ticket = ? ORDER BY rowid`, r.id)
}

func (r ticketRef) markRead(ctx context.Context) error {
	return r.db.write(ctx, "marks/"+r.name, "DELETE FROM unread WHERE agent = ? AND ticket = ?", r.name, r.id)
}

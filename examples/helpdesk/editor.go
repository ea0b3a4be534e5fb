package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/store"
)

type editor struct {
	*openTicket
	form          *form.Form[ticket]
	assignee      store.Writable[string]
	open, picking store.Value[bool]
}

var ticketEditor = component.New("ticket-editor", func(ctx context.Context, t *openTicket) (templ.Component, error) {
	e := &editor{openTicket: t, form: form.Follow(ctx, t.stored, ticket.validate, form.Guard("Discard your changes?"))}
	e.assignee = store.Field(e.form, func(t *ticket) *string { return &t.Assignee })
	component.Keep(ctx, "open", &e.open)
	component.Keep(ctx, "edits", e.form)
	store.Watch(ctx, e.open.Get, func(ctx context.Context, open, _ bool) {
		if !open {
			e.form.Reset(ctx)
		}
	}, store.Immediately())
	return e.view(), nil
})

func (t ticket) validate() form.Errors {
	problems := form.Errors{}
	require := func(name string, holds bool, message string) {
		if !holds {
			problems[name] = message
		}
	}
	isLine := func(text string) bool { return strings.TrimSpace(text) != "" && utf8.RuneCountInString(text) <= 120 }
	require("subject", isLine(t.Subject), "Enter a subject of up to 120 characters.")
	require("desk", slices.Contains(desks, t.Desk), "Choose a desk.")
	require("status", slices.Contains(statuses, t.Status), "Choose a status.")
	require("assignee", t.Assignee == "" || slices.Contains(agents, t.Assignee), "Choose a role from the list, or leave this empty.")
	require("steps", len(t.Steps) <= 20, "A checklist has up to 20 steps.")
	for i, s := range t.Steps {
		if !isLine(s.Text) {
			problems.InRow("steps", i, form.Errors{"text": "Describe the step in up to 120 characters."})
		}
	}
	return problems
}

// offered is the agents that match what is typed. Once one is chosen, it is all of them.
func (e *editor) offered(ctx context.Context) []string {
	typed := e.assignee.Get(ctx)
	return slices.DeleteFunc(slices.Clone(agents), func(agent string) bool {
		return !slices.Contains(agents, typed) && !strings.Contains(strings.ToLower(agent), strings.ToLower(typed))
	})
}

func (e *editor) save(ctx context.Context, t ticket) error {
	saved, err := changed(e.db.NamedExecContext(ctx, `UPDATE tickets SET subject = trim(:subject), desk = :desk, status = :status,
		assignee = :assignee, steps = :steps, version = version + 1 WHERE id = :id AND version = :version`, t))
	if err != nil {
		return err
	}
	if !saved {
		t.Version = e.stored.Get(ctx).Version
		e.form.Set(ctx, t)
		return form.Errors{"": "Someone else has changed this ticket meanwhile. Save again to replace their changes."}
	}
	e.open.Set(ctx, false)
	return errors.Join(e.db.changes.Invalidate(ctx, e.topic()), e.db.changes.Invalidate(ctx, "tickets"),
		nav.Flash(ctx, "ok", fmt.Sprintf("Saved ticket %d.", t.ID)))
}

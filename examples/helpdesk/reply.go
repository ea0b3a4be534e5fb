package main

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/store"
)

type reply struct{ Text string }

type composer struct {
	*openTicket
	form       *form.Form[reply]
	files      *upload.Files
	suggesting store.Value[bool]
}

var replyForm = component.New("reply-form", func(ctx context.Context, t *openTicket) (templ.Component, error) {
	c := &composer{openTicket: t, files: upload.New(ctx, upload.Config{MaxBytes: 5e6, MaxFiles: 3})}
	c.form = form.New(ctx, reply{}, nil, form.Upload("files", c.files), form.Resend(), form.Guard("Leave without sending your reply?"))
	component.Keep(ctx, "reply", c.form) // typed text outlasts a deploy by itself, but a suggestion is not typed
	store.Watch(ctx, c.suggesting.Get, func(ctx context.Context, _, before bool) {
		if before { // the suggestion has gone, and with it the button that had the focus
			_ = dom.Focus(ctx, "textarea")
		}
	})
	return c.view(), nil
})

func (c *composer) send(ctx context.Context, r reply) error {
	text, files := strings.TrimSpace(r.Text), c.files.Get(ctx) // the form has waited for them
	if text == "" && len(files) == 0 || len(text) > 10_000 {
		return form.Errors{"text": either(text == "", "Write a reply, or attach a file.", "That is too long. Attach it as a file.")}
	}
	if err := c.addComment(ctx, on.ID(ctx), text, files); err != nil {
		return err
	}
	c.form.Load(ctx, reply{})
	err := c.db.changes.Invalidate(ctx, c.topic())
	for _, agent := range agents {
		err = errors.Join(err, c.db.changes.Invalidate(ctx, "marks/"+agent))
	}
	return err
}

// addComment stores a comment with its files, unless one with that id is there already.
func (r ticketRef) addComment(ctx context.Context, id, text string, files []upload.File) error {
	tx, err := r.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // after the commit it has nothing to do
	isNew, err := changed(tx.Exec("INSERT OR IGNORE INTO comments (id, ticket, author, text) VALUES (?, ?, ?, ?)", id, r.id, r.name, text))
	if !isNew {
		return err
	}
	for _, file := range files {
		content, err := os.ReadFile(file.Path)
		if err != nil {
			return err
		}
		if _, err := tx.Exec("INSERT INTO attachments (comment, name, content) VALUES (?, ?, ?)", id, file.Name, content); err != nil {
			return err
		}
	}
	return tx.Commit()
}

func (c *composer) removeFile(ctx context.Context, id string) error {
	c.files.Remove(ctx, id)
	return nil
}

// use adds a suggestion to whatever the user has written.
func (c *composer) use(ctx context.Context, text string) error {
	c.form.Set(ctx, reply{strings.TrimSpace(c.form.Get(ctx).Text + "\n\n" + text)})
	c.suggesting.Set(ctx, false)
	return nil
}

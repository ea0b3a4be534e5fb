package main

import (
	"context"
	"database/sql"
	"errors"
	"net/http"
	"os"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/upload"
)

type editing struct {
	visit
	id int64
}

type editor struct {
	editing
	stored *component.Loaded[contact]
	form   *form.Form[contact]
	photo  *upload.Files
}

var contactEditor = component.New("contact-editor", func(ctx context.Context, what editing) (templ.Component, error) {
	stored, err := component.Load(ctx, what.load)
	if err != nil {
		return nil, err
	}
	e := &editor{editing: what, stored: stored}
	nav.Head(ctx, e.head())
	e.photo = upload.New(ctx, upload.Config{MaxBytes: 5e6, Types: []string{"image/jpeg", "image/png", "image/webp"}})
	e.form = form.Follow(ctx, stored, validate, form.Upload("photo", e.photo), form.Guard("Leave without saving?"))
	return e.view(), nil
})

func (e editing) load(ctx context.Context) (contact, error) {
	c, err := e.app.contact(ctx, e.id)
	if errors.Is(err, sql.ErrNoRows) {
		return c, component.Status(http.StatusNotFound)
	}
	return c, err
}

func (e *editor) outdated(ctx context.Context) bool {
	return e.stored.Get(ctx).Version > e.form.Get(ctx).Version
}

func (e *editor) save(ctx context.Context, c contact) (err error) {
	var photo []byte
	for _, file := range e.photo.Get(ctx) { // the form has waited for it
		if photo, err = os.ReadFile(file.Path); err != nil {
			return err
		}
	}
	c.Editor = e.user
	if err := e.app.save(ctx, c, photo); errors.Is(err, errEmailTaken) {
		return form.Errors{"email": "Another contact has this address."}
	} else if err != nil {
		return err
	}
	return errors.Join(nav.Flash(ctx, "saved", "Saved "+c.Name+"."), nav.Visit(ctx, "/"))
}

func (e *editor) removePhoto(ctx context.Context, file upload.File) error {
	e.photo.Remove(ctx, file.ID)
	return nil
}

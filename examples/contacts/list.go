package main

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/store"
)

type list struct {
	search  store.Writable[string]
	results *component.Loaded[results]
}

var contactList = component.New("contact-list", func(ctx context.Context, a *app) (templ.Component, error) {
	text, page := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1)
	search := store.NewLens(text.Get, func(ctx context.Context, typed string) error {
		text.Set(ctx, typed)
		page.Set(ctx, 1)
		return nil
	})
	// It loads again when the URL changes, and when anyone saves a contact.
	found, err := component.Load(ctx, func(ctx context.Context) (results, error) {
		return a.search(ctx, text.Get(ctx), page.Get(ctx))
	})
	return (&list{search, found}).view(), err
})

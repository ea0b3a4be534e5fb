package main

import (
	"context"
	"net/url"
	"strconv"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/store"
)

type list struct {
	search  store.Writable[string]
	results *store.Async[results]
}

var contactList = component.Define("contact-list",
	func(ctx context.Context, props store.Readable[*app]) (templ.Component, error) {
		a := props.Get(store.Untracked(ctx))
		text, page := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1)
		l := &list{
			search: store.NewLens(text.Get, func(ctx context.Context, typed string) error {
				text.Set(ctx, typed)
				page.Set(ctx, 1)
				return nil
			}),
			// It loads again when the URL changes, and when anyone saves a contact.
			results: store.NewAsync(func(ctx context.Context) (results, error) {
				return a.search(ctx, text.Get(ctx), page.Get(ctx))
			}),
		}
		_, err := l.results.Await(ctx) // so that the first HTML has them
		return l.view(), err
	})

func (l *list) pageURL(ctx context.Context, page int) string {
	query := url.Values{"page": {strconv.Itoa(page)}}
	if text := l.search.Get(ctx); text != "" {
		query.Set("q", text)
	}
	return "?" + query.Encode()
}

package main

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

const maxTitle = 1000

var errTooLong = fmt.Errorf("a title can have at most %d characters", maxTitle)

func tooLong(title string) bool { return utf8.RuneCountInString(strings.TrimSpace(title)) > maxTitle }

// An address says where a list is stored.
type address struct {
	db   *store.DB
	name string
}

type app struct {
	list    list // shared by this browser's tabs
	filter  store.Readable[string]
	shown   store.Readable[[]todo]
	left    store.Readable[int]
	empty   store.Readable[bool]
	editing store.Value[string] // the ID of the todo whose title is in draft
	draft   store.Value[string]
}

var todoApp = component.New("todo-app",
	func(ctx context.Context, at address) (templ.Component, error) {
		l, err := openList(store.Untracked(ctx), at.db, at.name)
		if err != nil {
			return nil, err
		}
		a := &app{list: l, filter: nav.Query(ctx, "show", ""), left: store.Computed(l.left)}
		a.shown = store.Computed(func(ctx context.Context) []todo { return l.only(ctx, a.filter.Get(ctx)) })
		a.empty = store.Computed(func(ctx context.Context) bool { return len(l.todos.Get(ctx)) == 0 })
		component.Keep(ctx, "editing", &a.editing)
		component.Keep(ctx, "draft", &a.draft)
		return a.view(), nil
	})

func (a *app) add(ctx context.Context, form struct{ Title string }) error {
	title := strings.TrimSpace(form.Title)
	if title == "" {
		return nil
	}
	if tooLong(title) {
		return errTooLong
	}
	return a.list.add(ctx, on.ID(ctx), title) // the same ID if the event is sent again
}

func (a *app) toggle(id string) func(context.Context, bool) error {
	return func(ctx context.Context, done bool) error { return a.list.edit(ctx, id, marked(done)) }
}

func (a *app) destroy(ctx context.Context, id string) error { return a.list.edit(ctx, id, titled("")) }

func (a *app) clearCompleted(ctx context.Context) error {
	return a.list.edit(ctx, "", func(t todo) todo {
		if t.Done {
			t.Title = ""
		}
		return t
	})
}

func (a *app) rename(ctx context.Context, t todo) error {
	a.editing.Set(ctx, t.ID)
	a.draft.Set(ctx, t.Title)
	return nil
}

func (a *app) save(ctx context.Context) error {
	id, title := a.editing.Peek(), strings.TrimSpace(a.draft.Peek())
	if id == "" {
		return nil // a blur may follow Enter or Escape
	}
	if tooLong(title) {
		// A stored title that is over the limit may stay as it is.
		if t, _ := a.list.todos.Lookup(ctx, id); t.Title != title {
			return errTooLong
		}
	}
	if err := a.list.edit(ctx, id, titled(title)); err != nil {
		return err
	}
	return a.cancel(ctx)
}

func (a *app) cancel(ctx context.Context) error {
	a.editing.Set(ctx, "")
	return nil
}

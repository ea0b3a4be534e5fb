package main

import (
	"context"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

type app struct {
	list    *store.Durable[list] // shared by this browser's tabs
	filter  store.Readable[string]
	shown   store.Readable[[]todo]
	editing store.Value[string] // the ID of the todo whose title is in draft
	draft   store.Value[string]
}

var todoApp = component.Define("todo-app",
	func(ctx context.Context, props store.Readable[*store.Durable[list]]) (templ.Component, error) {
		a := &app{list: props.Get(store.Untracked(ctx)), filter: nav.Query(ctx, "show", "")}
		a.shown = store.Computed(func(ctx context.Context) []todo { return a.list.Get(ctx).only(a.filter.Get(ctx)) })
		component.Keep(ctx, "editing", &a.editing)
		component.Keep(ctx, "draft", &a.draft)
		return a.view(), a.list.Err(store.Untracked(ctx))
	})

func (a *app) update(ctx context.Context, change func(list) list) error {
	return a.list.Update(ctx, func(l list) (list, error) { return change(l), nil })
}

// edit changes the todo with an ID or, with "", all of them.
func (a *app) edit(ctx context.Context, id string, change func(*todo)) error {
	return a.update(ctx, func(l list) list {
		return l.edit(func(t *todo) {
			if id == "" || id == t.ID {
				change(t)
			}
		})
	})
}

func (a *app) add(ctx context.Context, form struct{ Title string }) error {
	title := strings.TrimSpace(form.Title)
	if title == "" {
		return nil
	}
	return a.update(ctx, func(l list) list { return l.add(title) })
}

func (a *app) toggle(id string) func(context.Context, bool) error {
	return func(ctx context.Context, done bool) error {
		return a.edit(ctx, id, func(t *todo) { t.Done = done })
	}
}

func (a *app) destroy(id string) on.Handler {
	return func(ctx context.Context) error {
		return a.edit(ctx, id, func(t *todo) { t.Title = "" })
	}
}

func (a *app) clearCompleted(ctx context.Context) error {
	return a.edit(ctx, "", func(t *todo) {
		if t.Done {
			t.Title = ""
		}
	})
}

func (a *app) undo(ctx context.Context) error { return a.update(ctx, list.undo) }

func (a *app) rename(t todo) on.Handler {
	return func(ctx context.Context) error {
		a.editing.Set(ctx, t.ID)
		a.draft.Set(ctx, t.Title)
		return nil
	}
}

func (a *app) save(ctx context.Context) error {
	if id := a.editing.Peek(); id != "" { // a blur may follow Enter or Escape
		if err := a.edit(ctx, id, func(t *todo) { t.Title = strings.TrimSpace(a.draft.Peek()) }); err != nil {
			return err
		}
	}
	return a.cancel(ctx)
}

func (a *app) cancel(ctx context.Context) error {
	a.editing.Set(ctx, "")
	return nil
}

package main

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// A board is one page's view of the deck, which all pages share.
type board struct {
	deck    deck
	filter  store.Writable[string]
	lanes   []*lane
	editor  *form.Form[card]
	editing store.Value[bool]
}

// A lane is a column as one page shows it.
type lane struct {
	*board
	column int
	shown  store.Readable[[]card]
	draft  *form.Form[card]
}

var kanbanBoard = component.New("kanban-board",
	func(ctx context.Context, d deck) (templ.Component, error) {
		b := &board{
			deck:   d,
			filter: nav.Query(ctx, "q", ""),
			editor: form.New(ctx, card{}, card.validate, form.Resend()),
		}
		// The dialog stays open through a restart, and must still know its card.
		component.Keep(ctx, "editing", &b.editing)
		component.Keep(ctx, "editor", b.editor)
		// It opens before the server has loaded the next card, so it must not hold the last one's errors.
		store.Watch(ctx, b.editing.Get, func(ctx context.Context, editing, _ bool) {
			if !editing {
				b.editor.Load(ctx, card{})
			}
		})
		for column := range columns {
			l := &lane{board: b, column: column, draft: form.New(ctx, card{}, nil, form.Resend())}
			l.shown = store.Computed(l.matching, store.Shallow())
			b.lanes = append(b.lanes, l)
		}
		return b.view(), nil
	})

func (l *lane) matching(ctx context.Context) []card {
	filter := l.filter.Get(ctx)
	return slices.DeleteFunc(slices.Clone(l.deck.Get(ctx)), func(c card) bool {
		return c.Column != l.column || !c.matches(filter)
	})
}

// add does the validating itself, or tabbing through the empty field would show an error.
func (l *lane) add(ctx context.Context, c card) error {
	if problems := c.validate(); len(problems) > 0 {
		return problems
	}
	c.ID, c.Column = on.ID(ctx), l.column // the same ID if the submit is sent again
	if err := l.deck.add(ctx, c); err != nil {
		return err
	}
	l.draft.Load(ctx, card{})
	if !c.matches(l.filter.Get(ctx)) {
		l.filter.Set(ctx, "") // or the new card would seem lost
	}
	return nil
}

func (l *lane) drop(ctx context.Context, m on.Move[string]) error {
	before := ""
	if m.Next != nil {
		before = *m.Next
	}
	return l.deck.place(ctx, m.Key, l.column, before)
}

func (b *board) send(c card, column int) on.Handler {
	return func(ctx context.Context) error { return b.deck.place(ctx, c.ID, column, "") }
}

func (b *board) edit(ctx context.Context, c card) error {
	b.editor.Load(ctx, c)
	return nil
}

func (b *board) save(ctx context.Context, c card) error {
	if err := b.deck.rewrite(ctx, c); errors.Is(err, errDeleted) {
		return form.Errors{"": "Someone has deleted this card."}
	} else if err != nil {
		return err
	}
	b.editing.Set(ctx, false)
	return nil
}

func (b *board) remove(ctx context.Context, c card) error {
	if err := b.deck.remove(ctx, c.ID); err != nil && !errors.Is(err, errDeleted) {
		return err
	}
	return dom.Focus(ctx, "#"+columnID(c.Column)+" input")
}

func columnID(column int) string { return "column-" + strconv.Itoa(column) }

// cardMenu is a button, with its children in a menu. Its props are the card's ID.
var cardMenu = component.New("kanban-menu", func(_ context.Context, id string) (templ.Component, error) {
	return menuView("menu-"+id, new(store.Value[bool])), nil
})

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
	dragged string // the id of the card that is being dragged; no view reads it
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
		component.Keep(ctx, "editor", b.editor) // the dialog stays open through a restart, and must still know its card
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

func (b *board) step(c card, direction int) on.Handler {
	return func(ctx context.Context) error { return b.deck.step(ctx, c.ID, direction, b.filter.Get(ctx)) }
}

// shift moves a card to a neighbouring column. It is a new element there, so the focus must follow.
func (b *board) shift(c card, direction int, button string) on.Handler {
	return func(ctx context.Context) error {
		if err := b.deck.place(ctx, c.ID, c.Column+direction, ""); err != nil {
			return err
		}
		return dom.Focus(ctx, "#card-"+c.ID+" "+button)
	}
}

func (b *board) drag(_ context.Context, id string) error {
	b.dragged = id
	return nil
}

func (l *lane) drop(ctx context.Context, before string) error {
	if l.dragged == "" {
		return nil // a file, or text from elsewhere
	}
	return l.deck.place(ctx, l.dragged, l.column, before)
}

func (b *board) edit(ctx context.Context, c card) error {
	b.editor.Load(ctx, c)
	return dom.ShowModal(ctx, "dialog")
}

func (b *board) save(ctx context.Context, c card) error {
	if err := b.deck.rewrite(ctx, c); errors.Is(err, errDeleted) {
		return form.Errors{"": "Someone has deleted this card."}
	} else if err != nil {
		return err
	}
	return closeEditor(ctx)
}

func (b *board) remove(ctx context.Context) error {
	c := b.editor.Get(ctx)
	if err := b.deck.remove(ctx, c.ID); err != nil && !errors.Is(err, errDeleted) {
		return err
	}
	return errors.Join(closeEditor(ctx), dom.Focus(ctx, "#"+columnID(c.Column)+" input"))
}

func closeEditor(ctx context.Context) error { return dom.CloseDialog(ctx, "dialog") }

func columnID(column int) string { return "column-" + strconv.Itoa(column) }

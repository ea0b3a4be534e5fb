package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/store"
)

var columns = []string{"To do", "Doing", "Done"}

var errDeleted = errors.New("the card has been deleted")

type card struct {
	ID     string `form:"-"`
	Column int    `form:"-"` // an index into columns
	Title  string
	Notes  string
}

// firstCards are on the board until anyone changes it.
var firstCards = []card{
	{ID: "drag", Title: "Drag a card", Notes: "With a mouse, or by resting a finger on it. Or focus it, press Space, and use the arrow keys."},
	{ID: "edit", Title: "Edit a card", Notes: "The dialog opens at once, however far away the server is."},
	{ID: "watch", Title: "Open a second tab", Notes: "It follows every move."},
	{ID: "look", Column: 1, Title: "Look around"},
	{ID: "run", Column: 2, Title: "Run the example"},
}

func (c card) key() string { return c.ID }

func (c card) matches(filter string) bool {
	return strings.Contains(strings.ToLower(c.Title+"\n"+c.Notes), strings.ToLower(strings.TrimSpace(filter)))
}

func (c card) validate() form.Errors {
	problems := form.Errors{}
	if strings.TrimSpace(c.Title) == "" {
		problems["title"] = "Enter a title."
	}
	if utf8.RuneCountInString(c.Title) > 80 {
		problems["title"] = "Use at most 80 characters."
	}
	if utf8.RuneCountInString(c.Notes) > 500 {
		problems["notes"] = "Use at most 500 characters."
	}
	return problems
}

// A deck is every card, in order. It is one record, so that a move is one atomic write.
type deck struct{ *store.Durable[[]card] }

func index(cards []card, id string) int {
	return slices.IndexFunc(cards, func(c card) bool { return c.ID == id })
}

// add does nothing if the deck has a card with that ID.
func (d deck) add(ctx context.Context, c card) error {
	return d.Update(ctx, func(cards []card) ([]card, error) {
		if index(cards, c.ID) >= 0 {
			return cards, nil
		}
		return append(slices.Clone(cards), c), nil
	})
}

// change gives f a copy of the cards and the index of one of them, and stores what it returns.
func (d deck) change(ctx context.Context, id string, f func(cards []card, i int) []card) error {
	return d.Update(ctx, func(cards []card) ([]card, error) {
		i := index(cards, id)
		if i < 0 {
			return nil, errDeleted
		}
		return f(slices.Clone(cards), i), nil
	})
}

// rewrite stores a card's text alone, since someone may have moved it during the edit.
func (d deck) rewrite(ctx context.Context, c card) error {
	return d.change(ctx, c.ID, func(cards []card, i int) []card {
		cards[i].Title, cards[i].Notes = c.Title, c.Notes
		return cards
	})
}

func (d deck) remove(ctx context.Context, id string) error {
	return d.change(ctx, id, func(cards []card, i int) []card { return slices.Delete(cards, i, i+1) })
}

// place puts a card in a column, above the card named by before or else last.
func (d deck) place(ctx context.Context, id string, column int, before string) error {
	if id == before || column < 0 || column >= len(columns) {
		return nil
	}
	return d.change(ctx, id, func(cards []card, i int) []card {
		c := cards[i]
		c.Column = column
		cards = slices.Delete(cards, i, i+1)
		if j := index(cards, before); j >= 0 {
			return slices.Insert(cards, j, c)
		}
		return append(cards, c)
	})
}

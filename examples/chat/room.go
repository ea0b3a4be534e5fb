package main

import (
	"context"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

const maxName, maxText, maxMessages = 24, 500, 100

type message struct{ ID, From, Text string }

func (m message) key() string { return m.ID }

type room struct {
	messages *store.Durable[[]message] // the latest, oldest first
	present  *store.Presence[string]
	name     store.Value[string] // empty until the visitor has joined
}

var chatRoom = component.New("chat-room",
	func(ctx context.Context, db *store.DB) (templ.Component, error) {
		r := &room{
			messages: store.NewDurable[[]message](db, "messages", nil),
			present:  store.NewPresence[string](db, "present"),
		}
		component.Keep(ctx, "name", &r.name) // so that a restart throws nobody out
		if name := r.name.Peek(); name != "" {
			if err := r.present.Join(ctx, name); err != nil {
				return nil, err
			}
		}
		return r.view(), r.messages.Err(ctx)
	})

// join lists the visitor for as long as the component lives, which is as long as a handler's ctx does.
func (r *room) join(ctx context.Context, form struct{ Name string }) error {
	name := tidy(form.Name, maxName)
	if name == "" || r.name.Peek() != "" {
		return nil
	}
	r.name.Set(ctx, name)
	return r.present.Join(ctx, name)
}

func (r *room) send(ctx context.Context, form struct{ Text string }) error {
	m := message{ID: on.ID(ctx), From: r.name.Peek(), Text: tidy(form.Text, maxText)}
	if m.Text == "" {
		return nil
	}
	return r.post(ctx, m)
}

// post does nothing if the room has a message with that ID, so one that is sent again shows once.
func (r *room) post(ctx context.Context, m message) error {
	return r.messages.Update(ctx, func(old []message) ([]message, error) {
		if slices.ContainsFunc(old, func(other message) bool { return other.ID == m.ID }) {
			return old, nil
		}
		return slices.Concat(old[max(0, len(old)+1-maxMessages):], []message{m}), nil
	})
}

// people has each name once, however many tabs it has open.
func (r *room) people(ctx context.Context) []string {
	return slices.Compact(slices.Sorted(slices.Values(r.present.Get(ctx))))
}

func tidy(text string, limit int) string {
	runes := []rune(strings.TrimSpace(text))
	return string(runes[:min(len(runes), limit)])
}

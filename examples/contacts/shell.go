package main

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/store"
)

// A shell is the header and the toasts around every page of a signed-in user. It stays through links.
type shell struct {
	visit
	messages *store.List[nav.Message]
}

var appShell = component.New("app-shell", func(ctx context.Context, v visit) (templ.Component, error) {
	return (&shell{v, nav.Messages(ctx)}).view(), nil
}, component.Persist())

func messageID(m nav.Message) string { return m.ID }

func (s *shell) dismiss(ctx context.Context, id string) error {
	s.messages.RemoveFunc(ctx, func(m nav.Message) bool { return m.ID == id })
	return nil
}

package livetest_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

type (
	ctx = context.Context
	// parts are markup, attributes, components, and values to show as text.
	parts = []any
	view  func(ctx) parts
	// plain is a string that is not markup.
	plain string
)

func (v view) Render(c ctx, w io.Writer) (err error) {
	for _, part := range v(c) {
		switch part := part.(type) {
		case string:
			_, err = io.WriteString(w, part)
		case templ.Attributer:
			err = runtime.RenderAttributes(c, w, io.Discard, "div", part)
		case templ.Component:
			err = part.Render(c, w)
		default:
			_, err = io.WriteString(w, templ.EscapeString(fmt.Sprint(part)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func element(tag string, setup func(ctx) view, options ...component.Option) templ.Component {
	return component.Define(tag, func(c ctx, _ store.Readable[component.None]) (templ.Component, error) {
		return setup(c), nil
	}, options...)(component.None{})
}

func document(body ...any) http.Handler {
	return templ.Handler(view(func(ctx) parts {
		return append(parts{`<!DOCTYPE html><title>Test</title><link rel="icon" href="data:,">`, livewire.Script(), `<body>`}, body...)
	}))
}

func newServer(config livewire.Config) *livewire.Server {
	config.Logger = slog.New(slog.DiscardHandler)
	return livewire.New(config)
}

func app(setup func(ctx) view) http.Handler {
	return newServer(livewire.Config{}).Mount(document(element("x-test", setup)))
}

// bothWays holds the kit to what a real browser does.
func bothWays(t *testing.T, handler func() http.Handler, body func(*testing.T, livetest.Page)) {
	t.Parallel()
	t.Run("livetest", func(t *testing.T) { body(t, livetest.Open(t, handler(), "/")) })
	t.Run("browser", func(t *testing.T) { body(t, browser.Open(t, handler(), "/")) })
}

func of(setup func(ctx) view) func() http.Handler { return func() http.Handler { return app(setup) } }

// A journal shows what handlers have heard, in #log.
type journal struct{ store.List[string] }

func (j *journal) note(text string) func(ctx) error {
	return func(c ctx) error { j.Append(c, text); return nil }
}

func (j *journal) value(prefix string) func(ctx, string) error {
	return func(c ctx, text string) error { return j.note(prefix + text)(c) }
}

func (j *journal) Render(c ctx, w io.Writer) error {
	return view(func(c ctx) parts { return parts{`<p id="log">`, plain(strings.Join(j.Get(c), " ")), `</p>`} }).Render(c, w)
}

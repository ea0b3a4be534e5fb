package engine

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/head"
)

type errorPageKey struct{}

// InErrorPage reports whether ctx is that of an error page which shows in a component's place.
func InErrorPage(ctx context.Context) bool { return ctx.Value(errorPageKey{}) != nil }

// RenderErrorPage returns the markup of the app's page for a status, or nil if it has none. ErrorPage must be set.
func (s *Settings) RenderErrorPage(ctx context.Context, status int) ([]byte, error) {
	var markup bytes.Buffer
	err := guard(func() error {
		if page := s.ErrorPage(status); page != nil {
			return page.Render(ctx, &markup)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return markup.Bytes(), nil
}

// showErrorPage puts the app's page for a status in the place of a component whose setup has returned one.
func (in *Instance) showErrorPage(err error) {
	response, is := errors.AsType[*ResponseError](err)
	settings := in.page.settings
	if !is || response.Location != "" || settings.ErrorPage == nil || !in.failed || InErrorPage(in.ctx) {
		return
	}
	// The component's own context has ended, so the page gets a component around it.
	in.showInstead(implicitRoot.With(templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		whole, err := settings.RenderErrorPage(context.WithValue(ctx, errorPageKey{}, true), response.Status)
		if err == nil {
			_, err = w.Write(head.Body(whole))
		}
		return err
	})))
}

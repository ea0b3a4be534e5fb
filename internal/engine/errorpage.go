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

// showErrorPage puts the app's page for a status in the place of a component whose setup has returned one.
func (in *Instance) showErrorPage(err error) {
	response, is := errors.AsType[*ResponseError](err)
	page := in.page.settings.ErrorPage
	if !is || response.Location != "" || page == nil || !in.failed || InErrorPage(in.ctx) {
		return
	}
	// The component's own context has ended, so the page gets a component around it.
	in.showInstead(implicitRoot.With(templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		shown := page(response.Status)
		if shown == nil {
			return nil
		}
		var whole bytes.Buffer
		if err := shown.Render(context.WithValue(ctx, errorPageKey{}, true), &whole); err != nil {
			return err
		}
		_, err := w.Write(head.Body(whole.Bytes()))
		return err
	})))
}

package component

import (
	"context"
	"io"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

// Await shows an async value: its templ children until there is a first answer,
// failed if the last load failed, and otherwise ready, which stays through a
// reload. It has a reaction of its own, and adds no element. A loader's panic
// also goes to the server's OnError, once.
func Await[T any](value store.Readable[store.Status[T]], ready func(T) templ.Component, failed func(error) templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		placeholder := templ.GetChildren(ctx)
		return Observe().Render(templ.WithChildren(ctx, templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			switch status := value.Get(ctx); {
			case status.Err != nil:
				seam.ReportPanic(ctx, status.Err)
				return failed(status.Err).Render(ctx, w)
			case status.HasValue:
				return ready(status.Value).Render(ctx, w)
			default:
				return placeholder.Render(ctx, w)
			}
		})), w)
	})
}

package component

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/store"
)

// FormValue makes v what a component submits with the form that its element stands
// in, under the element's name attribute. Resetting that form gives v the value that
// it has now. Call it in setup. On a live page, [Host] or a reflected prop gives the name.
func FormValue[T any](ctx context.Context, v store.Writable[T]) {
	engine.MustHavePage(ctx, "component.FormValue")
	initial := v.Get(store.Untracked(ctx))
	reset := resetting(func(ctx context.Context) error {
		return store.Action(ctx, "reset", func(ctx context.Context) error { v.Set(ctx, initial); return nil })
	})
	Host(ctx, func(ctx context.Context) templ.Attributer {
		attributes := engine.Joined{engine.Listen(ctx, engine.NewSpec("wirelet:reset"), reset)}
		if texts := field.Format(v.Get(ctx), ""); len(texts) > 0 {
			attributes = append(attributes, templ.Attributes{engine.ValueAttribute: texts[0]})
		}
		return attributes
	})
}

type resetting func(context.Context) error

func (r resetting) Handle(ctx context.Context, _ []byte) error { return r(ctx) }

// Package scene writes small live pages in Go, so that a test's markup stands beside its steps.
package scene

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

// HTML is markup with each %v replaced by a part, as templ would write it:
// attributes are spread, a component is rendered, and anything else is text.
func HTML(markup string, parts ...any) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		pieces := strings.Split(markup, "%v")
		if len(pieces) != len(parts)+1 {
			return fmt.Errorf("%d parts for %s", len(parts), markup)
		}
		for i, piece := range pieces {
			if _, err := io.WriteString(w, piece); err != nil || i == len(parts) {
				return err
			}
			if err := write(ctx, w, parts[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

func write(ctx context.Context, w io.Writer, part any) error {
	switch part := part.(type) {
	case templ.Attributer:
		return runtime.RenderAttributes(ctx, w, io.Discard, "div", part) // the tag matters only to URLs, and no part has one
	case templ.Component:
		return part.Render(ctx, w)
	}
	_, err := io.WriteString(w, templ.EscapeString(fmt.Sprint(part)))
	return err
}

// If is [HTML] while the condition holds, and otherwise nothing.
func If(condition bool, markup string, parts ...any) templ.Component {
	if !condition {
		return templ.NopComponent
	}
	return HTML(markup, parts...)
}

// A View makes its markup anew at each render.
type View func(ctx context.Context) templ.Component

// Render writes the view's markup.
func (v View) Render(ctx context.Context, w io.Writer) error {
	return v(ctx).Render(templ.ClearChildren(ctx), w)
}

// A Setup is a component's setup.
type Setup func(ctx context.Context) View

// Define makes a component that takes its setup as its props.
func Define(tag string, options ...component.Option) component.Element[Setup] {
	return component.Define(tag, func(ctx context.Context, setup store.Readable[Setup]) (templ.Component, error) {
		return setup.Get(store.Untracked(ctx))(ctx), nil
	}, options...)
}

// Component is the element x-scene.
var Component = Define("x-scene")

// Live is an x-scene that needs no setup.
func Live(view View) templ.Component { return Component(func(context.Context) View { return view }) }

// Document is a whole page. head is markup.
func Document(title, head string, body templ.Component) templ.Component {
	return HTML(`<!DOCTYPE html><html lang="en"><head><title>%v</title><link rel="icon" href="data:,">%v%v</head><body>%v</body></html>`,
		title, livewire.Script(), templ.Raw(head), body)
}

// Around renders a component with templ children.
func Around(c, children templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error { return c.Render(templ.WithChildren(ctx, children), w) })
}

package dom

import (
	"context"
	"fmt"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// Emit dispatches a CustomEvent from the component's host, with detail as JSON.
// It bubbles, out of shadow roots too, so scripts and on.Event above can hear it.
func Emit(ctx context.Context, name string, detail any) error {
	return engine.Command(ctx, "dom.Emit", wire.DOMEmit, []any{name, detail})
}

// Focus moves the focus to the first element of the component that matches a CSS
// selector. Like every command, it looks at the host, then in its shadow root,
// then among its children, and reports no match in the browser's console.
func Focus(ctx context.Context, selector string) error {
	return run(ctx, "dom.Focus", selector, "focus")
}

// ScrollIntoView scrolls as little as shows an element. The CSS properties
// scroll-behavior and scroll-margin say how.
func ScrollIntoView(ctx context.Context, selector string) error {
	return run(ctx, "dom.ScrollIntoView", selector, "scrollIntoView", map[string]string{"block": "nearest"})
}

// ShowModal opens a dialog element as a modal.
func ShowModal(ctx context.Context, selector string) error {
	return run(ctx, "dom.ShowModal", selector, "showModal")
}

// CloseDialog closes a dialog element.
func CloseDialog(ctx context.Context, selector string) error {
	return run(ctx, "dom.CloseDialog", selector, "close")
}

// ResetForm returns the controls of a form to their rendered values.
func ResetForm(ctx context.Context, selector string) error {
	return run(ctx, "dom.ResetForm", selector, "reset")
}

func run(ctx context.Context, what, selector, method string, arguments ...any) error {
	engine.Must(ctx, what)
	if selector == "" {
		return fmt.Errorf("%s needs a selector: the component's tag selects its host", what)
	}
	return engine.Command(ctx, what, wire.DOMRun, append([]any{selector, method}, arguments...))
}

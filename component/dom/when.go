package dom

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// When gives the element attributes while v equals is. A class is added to the element's own. Any other
// attribute takes the place of its own, and false takes that away. Of two for one attribute, the later wins.
//
// The server renders them as usual. The browser also shows at once what an on.Set or an on.Toggle of v
// is about to write. When panics on an attribute that is code, such as onclick or style.
func When[T comparable](ctx context.Context, v store.Readable[T], is T, attributes templ.Attributes) templ.Attributer {
	return engine.Listen(ctx, engine.InstantSpec, depending(ctx, v, is, engine.AttributesOf("dom.When", attributes)))
}

// Show hides the element unless v equals is, as promptly as [When].
func Show[T comparable](ctx context.Context, v store.Readable[T], is T) templ.Attributer {
	h := depending(ctx, v, is, fragment.Attributes{"hidden": new("")})
	h.Applies = !h.Applies
	return engine.Listen(ctx, engine.InstantSpec.With("unless"), h)
}

// Modal goes on a dialog element, and has it open as a modal while open is true, as promptly as [When].
// It works both ways: if the dialog is closed or opened in the browser, by Escape for example, that sets open.
func Modal(ctx context.Context, open store.Writable[bool]) templ.Attributer {
	// The client finds the two writes by their place after the first listener.
	return engine.Joined{
		engine.Listen(ctx, engine.InstantSpec.With("modal"), depending(ctx, open, true, fragment.Attributes{"open": new("")})),
		engine.Listen(ctx, ";quiet", engine.Setting(open, false)),
		engine.Listen(ctx, ";quiet", engine.Setting(open, true)),
	}
}

func depending[T comparable](ctx context.Context, v store.Readable[T], is T, attributes fragment.Attributes) *engine.Effective {
	holds := v.Get(ctx) == is
	return &engine.Effective{Effect: fragment.Effect{Case: engine.CaseOf(v, is) + engine.Held(holds), Attributes: attributes, Applies: holds}}
}

// Arrows goes on an element whose role is menu, menubar, tablist or listbox. The arrow keys, Home, End and
// Enter then work among its items as the ARIA patterns describe, in the browser alone. So they do on
// the menu's button or the combobox that names the element in aria-controls.
func Arrows(ctx context.Context) templ.Attributer {
	return engine.Listen(ctx, engine.InstantSpec.With("arrows"), nil)
}

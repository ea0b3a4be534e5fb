package on

import (
	"context"
	"reflect"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

var setSpec = "click" + engine.InstantSpec

// Set sets v when the element is clicked, or for the events that [Events] names. Every dom.When,
// dom.Show and dom.Modal of v shows the new value at once, before the server has answered.
// If a guard rejects the write, or the event fails or is lost, they go back.
//
// The value stays on the server, so a client can write only what was rendered for it.
func Set[T any](ctx context.Context, v store.Writable[T], to T, options ...Option) templ.Attributer {
	h := engine.Setting(v, to)
	// Any click on the page is outside something, and most have nothing to close.
	if strings.Contains(string(withOptions("", options)), outsideOption) {
		h.Case += engine.Held(isEqual(v.Get(ctx), to))
	}
	return listen(ctx, setSpec, h, options)
}

func isEqual(a, b any) bool { return (a == nil || reflect.ValueOf(a).Comparable()) && a == b }

// Toggle is like [Set], and inverts v.
func Toggle(ctx context.Context, v store.Writable[bool], options ...Option) templ.Attributer {
	return listen(ctx, setSpec, engine.Toggling(v), options)
}

const meanwhileOption = ";meanwhile="

// Meanwhile gives an element attributes for as long as the event is pending, which includes the loads
// that it sets off. The element is the match for a CSS selector that is nearest: the event's own or
// one inside it, else its parent or one inside that, and so on up. A class is added to the element's
// own. Any other attribute takes the place of its own, and false takes that away.
//
// An event can have several. Meanwhile panics on an attribute that is code, such as onclick or style.
func Meanwhile(selector string, attributes templ.Attributes) Option {
	if selector == "" {
		panic("on.Meanwhile needs a selector")
	}
	look := fragment.JSONOption([]any{selector, engine.AttributesOf("on.Meanwhile", attributes)})
	return Option{func(s engine.Spec) engine.Spec {
		if before, after, found := strings.Cut(string(s), meanwhileOption); found {
			earlier, rest, more := strings.Cut(after, ";")
			if s = engine.Spec(before + meanwhileOption + earlier + "," + look); more {
				s += engine.Spec(";" + rest)
			}
			return s
		}
		return s + engine.Spec(meanwhileOption+look)
	}}
}

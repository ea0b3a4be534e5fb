package on

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

var visibleSpec = engine.Spec("wirelet%3Avisible;send=detail").Using(wire.ModuleVisible)

// A Handler runs for an event that carries nothing. Its error goes to the
// server's OnError, and the writes it has made stay.
type Handler = func(context.Context) error

// With returns a handler that calls h with argument: on.Click(ctx, on.With(t.star, row.ID)).
// The argument stays on the server, so a client cannot choose another.
//
//go:noinline
func With[T any](h func(context.Context, T) error, argument T) Handler {
	if h == nil {
		panic("on.With (" + engine.CallerPlace() + ") needs a function to call")
	}
	return func(ctx context.Context) error {
		// Resend names a listener by h. The engine knows this closure by its name, which inlining would change.
		if asked, is := ctx.(*engine.Unwrapping); is {
			asked.Handler = h
			return nil
		}
		return h(ctx, argument)
	}
}

type plain = engine.Plain

// carrying is a handler whose event carries a T.
type carrying[T any] func(context.Context, T) error

func (h carrying[T]) Handle(ctx context.Context, payload []byte) error {
	value, err := decode[T](payload)
	if err != nil {
		return err
	}
	return h(ctx, value)
}

func decode[T any](payload []byte) (value T, err error) {
	if len(payload) > 0 {
		if err = json.Unmarshal(payload, &value); err != nil {
			err = fmt.Errorf("%w: the event does not carry a %T: %w", wire.ErrMalformed, value, err)
		}
	}
	return value, err
}

// entering is a handler whose event carries a control's value.
type entering struct{ carrying[string] }

// Target is the handler's code, which is all that tells two unnamed fields apart.
func (h entering) Target() fragment.Target {
	return fragment.Target{Number: uint64(reflect.ValueOf(h.carrying).Pointer()), Guess: true}
}

type typing struct{ entering }

func (typing) Typing() {}

// Click runs h when the element is clicked, or activated by keyboard.
func Click(ctx context.Context, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, "click", plain(h), options)
}

// DoubleClick runs h when the element is double-clicked.
func DoubleClick(ctx context.Context, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, "dblclick", plain(h), options)
}

// Focus runs h when the element gets the focus.
func Focus(ctx context.Context, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, "focus", plain(h), options)
}

// Blur runs h when the element loses the focus, unless that is because a patch removed it.
func Blur(ctx context.Context, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, "blur", plain(h), options)
}

// Key runs h when a key goes down, as [Keys] spells it: "Enter", "Mod+s". The
// keys that drive an input method, such as the Enter that confirms, do not count.
func Key(ctx context.Context, key string, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, Keys(key).apply("keydown"), plain(h), options)
}

// Input runs h with a control's text at each edit. Text that is being composed
// is sent once it is confirmed.
func Input(ctx context.Context, h func(context.Context, string) error, options ...Option) templ.Attributer {
	return listen(ctx, "input;send=value", typing{entering{h}}, options)
}

// Change runs h with a control's value when the user commits it: picks an option
// or a radio button, or leaves a field that was edited.
func Change(ctx context.Context, h func(context.Context, string) error, options ...Option) templ.Attributer {
	return listen(ctx, "change;send=value", entering{h}, options)
}

// Check runs h when a checkbox is ticked or unticked. The box then shows what
// the next render says, so it goes back if h changes nothing.
func Check(ctx context.Context, h func(ctx context.Context, checked bool) error, options ...Option) templ.Attributer {
	return listen(ctx, "change;send=checked", carrying[bool](h), options)
}

// Visible runs h when the element comes into the viewport, and when it leaves.
func Visible(ctx context.Context, h func(ctx context.Context, visible bool) error, options ...Option) templ.Attributer {
	return listen(ctx, visibleSpec, carrying[bool](h), options)
}

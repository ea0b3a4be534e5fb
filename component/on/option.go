package on

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
)

// An Option changes when and how the browser sends an event. The zero Option changes nothing.
type Option struct{ apply func(engine.Spec) engine.Spec }

func option(name string, values ...string) Option {
	return Option{func(s engine.Spec) engine.Spec { return s.With(name, values...) }}
}

func withOptions(spec engine.Spec, options []Option) engine.Spec {
	for _, o := range options {
		if o.apply != nil {
			spec = o.apply(spec)
		}
	}
	return spec
}

func listen(ctx context.Context, spec engine.Spec, h engine.Handler, options []Option) templ.Attributer {
	spec = withOptions(spec, options)
	if strings.Contains(string(spec), meanwhileOption) || strings.Contains(string(spec), outsideOption) {
		return engine.Joined{engine.Listen(ctx, spec, h), engine.Listen(ctx, engine.InstantSpec, nil)}
	}
	return engine.Listen(ctx, spec, h)
}

func milliseconds(d time.Duration) string { return strconv.FormatInt(max(d.Milliseconds(), 1), 10) }

// Debounce sends the last event once there has been none for d. Any other event,
// or leaving the page, sends it at once, so that events stay in order.
func Debounce(d time.Duration) Option { return option("debounce", milliseconds(d)) }

// Throttle sends the first event at once, and then the latest every d.
func Throttle(d time.Duration) Option { return option("throttle", milliseconds(d)) }

// Keys lets only these keys through. A key is a KeyboardEvent.key, or "Space",
// after any of "Control+", "Alt+", "Shift+", "Meta+" and "Mod+", which is Meta on
// Apple's systems and Control elsewhere. Modifiers must match exactly, except
// that a lone symbol such as "?" takes whatever Shift it needs.
//
// Keys panics on a shortcut that is not written so, which fails the render.
func Keys(keys ...string) Option {
	if len(keys) == 0 {
		panic("on.Keys: name at least one key")
	}
	for _, key := range keys {
		if !shortcut.MatchString(key) {
			panic(fmt.Sprintf(`on.Keys: %q is no shortcut: write a key such as "s", "Enter" or "Space", `+
				`after any of Control+, Alt+, Shift+, Meta+ and Mod+`, key))
		}
	}
	return option("keys", keys...)
}

var shortcut = regexp.MustCompile(`^((Control|Alt|Shift|Meta|Mod)\+)*(\S|[\pL\pM\pN]+)$`)

// PreventDefault cancels the browser's own reaction to the event.
func PreventDefault() Option { return option("prevent") }

// StopPropagation keeps the event from the element's ancestors.
func StopPropagation() Option { return option("stop") }

// Window listens on the window for as long as the element is on the page.
func Window() Option { return option("target", "window") }

// Document listens on the document for as long as the element is on the page.
func Document() Option { return option("target", "document") }

// Outside listens for a click anywhere but in the element, while the element is visible.
// It hears the click before the clicked element does. With [Set], it sends nothing if the value is that already.
func Outside() Option { return Option{func(s engine.Spec) engine.Spec { return s + outsideOption }} }

const outsideOption = ";target=outside"

// Reset resets the form as soon as [Submit] has taken its fields, so that the
// user can type the next entry without waiting for the server.
func Reset() Option { return option("reset") }

// Events listens for these event types instead of the usual ones, for a custom
// element that has its own: on.Bind(ctx, &size, on.Events("sl-change")).
func Events(types ...string) Option {
	if len(types) == 0 {
		panic("on.Events: name at least one event type")
	}
	return Option{func(s engine.Spec) engine.Spec { return s.Listening(types...) }}
}

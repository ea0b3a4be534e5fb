package on

import (
	"context"
	"reflect"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// preventSpec is the options of a listener that only prevents an event's default action.
var preventSpec = engine.Spec(";prevent;local").Using(wire.ModuleInput)

// Event runs h for any DOM event, with what it carries decoded as JSON into a T.
//
// An event carries the properties that the fields of T name: by json tag, which
// may be a path such as "target.scrollTop", or else by the field's name with a
// small first letter. [Keyboard] and [Pointer] are two such types. [Signal] is for
// an event that carries nothing. A CustomEvent carries its whole detail instead, unless T has a
// path such as "detail.item.id".
func Event[T any](ctx context.Context, name string, h func(context.Context, T) error, options ...Option) templ.Attributer {
	spec, t := engine.NewSpec(name), reflect.TypeFor[T]()
	if t.Size() > 0 {
		spec = spec.With("send", "detail")
	}
	if names := propertiesOf(t); len(names) > 0 {
		spec = spec.With("pick", names...)
	}
	return listen(ctx, spec, carrying[T](h), options)
}

// Signal runs h for any DOM event, when all that matters is that it happened.
func Signal(ctx context.Context, name string, h Handler, options ...Option) templ.Attributer {
	return listen(ctx, engine.NewSpec(name), plain(h), options)
}

// Prevent cancels the browser's reaction to an event, and tells the server
// nothing. An element takes drops only if it prevents "dragover".
func Prevent(ctx context.Context, name string, options ...Option) templ.Attributer {
	return listen(ctx, engine.NewSpec(name)+preventSpec, nil, options)
}

// Keyboard is what a keydown or keyup event carries.
type Keyboard struct {
	Key, Code string
	Repeat    bool
	Modifiers
}

// Pointer is what a pointer or mouse event carries.
type Pointer struct {
	// ClientX and ClientY are relative to the viewport; OffsetX and OffsetY to the event's target.
	ClientX, ClientY, OffsetX, OffsetY float64
	Button, Buttons                    int
	// PointerType is "mouse", "pen" or "touch".
	PointerType string
	Modifiers
}

// Modifiers are the keys that were held.
type Modifiers struct{ AltKey, CtrlKey, MetaKey, ShiftKey bool }

var properties sync.Map // by type

func propertiesOf(t reflect.Type) []string {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	if names, known := properties.Load(t); known {
		return names.([]string)
	}
	var names []string
	for _, f := range reflect.VisibleFields(t) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if !f.IsExported() || f.Anonymous || name == "-" {
			continue
		}
		if name == "" {
			first, size := utf8.DecodeRuneInString(f.Name)
			name = string(unicode.ToLower(first)) + f.Name[size:]
		}
		names = append(names, name)
	}
	properties.Store(t, names)
	return names
}

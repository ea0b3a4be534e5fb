package on

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// Bind keeps a control and a value in step, both ways. It suits an input of any
// type but file, a textarea, a select, and a custom element with a value or
// checked property. T may be a string, a number, a bool, a time, anything with
// UnmarshalText, a pointer to one for an optional value, or a slice for a
// multiple select or a group of checkboxes. Bind each radio button or checkbox
// of a group to the same value.
//
// The control takes the server's value only once the server has seen the user's
// latest edit. Text that does not parse leaves both the value and the text as they are.
// A control that a render binds to another value is another control, and starts afresh.
func Bind[T any](ctx context.Context, v store.Writable[T], options ...Option) templ.Attributer {
	t := reflect.TypeFor[T]()
	if err := field.Supported(t); err != nil {
		panic(fmt.Errorf("on.Bind: %w", err))
	}
	spec := engine.Spec("input,change;send=bind")
	if field.IsBool(t) {
		spec = spec.With("toggle")
	}
	b := &binding[T]{target: v, rendered: v.Get(ctx)}
	if _, lasts := v.(engine.Lasting); lasts {
		b.identity = uint64(reflect.ValueOf(v).Pointer())
	} else if b.identity = engine.IdentityOf(v); b.identity == 0 {
		// An app's own Writable may be made anew at each render. All that is known is where it was bound.
		var site [1]uintptr
		runtime.Callers(2, site[:])
		b.identity = uint64(site[0])
	}
	return listen(ctx, spec, b, options)
}

type binding[T any] struct {
	target   store.Writable[T]
	rendered T
	control  fragment.Control
	identity uint64
}

func (*binding[T]) Typing() {}

func (b *binding[T]) Target() fragment.Target { return fragment.Target{Number: b.identity} }

func (b *binding[T]) checkable() bool {
	return field.Checkable(b.control.Tag, b.control.Type, reflect.TypeFor[T]())
}

func (b *binding[T]) toggles() bool {
	return field.Toggles(b.control.Tag, b.control.Type, reflect.TypeFor[T]())
}

func (b *binding[T]) Show(control fragment.Control) fragment.Shown {
	b.control = control
	if !b.checkable() {
		return fragment.Shown{Texts: field.Format(b.rendered, control.Type)}
	}
	wanted := control.Value
	if b.toggles() {
		wanted = "true"
	}
	return fragment.Shown{Checkable: true, Checked: slices.Contains(field.Format(b.rendered, ""), wanted)}
}

// errUnreadable is for text that the browser itself cannot read, such as half a date. It sends null for that.
var errUnreadable = errors.New("the control has no value")

// edit returns the value that current becomes when the control holds payload.
func (b *binding[T]) edit(current T, payload []byte) (T, error) {
	if !b.checkable() {
		texts, err := decode[[]string](payload)
		if err != nil || texts == nil {
			return current, errUnreadable
		}
		err = field.Parse(&current, texts, b.control.Type)
		return current, err
	}
	checked, err := decode[bool](payload)
	if err != nil {
		return current, err
	}
	var texts []string
	switch own := b.control.Value; {
	case b.toggles():
		texts = []string{fmt.Sprint(checked)}
	case field.IsList(reflect.TypeFor[T]()) && b.control.Type != "radio":
		texts = slices.DeleteFunc(slices.Clone(field.Format(current, "")), func(text string) bool { return text == own })
		if checked {
			texts = append(texts, own)
		}
	case checked:
		texts = []string{own}
	}
	err = field.Parse(&current, texts, "")
	return current, err
}

func (b *binding[T]) Handle(ctx context.Context, payload []byte) error {
	// Neither text that does not parse nor a write that a guard rejects is a failure: the user is still typing.
	_ = store.Action(ctx, "bind", func(ctx context.Context) error {
		value, err := b.edit(b.target.Get(ctx), payload)
		if err == nil {
			b.target.Set(ctx, value)
		}
		return err
	})
	return nil
}

func (b *binding[T]) Overrules(payload []byte) bool {
	if b.checkable() {
		return false // the client always shows the render
	}
	typed, err := b.edit(b.rendered, payload)
	return err == nil && !slices.Equal(field.Format(typed, b.control.Type), field.Format(b.rendered, b.control.Type))
}

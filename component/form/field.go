package form

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/internal/fragment"
)

// A FieldOption changes how [Form.Field] binds a control.
type FieldOption struct {
	describedBy string
	events      []string
}

// DescribedBy names the id of a hint that describes the control, besides its error.
func DescribedBy(id string) FieldOption { return FieldOption{describedBy: id} }

// Events listens for these event types instead of input and change, for a custom element that has its own.
func Events(types ...string) FieldOption { return FieldOption{events: types} }

// Field binds a control to a field, as on.Bind does to a value, and suits the same
// controls and types. It sets name, and aria-invalid and aria-describedby while the
// field shows an error. It panics if T has no such field.
func (f *Form[T]) Field(ctx context.Context, name string, options ...FieldOption) templ.Attributer {
	path, err := findAnyRow[T](name)
	if err == nil {
		err = field.Supported(path.Type)
	}
	if err != nil {
		panic(fmt.Errorf("form: Field(%.100q): %w", name, err))
	}
	s := f.state.Get(ctx)
	name = spelled(path, name)
	path, present := s.find(name)
	if !present { // its row has been removed, and the template around this one is about to drop it
		return templ.OrderedAttributes{{Key: "name", Value: name}}
	}
	spec := engine.Spec("input,change;send=bind")
	if field.IsBool(path.Type) {
		spec = spec.With("toggle")
	}
	var described []string
	invalid := f.shownError(ctx, path.Name) != ""
	if invalid {
		described = append(described, f.messageID(name))
	}
	for _, option := range options {
		if option.describedBy != "" {
			described = append(described, option.describedBy)
		}
		if option.events != nil {
			spec = spec.Listening(option.events...)
		}
	}
	b := &binding[T]{form: f, path: path, rendered: s}
	return engine.Joined{
		templ.OrderedAttributes{
			{Key: "name", Value: name},
			{Key: "aria-invalid", Value: templ.KV("true", invalid)},
			{Key: "aria-describedby", Value: templ.KV(strings.Join(described, " "), described != nil)},
		},
		engine.Listen(ctx, spec, b),
		engine.Listen(ctx, "blur;quiet", handler(b.touch)),
	}
}

type handler func(ctx context.Context, payload []byte) error

func (h handler) Handle(ctx context.Context, payload []byte) error { return h(ctx, payload) }

// A binding is one control of a field, as it was rendered.
type binding[T any] struct {
	form     *Form[T]
	path     field.Path
	rendered state[T]
	control  fragment.Control
}

func (*binding[T]) Typing() {}

// Target is the form. The control's name tells its fields apart.
func (b *binding[T]) Target() fragment.Target {
	return fragment.Target{Number: uint64(reflect.ValueOf(b.form).Pointer())}
}

func (b *binding[T]) checkable() bool {
	return field.Checkable(b.control.Tag, b.control.Type, b.path.Type)
}

func (b *binding[T]) toggles() bool { return field.Toggles(b.control.Tag, b.control.Type, b.path.Type) }

func (b *binding[T]) Show(control fragment.Control) fragment.Shown {
	b.control = control
	b.form.controls.Store(b.path.Name, control)
	b.form.moments.note(b.path, control.Type)
	texts := b.rendered.texts(b.path, control.Type)
	switch d, _ := b.rendered.draftFor(b.path, control.Type); {
	case b.toggles():
		return fragment.Shown{Checkable: true, Checked: slices.Contains(texts, "true")}
	case b.checkable():
		return fragment.Shown{Checkable: true, Checked: slices.Contains(texts, control.Value)}
	case d.unrendered():
		return fragment.Shown{}
	}
	return fragment.Shown{Texts: texts}
}

// draft reads what the control holds. path is its field's in s.
func (b *binding[T]) draft(s state[T], path field.Path, payload []byte) (draft, error) {
	d := draft{path: path, kind: b.control.Type}
	if !b.checkable() {
		err := json.Unmarshal(payload, &d.texts)
		if d.texts == nil { // the browser could not read the text itself, and keeps it from us
			d.problem = "Complete this, or leave it empty."
			if d.kind == "number" {
				d.problem = "Enter a number."
			}
		}
		return b.form.moments.sparingTheDate(s.value, d), err
	}
	var checked bool
	err := json.Unmarshal(payload, &checked)
	switch own := b.control.Value; {
	case b.toggles():
		d.texts = []string{strconv.FormatBool(checked)}
		return d, err
	case b.control.Type == "checkbox":
		d.texts = slices.DeleteFunc(slices.Clone(s.texts(path, "")), func(text string) bool { return text == own })
	}
	if checked {
		d.texts = append(d.texts, b.control.Value)
	}
	return d, err
}

// pathIn returns where the field is by now. It reports false if its row has gone, or cannot be told from others.
func (b *binding[T]) pathIn(s state[T]) (_ field.Path, present bool) {
	if !b.path.InRow() {
		return b.path, true
	}
	return s.findAsOf(b.rendered.asSeen(), b.path.Name)
}

func (b *binding[T]) Handle(ctx context.Context, payload []byte) (err error) {
	b.form.state.Update(ctx, func(s state[T]) state[T] {
		s = s.asOf(b.rendered)
		path, present := b.pathIn(s)
		if err = nil; !present {
			return s
		}
		var d draft
		if d, err = b.draft(s, path, payload); err != nil {
			return s
		}
		return s.edit(d)
	})
	if err != nil {
		return fmt.Errorf("form: the event of field %q does not carry its value: %w", b.path.Name, err)
	}
	return nil
}

func (b *binding[T]) Overrules(payload []byte) bool {
	if b.checkable() {
		return false // the client always shows the render
	}
	d, err := b.draft(b.rendered, b.path, payload)
	return err == nil && !slices.Equal(d.texts, b.rendered.texts(b.path, b.control.Type))
}

func (b *binding[T]) touch(ctx context.Context, _ []byte) error {
	s := b.form.state.Get(ctx)
	if path, present := b.pathIn(s); present && !s.touched[path.Name] {
		b.form.state.Update(ctx, func(s state[T]) state[T] {
			s.touched = with(s.touched, path.Name, true)
			return s
		})
	}
	return nil
}

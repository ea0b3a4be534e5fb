package form

import (
	"context"
	"reflect"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/store"
)

// Follow is [New] for a record that others may change, such as the answer of a component.Load.
// The form starts from the source's value, and loads each new one while nothing is unsaved.
//
// A change that comes while the form is dirty waits. It is loaded when the user resets the form or
// takes their edits back, and is dropped when their submit succeeds. A change only to fields that the
// user cannot set, such as a version, is taken in at once. The form never writes to the source.
func Follow[T any](ctx context.Context, source store.Readable[T], validate func(T) Errors, options ...Option) *Form[T] {
	ctx = engine.MustHavePage(ctx, "form.Follow").Context()
	s := &following[T]{source: source, known: source.Get(store.Untracked(ctx))}
	f := New(ctx, s.known, validate, options...)
	f.following = s
	store.Watch(ctx, func(ctx context.Context) *T {
		f.Dirty(ctx) // a change that has waited is due when the form becomes clean
		return new(source.Get(ctx))
	}, func(ctx context.Context, now, _ *T) { f.follow(ctx, *now) }, store.Immediately())
	return f
}

func (f *Form[T]) follow(ctx context.Context, now T) {
	switch {
	case reflect.DeepEqual(now, f.following.known):
		return // loading it would take away the errors that the form shows
	case !f.Dirty(ctx):
		f.Load(ctx, now)
	case alike(now, f.state.Get(ctx).saved): // as when the user types on while their own save comes back
		f.state.Update(ctx, func(s state[T]) state[T] {
			merged := now
			carryEdits(reflect.ValueOf(&merged).Elem(), reflect.ValueOf(s.value), reflect.ValueOf(s.saved))
			s.value, s.saved = merged, now
			return s
		})
	default:
		return
	}
	f.following.known = now
}

// carryEdits gives a struct the fields in which edited differs from saved.
func carryEdits(into, edited, saved reflect.Value) {
	for i := range into.NumField() {
		switch own := into.Field(i); {
		case own.Kind() == reflect.Struct && field.Supported(own.Type()) != nil:
			carryEdits(own, edited.Field(i), saved.Field(i))
		case own.CanSet() && !reflect.DeepEqual(edited.Field(i).Interface(), saved.Field(i).Interface()):
			own.Set(edited.Field(i))
		}
	}
}

type following[T any] struct {
	source store.Readable[T]
	known  T // the source's last value that the form has loaded, or has been saved over
}

// beforeSubmit returns what to call if the submit succeeds. The source may lag behind the
// handler's write, and the form must not go back to what that write has replaced. s may be nil.
func (s *following[T]) beforeSubmit(ctx context.Context) (saved func()) {
	if s == nil {
		return func() {}
	}
	replaced := s.source.Get(ctx)
	return func() { s.known = replaced }
}

package form

import (
	"context"
	"reflect"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// Follow is [New] for a record that others may change, such as the answer of a component.Load.
// The form starts from the source's value, and loads each new one while nothing is unsaved.
//
// A change that comes while the form is dirty waits. It is loaded when the user resets the form or
// takes their edits back, and is dropped when their submit succeeds. The form never writes to the source.
func Follow[T any](ctx context.Context, source store.Readable[T], validate func(T) Errors, options ...Option) *Form[T] {
	ctx = engine.MustHavePage(ctx, "form.Follow").Context()
	s := &following[T]{source: source, known: source.Get(store.Untracked(ctx))}
	f := New(ctx, s.known, validate, options...)
	f.following = s
	whileClean := func(ctx context.Context) *T {
		if f.Dirty(ctx) {
			return nil
		}
		return new(source.Get(ctx))
	}
	store.Watch(ctx, whileClean, func(ctx context.Context, now, _ *T) {
		// An equal answer must not take away the errors that the form shows.
		if now != nil && !f.Dirty(ctx) && !reflect.DeepEqual(*now, s.known) {
			s.known = *now
			f.Load(ctx, *now)
		}
	}, store.Immediately())
	return f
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

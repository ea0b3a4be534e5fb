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
	// Each value of the source gets a pointer of its own, which tells it from the others whatever T is.
	latest := store.Computed(func(ctx context.Context) *T { return new(source.Get(ctx)) }, store.Named("the form's source"))
	first := latest.Get(store.Untracked(ctx))
	f := New(ctx, *first, validate, options...)
	f.source = latest
	f.setBasis(ctx, basis[T]{source: first})
	type position struct {
		latest, basis *T
		dirty         bool
	}
	store.Watch(ctx, func(ctx context.Context) position {
		return position{latest.Get(ctx), f.state.Get(ctx).basis.source, f.Dirty(ctx)}
	}, func(ctx context.Context, now, _ position) { f.follow(ctx, now.latest) }, store.Immediately())
	return f
}

// A basis says which of its source's values a state goes back to. It is zero for a form from New.
type basis[T any] struct {
	source *T // the last one that the form has loaded, or has been saved over
	// changes counts those that were someone else's, and changed what the user sees.
	changes int
	// awaitsOwn says that the next one is taken for the result of this form's submit.
	awaitsOwn bool
}

func (f *Form[T]) setBasis(ctx context.Context, b basis[T]) {
	f.state.Update(ctx, func(s state[T]) state[T] {
		s.basis = b
		return s
	})
}

func (f *Form[T]) follow(ctx context.Context, now *T) {
	s := f.state.Get(ctx)
	if now == s.basis.source || !s.basis.awaitsOwn && reflect.DeepEqual(now, s.basis.source) {
		return // loading it would take away the errors that the form shows
	}
	next, looksTheSame := basis[T]{source: now, changes: s.basis.changes}, alike(*now, s.saved)
	switch {
	case !f.Dirty(ctx):
		if !looksTheSame && !s.basis.awaitsOwn {
			next.changes++
		}
		f.Load(ctx, *now)
	case looksTheSame: // as when the user types on while their own save comes back
		f.state.Update(ctx, func(s state[T]) state[T] { return s.onTopOf(*now) })
	default:
		return
	}
	f.setBasis(ctx, next)
}

// basisAfterSubmit is asked before the handler runs. The source may lag behind the handler's
// write, and the form must not go back to the value that this write has replaced.
func (f *Form[T]) basisAfterSubmit(ctx context.Context) basis[T] {
	if f.source == nil {
		return basis[T]{}
	}
	return basis[T]{source: f.source.Get(ctx), changes: f.state.Get(ctx).basis.changes, awaitsOwn: true}
}

// asOf takes back the changes that Follow has loaded since a state was rendered. An edit or a submit
// that was on its way meanwhile was made to the older value, and must not carry the newer one's version.
func (s state[T]) asOf(rendered state[T]) state[T] {
	if rendered.basis.changes >= s.basis.changes {
		return s
	}
	if !s.dirty() && !rendered.dirty() {
		s.layout = rendered.layout
	}
	s.basis = rendered.basis
	return s.onTopOf(rendered.saved)
}

// onTopOf moves the user's edits to another saved value.
func (s state[T]) onTopOf(saved T) state[T] {
	merged := saved
	carryEdits(reflect.ValueOf(&merged).Elem(), reflect.ValueOf(s.value), reflect.ValueOf(s.saved))
	s.value, s.saved = merged, saved
	return s
}

// carryEdits gives into the parts in which edited differs from saved. It copies each pointer and slice on the way.
func carryEdits(into, edited, saved reflect.Value) {
	kind, isWhole := into.Kind(), field.Supported(into.Type()) == nil
	switch {
	case kind == reflect.Struct && !isWhole:
		for i := range into.NumField() {
			carryEdits(into.Field(i), edited.Field(i), saved.Field(i))
		}
	case !into.CanSet() || reflect.DeepEqual(edited.Interface(), saved.Interface()):
	case kind == reflect.Pointer && !isWhole && !into.IsNil() && !edited.IsNil() && !saved.IsNil():
		own := reflect.New(into.Type().Elem())
		own.Elem().Set(into.Elem())
		carryEdits(own.Elem(), edited.Elem(), saved.Elem())
		into.Set(own)
	case kind == reflect.Slice && !isWhole && into.Len() == saved.Len() && edited.Len() == saved.Len():
		into.Set(reflect.AppendSlice(reflect.MakeSlice(into.Type(), 0, into.Len()), into))
		for i := range into.Len() {
			carryEdits(into.Index(i), edited.Index(i), saved.Index(i))
		}
	default:
		into.Set(edited)
	}
}

package form

import (
	"context"
	"fmt"
	"reflect"
	"strconv"
	"sync"
	"weak"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A Form is a struct being edited. It is a store.Writable[T].
type Form[T any] struct {
	settings
	id       string
	instance *engine.Instance

	state    *store.Value[state[T]]
	problems store.Readable[Errors]
	waiting  store.Value[*submission[T]]

	// What views have rendered, by name: each field's fragment.Control, and its error's *place.
	controls, places sync.Map
	moments          moments

	rowKeeping rowKeeping
	source     store.Readable[*T] // nil unless Follow made the form
}

// An Option changes how a Form behaves. The zero Option changes nothing.
type Option struct{ apply func(*settings) }

type settings struct {
	question string
	resend   bool
	uploads  []attached
}

// Guard asks the user before they leave the page while the form is dirty. For a
// full load or a closed tab, the browser asks in its own words.
func Guard(question string) Option {
	if question == "" {
		panic(`form.Guard: give the question to ask, such as "Leave without saving?"`)
	}
	return Option{func(s *settings) { s.question = question }}
}

// Resend has a submit sent again if its session goes before it is acknowledged, as
// on.Resend does, and asks the same of its handler. The submit carries every field
// of the form's markup. What else the form's value holds is as [New] was given it.
func Resend() Option { return Option{func(s *settings) { s.resend = true }} }

type countKey struct{}

// A count numbers a page's forms, and those of the component that made the last one.
type count struct {
	onPage, inLast int
	last           weak.Pointer[engine.Instance]
}

func (c *count) add(in *engine.Instance) {
	if c.last.Value() != in {
		c.last, c.inLast = weak.Make(in), 0
	}
	c.onPage++
	c.inLast++
}

// New returns a form that starts from initial, a struct.
//
// validate, which may be nil, says what is wrong with a value. It runs after each
// edit, so it does no I/O: leave such checks to the submit handler.
func New[T any](ctx context.Context, initial T, validate func(T) Errors, options ...Option) *Form[T] {
	in := engine.MustHavePage(ctx, "form.New")
	if t := reflect.TypeFor[T](); t.Kind() != reflect.Struct {
		panic(fmt.Sprintf("form.New: a form edits a struct, not a %v: for one value use on.Bind", t))
	}
	forms := engine.Local(in.Page(), countKey{}, func() *count { return new(count) })
	forms.add(in)
	f := &Form[T]{
		id:       "form" + strconv.Itoa(forms.onPage),
		instance: in,
		state:    store.New(state[T]{value: initial, saved: initial}),
	}
	f.restoreRows(ctx, forms.inLast)
	f.problems = store.Computed(func(ctx context.Context) Errors {
		s := f.state.Get(ctx)
		return f.moments.withMissingDates(s.value, problemsOf(s, validate))
	}, store.Named("the form's errors"))
	for _, option := range options {
		if option.apply != nil {
			option.apply(&f.settings)
		}
	}
	for i, u := range f.uploads {
		f.uploads[i].name = canonical[T](u.name)
	}
	if len(f.uploads) > 0 {
		f.watchUploads()
	}
	return f
}

// Get returns the value as edited so far, valid or not. A field whose text does
// not parse has the last value that did.
func (f *Form[T]) Get(ctx context.Context) T { return f.state.Get(ctx).value }

// Set edits the value as the user would, to fill in a field or to reorder rows. The
// fields that it does not change keep their text. Give it a copy of any slice that it changes.
func (f *Form[T]) Set(ctx context.Context, value T) {
	f.replace(ctx, func(s state[T]) state[T] { return f.withRestoredRows(s.set(value)) })
}

// Dirty reports whether anything is unsaved: the value differs from the one last
// loaded or submitted, some text does not parse, or a file has been chosen. The
// form's element then has a data-dirty attribute.
func (f *Form[T]) Dirty(ctx context.Context) bool {
	return f.state.Get(ctx).dirty() || len(f.files(ctx)) > 0
}

// Load starts again from value: nothing is dirty, no error shows, and no file is chosen.
func (f *Form[T]) Load(ctx context.Context, value T) {
	f.startAgain(ctx, func(s state[T]) state[T] { return s.load(value, s.rows) })
}

func (f *Form[T]) startAgain(ctx context.Context, load func(state[T]) state[T]) {
	f.replace(ctx, load)
	f.waiting.Set(ctx, nil)
	for _, u := range f.uploads {
		u.files.Clear(ctx)
	}
}

// Reset loads the value that was last loaded or submitted. So does a <button type="reset">.
func (f *Form[T]) Reset(ctx context.Context) {
	f.startAgain(ctx, func(s state[T]) state[T] { return s.load(s.saved, s.savedRows) })
}

// replace changes the state, and clears the controls whose text goes with no patch to show it.
func (f *Form[T]) replace(ctx context.Context, change func(state[T]) state[T]) {
	before := f.state.Get(ctx)
	f.state.Update(ctx, change)
	after, cleared := f.state.Get(ctx), []string{f.id}
	for name, d := range before.drafts {
		if _, kept := after.drafts[name]; d.unrendered() && !kept {
			if cleared = append(cleared, name); d.path.InRow() {
				cleared = append(cleared, before.rows.byNumber(reflect.TypeFor[T](), name))
			}
		}
	}
	if len(cleared) > 1 {
		_ = f.instance.Command(wire.FormClear, cleared) // it fails only with the browser long gone
	}
}

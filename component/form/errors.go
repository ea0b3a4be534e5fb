package form

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/store"
)

// Errors maps the names of fields to messages for the user. The name "" stands
// for the whole form. A validate function returns them, and a submit handler may
// return them as its error.
type Errors map[string]string //nolint:errname // it is many errors

// Error lists the fields and their messages.
func (e Errors) Error() string { return field.Errors(e).Error() }

// Error returns the message that a field shows, or "". A field shows what is wrong
// with it once the user has left it or has submitted the form.
func (f *Form[T]) Error(ctx context.Context, name string) string {
	name, present := f.state.Get(ctx).rows.byPosition(reflect.TypeFor[T](), name)
	if !present {
		return ""
	}
	name = canonical[T](name)
	f.placeOf(name).presence.Get(ctx)
	return f.shownError(ctx, name)
}

func (f *Form[T]) shownError(ctx context.Context, name string) string {
	if problem := f.uploadProblem(ctx, name); problem != "" {
		return problem
	}
	s := f.state.Get(ctx)
	if message := s.rejected[name]; message != "" || !s.submitted && !s.touched[name] {
		return message
	}
	return f.problems.Get(ctx)[name]
}

// Message shows [Form.Error] in a <span data-error>, which describes the field's
// control to a screen reader. The span is there, empty, while nothing is wrong.
func (f *Form[T]) Message(name string) templ.Component {
	if path, err := findAnyRow[T](name); err == nil {
		name = spelled(path, name)
	}
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		f.warnOfUnknown(ctx, name)
		_, err := io.WriteString(w, `<span id="`+f.messageID(name)+`" data-error="`+templ.EscapeString(name)+
			`" aria-live="polite">`+templ.EscapeString(f.Error(ctx, name))+`</span>`)
		return err
	})
}

// warnOfUnknown teaches of a misspelt name. It is no error, since validate may have names of its own.
func (f *Form[T]) warnOfUnknown(ctx context.Context, name string) {
	_, err := findAnyRow[T](name)
	isUpload := slices.ContainsFunc(f.uploads, func(u attached) bool { return u.name == name })
	if in := engine.Of(ctx); in != nil && err != nil && name != "" && !isUpload {
		in.Warn(fmt.Sprintf("form: Message(%.100q) names no field, so only an error under that very name shows there", name))
	}
}

func (f *Form[T]) messageID(name string) string { return f.id + "-" + url.QueryEscape(name) + "-error" }

// problemsOf is everything that is wrong with a state. Text that does not parse
// goes before what validate says of the value from before that text.
func problemsOf[T any](s state[T], validate func(T) Errors) Errors {
	problems := Errors{}
	if validate != nil {
		problems = canonicalErrors[T](validate(s.value))
	}
	for name, d := range s.drafts {
		if d.problem != "" {
			problems[name] = d.problem
		}
	}
	return problems
}

// canonical gives all spellings of a field's name as one. Other names stay as they are.
func canonical[T any](name string) string {
	if path, err := field.Find(reflect.TypeFor[T](), name); err == nil {
		return path.Name
	}
	return name
}

func canonicalErrors[T any](errors Errors) Errors {
	own := Errors{}
	for name, message := range errors {
		if message != "" {
			own[canonical[T](name)] = message
		}
	}
	return own
}

// unshown returns the errors that the view has no place for.
func (f *Form[T]) unshown(errors Errors) Errors {
	errors = maps.Clone(errors)
	maps.DeleteFunc(errors, func(name, _ string) bool {
		p, known := f.places.Load(name)
		return known && p.(*place).rendered()
	})
	return errors
}

// A place is where a name's error shows. The views that show it observe presence,
// so the place is known to have gone once they no longer render it.
type place struct {
	presence *store.Value[struct{}]
	observed atomic.Pointer[context.Context]
}

func (f *Form[T]) placeOf(name string) *place {
	stored, known := f.places.Load(name)
	if !known {
		p := new(place)
		p.presence = store.New(struct{}{}, store.WhileObserved(func(ctx context.Context) { p.observed.Store(&ctx) }))
		stored, _ = f.places.LoadOrStore(name, p)
	}
	return stored.(*place)
}

func (p *place) rendered() bool {
	ctx := p.observed.Load()
	return ctx != nil && (*ctx).Err() == nil
}

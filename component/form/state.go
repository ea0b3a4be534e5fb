package form

import (
	"maps"
	"reflect"
	"slices"

	"github.com/wirelet/wirelet/internal/field"
)

// A state is a form at one moment. It is never changed: its methods return another.
type state[T any] struct {
	value, saved T
	// drafts hold the text of each edited field, so that a control is never given
	// another spelling of what the user typed.
	drafts    map[string]draft
	touched   map[string]bool
	submitted bool
	// rejected is what the submit handler said. An edit of a field withdraws its part.
	rejected Errors
	// layout counts the times that rows have moved. A name with a position in it
	// means a row only in the layout that it was rendered for.
	layout int
}

type draft struct {
	path    field.Path
	kind    string
	texts   []string
	problem string
}

// unrendered reports whether the text stays out of the markup: a password, which
// stylesheets and recorders could read there, or text that the browser keeps from us.
func (d draft) unrendered() bool { return d.kind == "password" || d.texts == nil && d.problem != "" }

// texts is what a control of that kind shows for a field.
func (s state[T]) texts(path field.Path, kind string) []string {
	if d, edited := s.drafts[path.Name]; edited {
		return d.texts
	}
	return path.Format(s.value, kind)
}

// edit takes a field's text. If it does not parse, the value stays.
func (s state[T]) edit(d draft) state[T] {
	if d.problem == "" {
		if err := d.path.Parse(&s.value, d.texts, d.kind); err != nil {
			d.problem = err.Error()
		}
	}
	s.drafts = with(s.drafts, d.path.Name, d)
	return s.withdraw(d.path.Name)
}

// withdraw drops what the submit handler said of a field, and of the whole form.
func (s state[T]) withdraw(edited string) state[T] {
	s.rejected = without(s.rejected, func(name string) bool { return name == edited || name == "" })
	return s
}

// set replaces the value, and keeps the text of the fields that this leaves as they are.
func (s state[T]) set(value T) state[T] {
	shifted := field.Shifted(s.value, value)
	moved := func(name string) bool {
		path, err := field.Find(reflect.TypeFor[T](), name)
		return err == nil && shifted && path.InRow()
	}
	changed := func(name string) bool {
		path, err := field.Find(reflect.TypeFor[T](), name)
		return err == nil && (moved(name) || !slices.Equal(path.Format(s.value, ""), path.Format(value, "")))
	}
	s.drafts, s.rejected, s.touched = without(s.drafts, changed), without(s.rejected, changed), without(s.touched, moved)
	if s.value = value; shifted {
		s.layout++
	}
	return s
}

// load starts again from a value.
func (s state[T]) load(value T) state[T] {
	return state[T]{value: value, saved: value, layout: s.set(value).layout}
}

func (s state[T]) dirty() bool {
	for _, d := range s.drafts {
		if d.problem != "" {
			return true
		}
	}
	return !alike(s.value, s.saved)
}

// alike compares structs as posts, where a nil slice is an empty one and a time has no monotonic reading.
func alike(a, b any) bool { return maps.EqualFunc(field.Encode(a), field.Encode(b), slices.Equal) }

func with[M ~map[string]V, V any](m M, name string, value V) M {
	own := make(M, len(m)+1)
	maps.Copy(own, m)
	own[name] = value
	return own
}

func without[M ~map[string]V, V any](m M, drop func(name string) bool) M {
	own := maps.Clone(m)
	maps.DeleteFunc(own, func(name string, _ V) bool { return drop(name) })
	return own
}

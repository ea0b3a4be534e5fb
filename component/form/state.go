package form

import (
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/internal/inspect"
)

// A state is a form at one moment. Once stored it is never changed: an edit makes another.
type state[T any] struct {
	value, saved T
	// drafts hold the text of each edited field, so that a control is never given
	// another spelling of what the user typed.
	drafts    map[string]draft
	touched   map[string]bool
	submitted bool
	// rejected is what the submit handler said. An edit of a field withdraws its part.
	rejected Errors
	// unposted is what the fields with no binding held before a submit that has not succeeded.
	unposted map[string]draft
	// layout counts the times that Set or Load has moved rows. A row's name
	// means that row only in the layout that it was rendered for.
	layout int
	// rows and savedRows number the rows of value and of saved.
	rows, savedRows numbering
	// added is the rows that AddRow has added since the value was last loaded or saved.
	added []addedRow
	basis basis[T]
}

// Inspected is what the inspector shows.
func (s state[T]) Inspected(inspect.Request) any { return s.value }

type draft struct {
	path    field.Path
	kind    string
	texts   []string
	problem string
}

// unreadable reports whether the browser keeps the text from us, as it does half a date.
func (d draft) unreadable() bool { return d.texts == nil && d.problem != "" }

// unrendered reports whether the text stays out of the markup. Stylesheets and recorders could read a password there.
func (d draft) unrendered() bool { return d.kind == "password" || d.unreadable() }

// blank reports whether the control is empty, or a box that is not ticked.
func (d draft) blank() bool {
	text := strings.TrimSpace(strings.Join(d.texts, ""))
	return !d.unreadable() && (text == "" || text == "false" && d.kind == "checkbox" && field.IsBool(d.path.Type))
}

// read parses the text into *value, and notes the problem if it does not parse.
func (d draft) read(value any) draft {
	if !d.unreadable() {
		d.problem = ""
		if err := d.path.Parse(value, d.texts, d.kind); err != nil {
			d.problem = err.Error()
		}
	}
	return d
}

// temporal lists the kinds of control that each spell a time in their own way.
var temporal = []string{"date", "time", "datetime-local", "month", "week"}

// draftFor returns a field's draft, if a control of that kind can show it.
func (s state[T]) draftFor(path field.Path, kind string) (d draft, found bool) {
	d, found = s.drafts[path.Name]
	if d.kind != kind && (slices.Contains(temporal, d.kind) || slices.Contains(temporal, kind)) {
		return draft{}, false
	}
	return d, found
}

// texts is what a control of that kind shows for a field.
func (s state[T]) texts(path field.Path, kind string) []string {
	if d, edited := s.draftFor(path, kind); edited {
		return d.texts
	}
	texts := path.Format(s.value, kind)
	if kind == "date" && slices.Contains(texts, noDate) {
		return []string{""} // as a browser would show it
	}
	return texts
}

// edit takes a field's text. If it does not parse, the value stays.
func (s state[T]) edit(d draft) state[T] {
	if s.drafts = with(s.drafts, d.path.Name, d); d.path.Optional {
		s.readOptional()
	} else {
		s.drafts[d.path.Name] = d.read(&s.value)
	}
	return s.withdraw(d.path.Name)
}

// readOptional reads the fields of optional structs together, since each decides
// what the others mean: an empty number is an error only while its struct is
// there. s must have drafts of its own.
func (s *state[T]) readOptional() {
	drafts := without(s.drafts, func(name string) bool { return !s.drafts[name].path.Optional })
	filled := s.value
	for _, d := range drafts {
		if d.blank() {
			d.path.Clear(&filled)
		}
	}
	for _, d := range drafts {
		if !d.blank() {
			d.read(&filled) // brings back a struct that has only typed zeros
		}
	}
	for name, d := range drafts {
		if d.blank() && d.path.Absent(filled) {
			d.path.Clear(&s.value)
			d.problem = ""
			s.drafts[name] = d
			delete(drafts, name)
		}
	}
	for name, d := range drafts {
		s.drafts[name] = d.read(&s.value)
	}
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
	s.unposted = without(s.unposted, changed)
	if s.value = value; shifted {
		s.added = nil
		s.layout++
	}
	return s
}

// load starts again from a value, whose rows have those numbers.
func (s state[T]) load(value T, rows numbering) state[T] {
	return state[T]{value: value, saved: value, layout: s.set(value).layout, rows: rows, savedRows: rows, basis: s.basis}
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

package field

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// A Path leads from a struct to one of its fields, however deep.
type Path struct {
	// Name is the one spelling of the field's name, as [Encode] gives it.
	Name string
	// Type is the field's.
	Type reflect.Type
	// Optional says that the field is behind a pointer.
	Optional bool
	steps    []step
}

// A step goes into a struct's member or, with none, to a row of a slice.
type step struct {
	member *member
	row    int
}

// Find returns the path that a name, as [Decode] reads it, takes through the struct type t.
func Find(t reflect.Type, name string) (Path, error) {
	p := Path{Type: t}
	for rest := "." + name; rest != "" && rest != "[]"; {
		inner, found := indirect(p.Type), false
		p.Optional = p.Optional || inner != p.Type
		switch {
		case len(p.steps) >= maxDepth || isScalar(inner):
		case inner.Kind() == reflect.Struct && rest[0] == '.':
			members := membersOf(inner)
			var i int
			if i, rest = route(members, rest[1:]); i >= 0 {
				if len(p.steps) > 0 {
					p.Name += "."
				}
				p.Name, p.Type, found = p.Name+members[i].name, inner.FieldByIndex(members[i].index).Type, true
				p.steps = append(p.steps, step{member: &members[i]})
			}
		case inner.Kind() == reflect.Slice && rest[0] == '[':
			digits, after, closed := strings.Cut(rest[1:], "]")
			if row, err := strconv.Atoi(digits); err == nil && closed && allDigits(digits) {
				p.Name, p.Type, rest, found = p.Name+"["+strconv.Itoa(row)+"]", inner.Elem(), after, true
				p.steps = append(p.steps, step{row: row})
			}
		}
		if !found {
			return Path{}, fmt.Errorf("%v has no field %.100q: name one by its form tag, or else by its name in Go", t, name)
		}
	}
	return p, nil
}

// InRow reports whether the path goes through a position in a slice.
func (p Path) InRow() bool {
	for _, s := range p.steps {
		if s.member == nil {
			return true
		}
	}
	return false
}

// Within reports whether the struct v has every row that the path goes through.
func (p Path) Within(v any) bool {
	_, within := p.follow(v)
	return within
}

// Absent reports whether the struct v lacks the field: it is behind a nil pointer, or in a row that is missing.
func (p Path) Absent(v any) bool {
	at, _ := p.follow(v)
	return !at.IsValid()
}

// Format is [Format] for the field of the struct v. A field behind a nil pointer,
// or in a row that v does not have, has no texts.
func (p Path) Format(v any, kind string) []string {
	at, _ := p.follow(v)
	return format(at, kind)
}

func (p Path) follow(v any) (at reflect.Value, within bool) {
	at = reflect.ValueOf(v)
	for _, s := range p.steps {
		switch at = reflect.Indirect(at); {
		case s.member == nil && (!at.IsValid() || s.row >= at.Len()):
			return reflect.Value{}, false
		case s.member == nil:
			at = at.Index(s.row)
		case at.IsValid():
			at, _ = at.FieldByIndexErr(s.member.index) // behind a nil pointer it is not valid
		}
	}
	return at, true
}

// Parse is [Parse] for the field of the struct *dst, which must be [Supported].
// It copies every slice and pointer on the way, so other copies of the struct
// stay as they are. It adds no row, and does nothing for one that is missing.
func (p Path) Parse(dst any, texts []string, kind string) error {
	return change(reflect.ValueOf(dst).Elem(), p.steps, func(v reflect.Value) error { return parse(v, texts, kind) }, false)
}

// Clear is like [Path.Parse], and makes the field zero. A pointer on the way
// becomes nil if nothing is left behind it.
func (p Path) Clear(dst any) {
	_ = change(reflect.ValueOf(dst).Elem(), p.steps, func(v reflect.Value) error { v.SetZero(); return nil }, true) // it has no way to fail
}

func change(v reflect.Value, steps []step, set func(reflect.Value) error, prune bool) error {
	switch {
	case len(steps) == 0:
		return set(v)
	case v.Kind() == reflect.Pointer:
		own := clone(v)
		if err := change(own.Elem(), steps, set, prune); err != nil {
			return err
		}
		if v.Set(own); prune && own.Elem().IsZero() {
			v.SetZero()
		}
	case steps[0].member != nil:
		return change(steps[0].member.writable(v), steps[1:], set, prune)
	case steps[0].row < v.Len():
		own := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(own, v)
		v.Set(own)
		return change(own.Index(steps[0].row), steps[1:], set, prune)
	}
	return nil
}

// Shifted reports whether a position in one of the slices of the struct before
// may stand for another row in after: a row has gone, or is found in another's place.
func Shifted(before, after any) bool {
	return shifted(reflect.ValueOf(before), reflect.ValueOf(after), 0)
}

func shifted(before, after reflect.Value, depth int) bool {
	before, after = reflect.Indirect(before), reflect.Indirect(after)
	if !before.IsValid() || !after.IsValid() || isScalar(before.Type()) || depth > maxDepth {
		return false
	}
	if before.Kind() == reflect.Struct {
		for _, m := range membersOf(before.Type()) {
			b, _ := before.FieldByIndexErr(m.index) // behind a nil pointer it is not valid, and has no rows
			a, _ := after.FieldByIndexErr(m.index)
			if shifted(b, a, depth+1) {
				return true
			}
		}
	}
	if before.Kind() != reflect.Slice {
		return false
	}
	if after.Len() < before.Len() {
		return true
	}
	same := func(i, j int) bool { return reflect.DeepEqual(before.Index(i).Interface(), after.Index(j).Interface()) }
	for i := range before.Len() {
		if same(i, i) {
			continue
		}
		for j := range after.Len() {
			if same(i, j) && (j >= before.Len() || !same(j, j)) {
				return true
			}
		}
		if shifted(before.Index(i), after.Index(i), depth+1) {
			return true
		}
	}
	return false
}

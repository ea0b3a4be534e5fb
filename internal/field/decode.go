package field

import (
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxDepth bounds the steps in a name; items[0].name has three.
	maxDepth = 32
	// maxGaps bounds the slice elements, in one whole post, that are allocated
	// only because a later index was posted.
	maxGaps = 1000
)

// Errors maps a field's name, as posted, to a message fit to show the person.
type Errors map[string]string //nolint:errname // it is many errors

// Error lists the fields in order. Names are quoted, since a visitor chose them.
func (e Errors) Error() string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(e)) {
		lines = append(lines, fmt.Sprintf("%.100q: %s", name, e[name]))
	}
	return strings.Join(lines, " ")
}

// Decode fills the struct *dst from a plain post. A field is named by its
// `form` tag, else by its name in any case; "-" skips it. Names reach into
// structs (address.city) and slices (tags, tags[], items[0].name), and embedded
// structs lend their fields. Unknown names are ignored. Every field that parses
// is set; the others keep their value and come back as [Errors]. Any other
// error is a mistake in dst's type.
//
// A browser posts nothing for an unchecked box, an empty selection or a list
// with no rows, so an absent bool becomes false and an absent slice nil. Any
// other absent field was not in the form, and keeps its value. A pointer to a
// struct becomes nil when all that was posted for it is empty. Slices are built
// anew, and an index is a position: a row that posted nothing is a zero value.
func Decode(dst any, values url.Values) error {
	p := reflect.ValueOf(dst)
	if p.Kind() != reflect.Pointer || p.IsNil() || p.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("cannot decode a form into %T: pass a pointer to a struct", dst)
	}
	entries := make([]entry, 0, len(values))
	for _, name := range slices.Sorted(maps.Keys(values)) {
		entries = append(entries, entry{name: name, rest: name, texts: values[name]})
	}
	d := decoder{errors: Errors{}, gaps: maxGaps}
	d.structure(p.Elem(), entries, 0)
	switch {
	case d.mistake != nil:
		return d.mistake
	case len(d.errors) > 0:
		return d.errors
	}
	return nil
}

// An entry is one posted name on its way down to its field.
type entry struct {
	name  string
	rest  string // the part of name still to follow
	texts []string
}

func (e entry) arrived() bool { return e.rest == "" || e.rest == "[]" }

type decoder struct {
	errors  Errors
	mistake error
	gaps    int // how many are still allowed
}

func (d *decoder) refuse(entries []entry, message string) {
	for _, e := range entries {
		d.errors[e.name] = message
	}
}

// value fills v and reports whether any entry named something in it.
func (d *decoder) value(v reflect.Value, entries []entry, depth int) bool {
	if depth > maxDepth {
		d.refuse(entries, "This field is nested too deeply.")
		return false
	}
	t := v.Type()
	direct := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !e.arrived() })
	switch inner := indirect(t); {
	case len(direct) > 0 && parsable(t):
		var texts []string
		for _, e := range direct {
			texts = append(texts, e.texts...)
		}
		if err := parse(v, texts, ""); err != nil {
			d.refuse(direct, err.Error())
		}
		if isList(inner) && len(direct) < len(entries) {
			d.refuse(direct, "This list was sent both with and without positions.")
		}
		return true
	case isScalar(inner):
		return false
	case inner.Kind() != reflect.Struct && inner.Kind() != reflect.Slice:
		d.mistake = fmt.Errorf("form field %.100q: %w, or tag the field `form:\"-\"`", entries[0].name, Supported(t))
		return false
	case t.Kind() == reflect.Pointer:
		return d.optional(v, entries, depth)
	case t.Kind() == reflect.Slice:
		return d.list(v, entries, depth)
	}
	return d.structure(v, entries, depth)
}

func (d *decoder) optional(v reflect.Value, entries []entry, depth int) bool {
	if !slices.ContainsFunc(entries, func(e entry) bool { return strings.Join(e.texts, "") != "" }) {
		v.SetZero()
		return true
	}
	p := clone(v)
	if !d.value(p.Elem(), entries, depth) {
		return false
	}
	v.Set(p)
	return true
}

func (d *decoder) structure(v reflect.Value, entries []entry, depth int) (known bool) {
	members := membersOf(v.Type())
	routed := make([][]entry, len(members))
	for _, e := range entries {
		path := e.rest
		if depth > 0 {
			var dotted bool
			if path, dotted = strings.CutPrefix(path, "."); !dotted {
				continue
			}
		}
		if i, rest := route(members, path); i >= 0 {
			e.rest = rest
			routed[i] = append(routed[i], e)
		}
	}
	for i, m := range members {
		if len(routed[i]) > 0 {
			known = d.value(m.writable(v), routed[i], depth+1) || known
		} else if f, err := v.FieldByIndexErr(m.index); err == nil && !f.IsZero() {
			d.absent(m.writable(v), depth+1)
		}
	}
	return known
}

// route finds the member that path starts with. A tag may itself hold dots or
// brackets, so the whole path is tried first.
func route(members []member, path string) (index int, rest string) {
	for _, end := range []int{len(strings.TrimSuffix(path, "[]")), strings.IndexAny(path, ".[")} {
		for i, m := range members {
			if end >= 0 && m.matches(path[:end]) {
				return i, path[end:]
			}
		}
	}
	return -1, ""
}

// absent clears what a browser says by posting nothing.
func (d *decoder) absent(v reflect.Value, depth int) {
	switch t := v.Type(); {
	case t.Kind() == reflect.Bool || isList(t):
		v.SetZero()
	case t.Kind() == reflect.Struct && !unmarshals(t) && depth <= maxDepth:
		d.structure(v, nil, depth)
	}
}

func (d *decoder) list(v reflect.Value, entries []entry, depth int) bool {
	const tooFar = "This position in the list is too high."
	rows := map[int][]entry{}
	length := 0
	for _, e := range entries {
		inside, opened := strings.CutPrefix(e.rest, "[")
		digits, rest, closed := strings.Cut(inside, "]")
		if !opened || !closed || digits == "" || !allDigits(digits) {
			continue
		}
		i, err := strconv.Atoi(digits)
		if err != nil || i >= len(entries)+d.gaps {
			d.errors[e.name] = tooFar
			continue
		}
		e.rest = rest
		rows[i] = append(rows[i], e)
		length = max(length, i+1)
	}
	if len(rows) == 0 {
		return false
	}
	if length-len(rows) > d.gaps {
		d.refuse(rows[length-1], tooFar)
		return false
	}
	d.gaps -= length - len(rows)
	list := reflect.MakeSlice(v.Type(), length, length)
	for _, i := range slices.Sorted(maps.Keys(rows)) {
		d.value(list.Index(i), rows[i], depth+1)
	}
	v.Set(list)
	return true
}

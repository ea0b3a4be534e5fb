// Package inspect shows an app's values and source lines as short text, for the development inspector.
package inspect

import (
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	maxText  = 16 << 10
	maxDepth = 6
)

// Format writes a value for a developer to read, cut off at most bytes.
//
// Other goroutines may be using what a value points to. So Format calls no String
// method of the app's, and stays out of anything with a lock and of maps behind pointers.
func Format(value any, most int) string { return clip(format(value), most) }

// Difference writes two values, leaving out what they share at either end if they are long.
func Difference(before, after any, most int) (was, now string) {
	const context = 24
	was, now = format(before), format(after)
	if max(len(was), len(now)) <= most/2 {
		return was, now
	}
	shortest, head, tail := min(len(was), len(now)), 0, 0
	for head < shortest && was[head] == now[head] {
		head++
	}
	for head+tail < shortest && was[len(was)-1-tail] == now[len(now)-1-tail] {
		tail++
	}
	cut := func(text string) string {
		if tail > context {
			text = text[:len(text)-tail+context] + "…"
		}
		if head > context {
			text = "…" + text[head-context:]
		}
		return clip(strings.ToValidUTF8(text, ""), most)
	}
	return cut(was), cut(now)
}

func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

var importPath = regexp.MustCompile(`[\w.~-]+/`)

// TypeName takes the import paths out of a type's name.
func TypeName(name string) string { return importPath.ReplaceAllString(name, "") }

// A Wrapper is a value of Wirelet's own that is shown as the app's value in it.
type Wrapper interface{ Inspected(Request) any }

// A Request keeps a method of the app's from being taken for a Wrapper's.
type Request struct{}

type printer struct{ strings.Builder }

func format(value any) string {
	if held, is := value.(*error); is && held != nil {
		value = *held
	}
	if err, is := value.(error); is {
		return fmt.Sprint(err) // fmt survives a nil receiver
	}
	if own, is := value.(Wrapper); is {
		value = own.Inspected(Request{})
	}
	var p printer
	p.value(reflect.ValueOf(value), 0, false)
	return p.String()
}

func (p *printer) value(v reflect.Value, depth int, pointedTo bool) {
	if v.IsValid() && v.CanInterface() {
		switch known := v.Interface().(type) {
		case time.Time:
			p.WriteString(known.Format(time.RFC3339Nano))
			return
		case time.Duration:
			p.WriteString(known.String())
			return
		case *time.Location:
			p.WriteString(known.String())
			return
		case url.URL:
			p.WriteString(known.String())
			return
		}
	}
	switch kind := v.Kind(); {
	case !v.IsValid() || (kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Func) && v.IsNil():
		p.WriteString("nil")
	case kind == reflect.Interface:
		p.value(v.Elem(), depth, pointedTo)
	case kind == reflect.String:
		p.WriteString(strconv.Quote(clip(v.String(), maxText)))
	case kind <= reflect.Complex128:
		fmt.Fprint(p, plain(v))
	case depth > maxDepth:
		p.WriteString("…")
	case kind == reflect.Pointer && !isGuarded(v.Type().Elem()):
		p.WriteString("&")
		p.value(v.Elem(), depth+1, true)
	case kind == reflect.Slice || kind == reflect.Array:
		p.list("[", "]", v.Len(), func(i int) { p.value(v.Index(i), depth+1, pointedTo) })
	case kind == reflect.Struct && !isGuarded(v.Type()):
		p.list("{", "}", v.NumField(), func(i int) {
			p.WriteString(v.Type().Field(i).Name + ": ")
			p.value(v.Field(i), depth+1, pointedTo)
		})
	case kind == reflect.Map && !pointedTo:
		p.entries(v, depth)
	default:
		p.WriteString(TypeName(v.Type().String()))
	}
}

// plain is a bool or a number without its methods.
func plain(v reflect.Value) any {
	switch {
	case v.CanInt():
		return v.Int()
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits())
	case v.CanComplex():
		return v.Complex()
	}
	return v.Bool()
}

func (p *printer) list(start, end string, length int, item func(int)) {
	p.WriteString(start)
	for i := range length {
		if i > 0 {
			p.WriteString(", ")
		}
		if p.Len() > maxText {
			p.WriteString("…")
			break
		}
		item(i)
	}
	p.WriteString(end)
}

func (p *printer) entries(m reflect.Value, depth int) {
	type entry struct {
		key   string
		value reflect.Value
	}
	var entries []entry
	for key, value := range m.Seq2() {
		var text printer
		text.value(key, depth+1, false)
		entries = append(entries, entry{text.String(), value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
	p.list("{", "}", len(entries), func(i int) {
		p.WriteString(entries[i].key + ": ")
		p.value(entries[i].value, depth+1, false)
	})
}

// isGuarded reports whether a type holds a lock or an atomic, and so expects to be changed while others hold it.
func isGuarded(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	if strings.HasPrefix(t.PkgPath(), "sync") || strings.HasSuffix(t.PkgPath(), "wirelet/store") && !strings.HasPrefix(t.Name(), "Status[") {
		return true
	}
	for field := range t.Fields() {
		if isGuarded(field.Type) {
			return true
		}
	}
	return false
}

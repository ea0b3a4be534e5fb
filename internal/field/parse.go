package field

import (
	"encoding"
	"fmt"
	"reflect"
	"strings"
	"time"

	"golang.org/x/text/width"
)

var (
	timeType        = reflect.TypeFor[time.Time]()
	durationType    = reflect.TypeFor[time.Duration]()
	unmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()
)

// advice is an error written for the person who typed the text.
type advice string

func (a advice) Error() string { return string(a) }

func advise(format string, args ...any) error { return advice(fmt.Sprintf(format, args...)) }

// Parse sets *dst from the texts of one control. kind is the input's type
// attribute, or "" for free text or when unknown. dst is untouched on error,
// and for a [Supported] type the error is fit to show the person.
//
// A scalar takes the last text, so a hidden input can stand in for an unchecked
// box. Empty text is nil for a pointer, false for a bool, the zero time for a
// time, and an error for a number or a duration. A time that is already set
// keeps its location and the parts that the control does not show. A duration
// in a number or range input counts seconds.
func Parse(dst any, texts []string, kind string) error {
	p := reflect.ValueOf(dst)
	if p.Kind() != reflect.Pointer || p.IsNil() {
		return fmt.Errorf("cannot parse into %T: pass a pointer that is not nil", dst)
	}
	if err := Supported(p.Type().Elem()); err != nil {
		return err
	}
	return parse(p.Elem(), texts, strings.ToLower(kind))
}

// Supported reports, as an error that says how to mend it, a type that [Parse]
// cannot fill.
func Supported(t reflect.Type) error {
	if t != nil && parsable(t) {
		return nil
	}
	return fmt.Errorf("a control cannot hold a %v: use a string, number, bool, time.Time or time.Duration, "+
		"a pointer to or a slice of one, or give the type UnmarshalText and MarshalText methods", t)
}

func parsable(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if isList(t) {
		if t = t.Elem(); t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
	}
	return isScalar(t)
}

func unmarshals(t reflect.Type) bool { return reflect.PointerTo(t).Implements(unmarshalerType) }

// isList tells a slice of values from a slice that is one value, like net.IP.
func isList(t reflect.Type) bool { return t.Kind() == reflect.Slice && !unmarshals(t) }

func isScalar(t reflect.Type) bool {
	zero := reflect.Zero(t)
	return t.Kind() == reflect.String || t.Kind() == reflect.Bool ||
		zero.CanInt() || zero.CanUint() || zero.CanFloat() || unmarshals(t)
}

// parse writes v only as its last step, which keeps it untouched on error.
func parse(v reflect.Value, texts []string, kind string) error {
	t := v.Type()
	switch {
	case t.Kind() == reflect.Pointer:
		if blank(t.Elem(), texts) {
			v.SetZero()
			return nil
		}
		p := clone(v)
		if err := parse(p.Elem(), texts, kind); err != nil {
			return err
		}
		v.Set(p)
	case !isList(t):
		return parseScalar(v, last(texts), kind)
	case len(texts) == 0:
		v.SetZero()
	default:
		list := reflect.MakeSlice(t, len(texts), len(texts))
		reflect.Copy(list, v) // times keep their locations
		for i := range texts {
			if err := parse(list.Index(i), texts[i:i+1], kind); err != nil {
				return err
			}
		}
		v.Set(list)
	}
	return nil
}

// clone returns a pointer to a copy of what p points to, or to a zero value.
func clone(p reflect.Value) reflect.Value {
	c := reflect.New(p.Type().Elem())
	if !p.IsNil() {
		c.Elem().Set(p.Elem())
	}
	return c
}

func last(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return texts[len(texts)-1]
}

// blank reports whether texts leave an optional t out.
func blank(t reflect.Type, texts []string) bool {
	switch {
	case isList(t):
		return len(texts) == 0
	case t.Kind() == reflect.String:
		return last(texts) == ""
	}
	return plain(last(texts)) == ""
}

func parseScalar(v reflect.Value, text, kind string) error {
	switch t := v.Type(); {
	case t == timeType:
		parsed, err := parseTime(plain(text), kind, v.Interface().(time.Time))
		if err != nil {
			return err
		}
		v.Set(reflect.ValueOf(parsed))
	case t == durationType:
		d, err := parseDuration(plain(text), kind)
		if err != nil {
			return err
		}
		v.SetInt(int64(d))
	case unmarshals(t):
		p := reflect.New(t)
		if err := p.Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text)); err != nil {
			return err
		}
		v.Set(p.Elem())
	case t.Kind() == reflect.String:
		v.SetString(text)
	case t.Kind() == reflect.Bool:
		b, err := parseBool(plain(text), kind)
		if err != nil {
			return err
		}
		v.SetBool(b)
	default:
		return parseNumber(v, plain(text), kind)
	}
	return nil
}

func parseBool(text, kind string) (bool, error) {
	switch strings.ToLower(text) {
	case "", "false", "off", "no", "0":
		return false, nil
	case "true", "on", "yes", "1":
		return true, nil
	}
	if kind == "checkbox" { // a box posts its value, whatever that is, only when checked
		return true, nil
	}
	return false, advice("Choose yes or no.")
}

// plain folds what keyboards, input methods and pasting make of a number or a
// date to ASCII, with single spaces inside and none around.
func plain(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r >= '٠' && r <= '٩':
			return '0' + r - '٠'
		case r >= '۰' && r <= '۹':
			return '0' + r - '۰'
		case r >= '०' && r <= '९':
			return '0' + r - '०'
		}
		switch r {
		case '−', '‐', '‑', '–', 'ー': // the last is what the minus key gives in kana mode
			return '-'
		case '。', '٫':
			return '.'
		case '、':
			return ','
		case '’', '٬':
			return '\''
		case '\u200b', '\u200e', '\u200f', '\u061c', '\ufeff': // invisible
			return -1
		}
		return r
	}, width.Fold.String(text))
	return strings.Join(strings.Fields(text), " ")
}

package field

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// Format gives the texts that a control of that kind shows for v: one for a
// scalar, one per element for a slice, none for a nil pointer. A bool gives
// "true" or "false", and the zero time gives empty text. [Parse] gives v back,
// as far as the control can show it.
func Format(v any, kind string) []string {
	if v == nil {
		return nil
	}
	return format(reflect.ValueOf(v), strings.ToLower(kind))
}

func format(v reflect.Value, kind string) []string {
	if v = reflect.Indirect(v); !v.IsValid() {
		return nil
	}
	if !isList(v.Type()) {
		return []string{formatScalar(v, kind)}
	}
	if v.Len() == 0 {
		return nil
	}
	texts := make([]string, v.Len())
	for i := range texts {
		if element := reflect.Indirect(v.Index(i)); element.IsValid() {
			texts[i] = formatScalar(element, kind)
		}
	}
	return texts
}

func formatScalar(v reflect.Value, kind string) string {
	t := v.Type()
	switch {
	case t == timeType:
		return formatTime(v.Interface().(time.Time), kind)
	case t == durationType:
		return formatDuration(time.Duration(v.Int()), kind)
	case unmarshals(t):
		p := reflect.New(t) // the methods may want a pointer
		p.Elem().Set(v)
		switch m := p.Interface().(type) {
		case encoding.TextMarshaler:
			text, err := m.MarshalText()
			if err != nil {
				return "" // the value has no text, so the control shows none
			}
			return string(text)
		case fmt.Stringer:
			return m.String()
		}
	}
	// A String method is passed over here: Parse could not read its output.
	switch {
	case t.Kind() == reflect.String:
		return v.String()
	case t.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return formatFloat(v.Float(), t.Bits())
	}
	return fmt.Sprint(v.Interface())
}

func formatFloat(f float64, bits int) string {
	switch size := math.Abs(f); {
	case math.IsNaN(f) || math.IsInf(f, 0):
		return ""
	case size != 0 && (size < 1e-9 || size >= 1e21):
		return strconv.FormatFloat(f, 'e', -1, bits)
	}
	return strconv.FormatFloat(f, 'f', -1, bits)
}

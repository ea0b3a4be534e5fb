package equal

import (
	"reflect"
	"time"
	"unsafe"
)

// byMethod returns a comparer that calls t's Equal method, or nil if it has none
// that compares two of t. The method may take and be on either t or a pointer.
func byMethod(t reflect.Type) comparer {
	if t == reflect.TypeFor[time.Time]() {
		return func(a, b unsafe.Pointer, _ int) bool { return (*time.Time)(a).Equal(*(*time.Time)(b)) }
	}
	if t.Kind() == reflect.Interface {
		return nil // what it holds decides
	}
	if t.Kind() == reflect.Pointer {
		// A pointer has its element's methods too, but only Equal(*T) is its own.
		call, takes := equalMethod(t)
		if takes != t {
			return nil
		}
		return func(a, b unsafe.Pointer, _ int) bool {
			if word(a) == nil || word(b) == nil {
				return word(a) == word(b)
			}
			return call(reflect.NewAt(t, a).Elem(), reflect.NewAt(t, b).Elem())
		}
	}
	switch call, takes := equalMethod(reflect.PointerTo(t)); takes {
	case t:
		return func(a, b unsafe.Pointer, _ int) bool { return call(reflect.NewAt(t, a), reflect.NewAt(t, b).Elem()) }
	case reflect.PointerTo(t):
		return func(a, b unsafe.Pointer, _ int) bool { return call(reflect.NewAt(t, a), reflect.NewAt(t, b)) }
	}
	return nil
}

// equalMethod finds the method Equal(takes) bool of t.
func equalMethod(t reflect.Type) (call func(a, b reflect.Value) bool, takes reflect.Type) {
	m, ok := t.MethodByName("Equal")
	if !ok || m.Type.NumIn() != 2 || m.Type.IsVariadic() || m.Type.NumOut() != 1 || m.Type.Out(0).Kind() != reflect.Bool {
		return nil, nil
	}
	return func(a, b reflect.Value) bool { return m.Func.Call([]reflect.Value{a, b})[0].Bool() }, m.Type.In(1)
}

package equal

import (
	"reflect"
	"sync"
	"unsafe"
)

// Run returns a function that counts the leading items that two slices of one
// length have equal, as [Props] compares them. A list that was copied and changed
// in one place is mostly the same bytes, so where that implies equality it
// compares bytes, many items at a time.
func Run[T any]() func(a, b []T) int {
	t := reflect.TypeFor[T]()
	run, known := runs.Load(t)
	if !known {
		run, _ = runs.LoadOrStore(t, compileRun[T](t))
	}
	return run.(func(a, b []T) int)
}

var runs sync.Map // by type

func compileRun[T any](t reflect.Type) func(a, b []T) int {
	same, size := Props[T](), t.Size()
	const stride = 32
	byBytes := equalsItself(t, map[reflect.Type]bool{})
	bytesOf := func(items []T) string {
		return unsafe.String((*byte)(unsafe.Pointer(&items[0])), stride*size)
	}
	return func(a, b []T) int {
		for n := 0; ; {
			for byBytes && n+stride <= len(a) && bytesOf(a[n:]) == bytesOf(b[n:]) {
				n += stride
			}
			for end := n + stride; n < end; n++ {
				if n == len(a) || !same(&a[n], &b[n]) {
					return n
				}
			}
		}
	}
}

// equalsItself reports whether a value of the type cannot hold a func, which equals nothing.
func equalsItself(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return true
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Func, reflect.Interface:
		return false
	case reflect.Array, reflect.Slice, reflect.Map:
		return equalsItself(t.Elem(), seen)
	case reflect.Struct:
		for f := range t.Fields() {
			if !equalsItself(f.Type, seen) {
				return false
			}
		}
	default:
	}
	return true
}

// Package equal compares values of any type, without the panics of == and the
// cost of reflection on every call.
package equal

import (
	"reflect"
	"sync"
	"unsafe"
)

// Props returns the comparison for props and list items. A type's own method
// Equal(T) bool decides, at any depth. Otherwise structs are compared field by
// field, pointers and channels by identity, slices by element, maps by entry and
// interfaces by what they hold. A func that is not nil equals nothing.
func Props[T any]() func(a, b *T) bool { return typed[T](props) }

// Data is like [Props], but takes no notice of funcs.
func Data[T any]() func(a, b *T) bool { return typed[T](data) }

// Identity returns a comparison like ==, under which a slice or map equals only
// itself, and a func that is not nil equals nothing.
func Identity[T any]() func(a, b T) bool { return byValue(typed[T](identity)) }

// Shallow returns a comparison that looks one level into a slice, map, struct or
// array, or a pointer to one, and compares what it finds by [Identity].
func Shallow[T any]() func(a, b T) bool { return byValue(typed[T](shallow)) }

// Comparable is a == b, or false where == would not compile or would panic.
func Comparable[T any](a, b T) (same bool) {
	switch t := reflect.TypeFor[T](); t.Kind() {
	case reflect.Slice, reflect.Map, reflect.Func:
		return false
	case reflect.Struct, reflect.Array, reflect.Interface:
		if !t.Comparable() {
			return false
		}
		defer func() { _ = recover() }() // an interface inside may hold anything
	default:
	}
	return any(a) == any(b)
}

type mode uint8

const (
	props mode = iota
	data
	identity
	shallow
)

// A comparer compares the values at two addresses. depth counts the slices, maps
// and interfaces on the way there.
type comparer func(a, b unsafe.Pointer, depth int) bool

type key struct {
	typ  reflect.Type
	mode mode
}

var comparers, wrappers sync.Map // by key

type equaler[T any] interface{ Equal(T) bool }

func typed[T any](m mode) func(a, b *T) bool {
	k := key{reflect.TypeFor[T](), m}
	if f, ok := wrappers.Load(k); ok {
		return f.(func(a, b *T) bool)
	}
	same := comparerFor(k.typ, m)
	f := func(a, b *T) bool { return same(unsafe.Pointer(a), unsafe.Pointer(b), 0) }
	if kind := k.typ.Kind(); (m == props || m == data) && kind != reflect.Pointer && kind != reflect.Interface {
		// Where the type is known, its method needs no reflection.
		if _, ok := any((*T)(nil)).(equaler[T]); ok {
			f = func(a, b *T) bool { return any(a).(equaler[T]).Equal(*b) }
		}
	}
	wrappers.Store(k, f)
	return f
}

func byValue[T any](same func(a, b *T) bool) func(a, b T) bool {
	return func(a, b T) bool { return same(&a, &b) }
}

func comparerFor(t reflect.Type, m mode) comparer {
	k := key{t, m}
	if c, ok := comparers.Load(k); ok {
		return c.(comparer)
	}
	c := compile(t, m)
	comparers.Store(k, c)
	return c
}

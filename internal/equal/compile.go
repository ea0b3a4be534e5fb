package equal

import (
	"reflect"
	"sync"
	"unsafe"
)

// maxDepth ends the comparison of a slice or map that contains itself. Calling
// it unequal is safe: it costs a render.
const maxDepth = 1000

func compile(t reflect.Type, m mode) comparer {
	if m == props || m == data {
		if c := byMethod(t); c != nil {
			return c
		}
	}
	inner := m
	if m == shallow {
		inner = identity
	}
	switch t.Kind() {
	case reflect.String:
		return as[string]
	case reflect.Float32:
		return as[float32]
	case reflect.Float64:
		return as[float64]
	case reflect.Complex64:
		return as[complex64]
	case reflect.Complex128:
		return as[complex128]
	case reflect.Func:
		return func(a, b unsafe.Pointer, _ int) bool { return m == data || word(a) == nil && word(b) == nil }
	case reflect.Struct:
		return byField(t, inner)
	case reflect.Array:
		same, n, size := comparerFor(t.Elem(), inner), t.Len(), t.Elem().Size()
		return func(a, b unsafe.Pointer, depth int) bool { return each(same, a, b, n, size, depth) }
	case reflect.Slice:
		if m == identity {
			return sameSlice
		}
		return byElement(t, inner)
	case reflect.Map:
		if m == identity {
			return as[unsafe.Pointer]
		}
		return byEntry(t, inner)
	case reflect.Interface:
		return byContent(t, m)
	case reflect.Pointer:
		if m == shallow && t.Elem().Kind() != reflect.Pointer && t.Elem().Kind() != reflect.Interface {
			same := comparerFor(t.Elem(), shallow)
			return func(a, b unsafe.Pointer, depth int) bool {
				a, b = word(a), word(b)
				return a == b || a != nil && b != nil && same(a, b, depth)
			}
		}
		return as[unsafe.Pointer]
	case reflect.Chan, reflect.UnsafePointer:
		return as[unsafe.Pointer]
	default: // a bool or an integer
		return map[uintptr]comparer{1: as[uint8], 2: as[uint16], 4: as[uint32], 8: as[uint64]}[t.Size()]
	}
}

func as[T comparable](a, b unsafe.Pointer, _ int) bool { return *(*T)(a) == *(*T)(b) }

// word reads a pointer, map, channel or func.
func word(p unsafe.Pointer) unsafe.Pointer { return *(*unsafe.Pointer)(p) }

// later puts off compiling t, which may be the type being compiled.
func later(t reflect.Type, m mode) func() comparer {
	return sync.OnceValue(func() comparer { return comparerFor(t, m) })
}

func byField(t reflect.Type, m mode) comparer {
	type field struct {
		offset uintptr
		same   comparer
		kind   reflect.Kind // if the loop below can spare the call
	}
	var fields []field
	for f := range t.Fields() {
		if f.Name != "_" {
			kind := f.Type.Kind()
			if byMethod(f.Type) != nil {
				kind = reflect.Invalid
			}
			fields = append(fields, field{f.Offset, comparerFor(f.Type, m), kind})
		}
	}
	return func(a, b unsafe.Pointer, depth int) bool {
		for _, f := range fields {
			x, y := unsafe.Add(a, f.offset), unsafe.Add(b, f.offset)
			var same bool
			switch f.kind {
			case reflect.Int:
				same = as[int](x, y, 0)
			case reflect.String:
				same = as[string](x, y, 0)
			case reflect.Bool:
				same = as[bool](x, y, 0)
			default:
				same = f.same(x, y, depth)
			}
			if !same {
				return false
			}
		}
		return true
	}
}

func each(same comparer, a, b unsafe.Pointer, n int, size uintptr, depth int) bool {
	for i := range uintptr(n) {
		if !same(unsafe.Add(a, i*size), unsafe.Add(b, i*size), depth) {
			return false
		}
	}
	return true
}

// header reads a slice of any type.
func header(p unsafe.Pointer) (first unsafe.Pointer, length int) {
	s := *(*[]struct{})(p)
	return unsafe.Pointer(unsafe.SliceData(s)), len(s)
}

func sameSlice(a, b unsafe.Pointer, _ int) bool {
	x, n := header(a)
	y, m := header(b)
	return n == m && (n == 0 || x == y)
}

func byElement(t reflect.Type, m mode) comparer {
	same, size := later(t.Elem(), m), t.Elem().Size()
	return func(a, b unsafe.Pointer, depth int) bool {
		x, n := header(a)
		y, other := header(b)
		return n == other && depth < maxDepth && each(same(), x, y, n, size, depth+1)
	}
}

func byEntry(t reflect.Type, m mode) comparer {
	same := later(t.Elem(), m)
	return func(a, b unsafe.Pointer, depth int) bool {
		x, y := reflect.NewAt(t, a).Elem(), reflect.NewAt(t, b).Elem()
		if x.Len() != y.Len() || depth >= maxDepth {
			return false
		}
		if x.Len() == 0 {
			return true
		}
		k, left, right := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()), reflect.New(t.Elem())
		for entry := x.MapRange(); entry.Next(); {
			k.SetIterKey(entry)
			other := y.MapIndex(k)
			if !other.IsValid() {
				return false
			}
			left.Elem().SetIterValue(entry)
			right.Elem().Set(other)
			if !same()(left.UnsafePointer(), right.UnsafePointer(), depth+1) {
				return false
			}
		}
		return true
	}
}

func byContent(t reflect.Type, m mode) comparer {
	return func(a, b unsafe.Pointer, depth int) bool {
		x, y := reflect.NewAt(t, a).Elem().Elem(), reflect.NewAt(t, b).Elem().Elem()
		if !x.IsValid() || !y.IsValid() {
			return x.IsValid() == y.IsValid()
		}
		if x.Type() != y.Type() || depth >= maxDepth {
			return false
		}
		return comparerFor(x.Type(), m)(addressed(x), addressed(y), depth+1)
	}
}

func addressed(v reflect.Value) unsafe.Pointer {
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return p.UnsafePointer()
}

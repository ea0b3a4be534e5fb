package equal_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/equal"
)

type row struct {
	id    int
	label string
	done  bool
}

type folded struct{ text string }

func (f folded) Equal(other folded) bool { return strings.EqualFold(f.text, other.text) }

type word string

func (w word) Equal(other word) bool { return strings.EqualFold(string(w), string(other)) }

type record struct{ id, hits int }

func (r *record) Equal(other *record) bool { return r.id == other.id }

type tree struct {
	name     string
	children []tree
	byName   map[string]tree
}

// stamped has the Equal of time.Time, which does not compare two of itself.
type stamped struct {
	time.Time
	note string
}

type box[T any] struct{ hidden T }

// check compares a and b alone, and again in an unexported field, a slice, an
// array, a map and an interface.
func check[T any](t *testing.T, name string, a, b T, props, data bool) {
	t.Helper()
	for where, got := range map[string][2]bool{
		"alone":     both(a, b),
		"field":     both(box[T]{a}, box[T]{b}),
		"slice":     both([]T{a, a}, []T{a, b}),
		"array":     both([2]T{a, a}, [2]T{a, b}),
		"map":       both(box[map[int]T]{map[int]T{1: a}}, box[map[int]T]{map[int]T{1: b}}),
		"interface": both(box[any]{a}, box[any]{b}),
	} {
		if got != [2]bool{props, data} {
			t.Errorf("%s, %s: Props and Data say %v, want %v %v", name, where, got, props, data)
		}
	}
}

func both[T any](a, b T) [2]bool { return [2]bool{equal.Props[T]()(&a, &b), equal.Data[T]()(&a, &b)} }

func TestPropsAndDataCompareAtAnyDepth(t *testing.T) {
	now, one, f := time.Now(), new(1), func() {}
	loop := []any{nil}
	loop[0] = loop
	leafy := func(name string) tree { return tree{"root", []tree{{name: "a"}}, map[string]tree{"b": {name: name}}} }

	check(t, "equal rows", row{1, "a", true}, row{1, strings.Clone("a"), true}, true, true)
	check(t, "last field differs", row{1, "a", true}, row{1, "a", false}, false, false)
	check(t, "high byte differs", int64(1), int64(1+1<<56), false, false)
	check(t, "signed zeros", 0, math.Copysign(0, -1), true, true)
	check(t, "same pointer", one, one, true, true)
	check(t, "pointer to an equal value", one, new(1), false, false)
	check(t, "one time in two zones", now, now.In(time.FixedZone("", 3600)), true, true)
	check(t, "two times", now, now.Add(1), false, false)
	check(t, "promoted Equal", stamped{now, "a"}, stamped{now, "b"}, false, false)
	check(t, "Equal on a value", folded{"a"}, folded{"A"}, true, true)
	check(t, "Equal on a value says no", folded{"a"}, folded{"b"}, false, false)
	check[word](t, "Equal on a string", "a", "A", true, true)
	check(t, "Equal on a pointer", &record{1, 1}, &record{1, 2}, true, true)
	check(t, "Equal on a pointer, held by value", record{1, 1}, record{1, 2}, true, true)
	check(t, "Equal on a nil pointer", &record{}, nil, false, false)
	check(t, "func", f, f, false, true)
	check[func()](t, "nil funcs", nil, nil, true, true)
	check(t, "nil and empty slice", nil, []int{}, true, true)
	check(t, "longer slice", []int{1}, []int{1, 1}, false, false)
	check(t, "other key", map[int]int{1: 0}, map[int]int{2: 0}, false, false)
	check[any](t, "uncomparable content", []int{1}, []int{1}, true, true)
	check[any](t, "other content type", 1, uint(1), false, false)
	check[any](t, "nil content", nil, 0, false, false)
	check(t, "recursive type", leafy("x"), leafy("x"), true, true)
	check(t, "recursive type, other leaf", leafy("x"), leafy("y"), false, false)
	check(t, "slice that holds itself", loop, loop, false, false)
}

func TestShallowLooksOneLevelDown(t *testing.T) {
	items, index := []int{1, 2}, map[int]int{1: 1}
	type state struct {
		items []int
		index map[int]int
	}
	for name, c := range map[string]struct{ got, want bool }{
		"same fields":   {equal.Shallow[state]()(state{items, index}, state{items, index}), true},
		"by pointer":    {equal.Shallow[*state]()(&state{items, index}, &state{items, index}), true},
		"nil pointer":   {equal.Shallow[*state]()(&state{}, nil), false},
		"copied slice":  {equal.Shallow[state]()(state{items, index}, state{[]int{1, 2}, index}), false},
		"shorter slice": {equal.Shallow[state]()(state{items, index}, state{items[:1], index}), false},
		"copied map":    {equal.Shallow[state]()(state{items, index}, state{items, map[int]int{1: 1}}), false},
		"map entries":   {equal.Shallow[map[int]int]()(index, map[int]int{1: 1}), true},
		"in any":        {equal.Shallow[any]()(items, []int{1, 2}), true},
		"identity":      {equal.Identity[any]()(items, []int{1, 2}), false},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v", name, c.got)
		}
	}
}

func TestComparingPlainPropsAllocatesNothing(t *testing.T) {
	a, b, same := &row{1, "a", true}, &row{1, "a", true}, equal.Props[row]()
	if n := testing.AllocsPerRun(100, func() { same(a, b); equal.Comparable(*a, *b) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkProps(b *testing.B) {
	x, y, same := &row{1, "label", true}, &row{1, strings.Clone("label"), true}, equal.Props[row]()
	b.ReportAllocs()
	for b.Loop() {
		same(x, y)
	}
}

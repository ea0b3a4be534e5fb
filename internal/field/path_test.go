package field

import (
	"reflect"
	"slices"
	"testing"
)

type tree struct {
	Label  string `form:"a.b"`
	Sizes  []int
	Rows   []tree
	Next   *tree
	Hidden string `form:"-"`
}

func TestAPathHasOneName(t *testing.T) {
	for name, want := range map[string]string{
		"a.b": "a.b", "SIZES[]": "sizes", "Sizes[02]": "sizes[2]", "rows[1].Next.a.b": "rows[1].next.a.b",
		"": "", "label": "", "hidden": "", "rows[-1]": "", "rows[1": "", "sizes[0].x": "", "rows[99999999999999999999]": "",
	} {
		if path, err := Find(reflect.TypeFor[tree](), name); path.Name != want || (err == nil) != (want != "") {
			t.Errorf("Find(%q) = %q, %v; want %q", name, path.Name, err, want)
		}
	}
}

func TestRowsHaveShiftedWhenOneIsGoneOrElsewhere(t *testing.T) {
	before := tree{Next: &tree{Sizes: []int{1, 2, 1}}}
	for _, c := range []struct {
		sizes []int
		want  bool
	}{
		{[]int{1, 2, 1}, false}, {[]int{1, 2, 1, 2}, false}, {[]int{5, 2, 1}, false},
		{[]int{1, 2}, true}, {[]int{2, 1, 1}, true}, {[]int{0, 1, 2, 1}, true},
	} {
		if got := Shifted(before, tree{Next: &tree{Sizes: c.sizes}}); got != c.want {
			t.Errorf("Shifted to %v = %v", c.sizes, got)
		}
	}
}

// FuzzPath holds that parsing into a copy reads back, and never shows in the original.
func FuzzPath(f *testing.F) {
	for _, name := range []string{"a.b", "sizes", "sizes[1]", "sizes[2]", "rows[0].next.sizes[]", "next.a.b", "next.next.rows[3].a.b"} {
		f.Add(name)
	}
	build := func() tree {
		return tree{Sizes: []int{1, 2}, Rows: []tree{{Label: "row"}}, Next: &tree{Label: "next"}}
	}
	f.Fuzz(func(t *testing.T, name string) {
		path, err := Find(reflect.TypeFor[tree](), name)
		if err != nil || Supported(path.Type) != nil {
			return
		}
		original := build()
		edited := original
		if err := path.Parse(&edited, []string{"7"}, ""); err != nil {
			t.Fatal(err)
		}
		if got := path.Format(edited, ""); slices.Equal(got, []string{"7"}) != path.Within(original) {
			t.Errorf("%s reads back as %q", name, got)
		}
		if !reflect.DeepEqual(original, build()) {
			t.Errorf("%s changed the original to %+v", name, original)
		}
	})
}

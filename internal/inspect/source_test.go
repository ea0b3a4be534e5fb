package inspect

import (
	"strings"
	"testing"
)

func TestAValueIsCalledWhatItIsAssignedTo(t *testing.T) {
	for code, want := range map[string]string{
		"rows, err := component.Load(ctx, f)":                     "rows",
		"if l.rows, err = c.Load[int](ctx, f); err != nil {":      "l.rows",
		"rows:    component.Load(ctx, f),":                        "rows",
		"var größe = component.Load(ctx, f)":                      "größe",
		"a, b := component.Load(ctx, f), component.Load(ctx, g)":  "",
		"a: component.Load(ctx, f), b: component.Load(ctx, g),":   "",
		"l := &list{rows: component.Load(ctx, f)}":                "",
		"view := viewOf(component.Load(ctx, f))":                  "",
		"_, err := component.Load(ctx, f)":                        "",
		"rows := mine.Preload(func() { component.Load(ctx, f) })": "",
	} {
		if got := Assigned(code, "component.Load"); got != want {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}

func FuzzANameIsAPartOfItsLine(f *testing.F) {
	f.Add("c.count = store.New(0); c.count.Set(ctx, 1)", "store.New")
	f.Fuzz(func(t *testing.T, code, maker string) {
		if a, w := Assigned(code, maker), Written(code); !strings.Contains(code, a) || !strings.Contains(code, w) {
			t.Errorf("%q and %q are not both in %q", a, w, code)
		}
	})
}

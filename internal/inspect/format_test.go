package inspect

import (
	"errors"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"
)

type loud int

func (loud) String() string { panic("the app's code ran") }

type guarded struct {
	sync.Mutex
	secret string
}

type ring struct{ next *ring }

func TestFormatShowsDataAndTouchesNothingShared(t *testing.T) {
	cycle := new(ring)
	cycle.next = cycle
	for want, value := range map[string]any{
		`nil`:      nil,
		`"a\n<b>"`: "a\n<b>",
		`7`:        loud(7),
		`down`:     errors.New("down"),
		`{After: 1s, on: true}`: struct {
			After time.Duration
			on    bool
		}{time.Second, true},
		`{"a": [0.1], "b": []}`:         map[string][]float32{"b": nil, "a": {0.1}},
		`*inspect.guarded`:              &guarded{secret: "x"},
		`&{m: map[int]int}`:             &struct{ m map[int]int }{map[int]int{1: 2}},
		`&{next: &{next: &{next: &…}}}`: cycle,
		`[func(), nil]`:                 []func(){func() {}, nil},
	} {
		if got := Format(value, 100); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := Format(strings.Repeat("é", 1e6), 10); got != `"éééé…` {
		t.Errorf("a long text is %s", got)
	}
}

func TestDifferenceKeepsWhatDiffers(t *testing.T) {
	same := strings.Repeat("é", 500)
	was, now := Difference(same+"old"+same, same+"new"+same, 120)
	if !strings.Contains(was, "old") || !strings.Contains(now, "new") || len(was) > 120 || !utf8.ValidString(was+now) {
		t.Errorf("got %s and %s", was, now)
	}
}

func TestWrittenNamesAValueOnlyBeyondDoubt(t *testing.T) {
	for code, want := range map[string]string{
		"c.count.Update(ctx, func(n int) int { return n + 1 })": "c.count",
		"total.Set(r.Context(), price.Get(ctx))":                "total",
		"a.Set(ctx, 1); b.Set(ctx, 2)":                          "",
		"return store.Action(ctx, name, f)":                     "",
		"rows[i].Set(ctx, 1)":                                   "",
	} {
		if got := Written(code); got != want {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
}

package equal

import (
	"slices"
	"strings"
	"testing"
)

func TestRunStopsAtTheFirstUnequalItem(t *testing.T) {
	type row struct {
		id    int
		label string
	}
	rows := make([]row, 100)
	for i := range rows {
		rows[i] = row{i, "label"}
	}
	for changed := range len(rows) + 1 {
		other := slices.Clone(rows)
		other[40].label = strings.Clone("label") // other bytes, and still equal
		if changed < len(other) {
			other[changed].id++
		}
		if got := Run[row]()(rows, other); got != changed {
			t.Errorf("got %d, want %d", got, changed)
		}
	}
	callbacks := slices.Repeat([]struct{ f []func() }{{[]func(){func() {}}}}, 100)
	if got := Run[struct{ f []func() }]()(callbacks, callbacks); got != 0 {
		t.Errorf("%d items that hold a func are equal", got)
	}
}

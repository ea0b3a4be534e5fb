package form

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"
)

type grid struct {
	Rows []struct{ Cells []int }
	Odd  []int `form:"odd[7]x"`
}

// The rows that a name finds are checked against what they hold: each cell holds the name that it had at first.
func FuzzARowsNameFindsThatRowOrNone(f *testing.F) {
	f.Add("rows[#2].cells[#1]", []byte{0, 9, 1})
	f.Add("ROWS[#03].cells[2]", []byte{17, 2, 2, 2})
	f.Add("rows[#9223372036854775807].cells[#", []byte{0})
	f.Add("odd[7]x[#0]", []byte{})
	f.Fuzz(func(t *testing.T, name string, removals []byte) {
		var s state[grid]
		for row := range 4 {
			s.value.Rows = append(s.value.Rows, struct{ Cells []int }{[]int{10 * row, 10*row + 1, 10*row + 2}})
		}
		first := s
		for _, b := range removals {
			listName := "rows"
			if b&8 != 0 {
				listName += "[" + string(rune('0'+b>>4&3)) + "].cells"
			}
			if list, _ := s.find(listName); int(b&3) < list.Len(s.value) {
				s = s.remove(list, int(b&3))
			}
		}
		before, known := first.find(name)
		now, present := s.findAsOf(first.asSeen(), name)
		if !known || before.Type != reflect.TypeFor[int]() || !before.Within(first.value) {
			return
		}
		var left []string
		for _, row := range s.value.Rows {
			for _, cell := range row.Cells {
				encoded, _ := json.Marshal(cell)
				left = append(left, string(encoded))
			}
		}
		want := before.Format(first.value, "")
		if present != slices.Contains(left, want[0]) || present && !slices.Equal(now.Format(s.value, ""), want) {
			t.Errorf("%q held %v, and is now %q (%v) in %v", name, want, now.Name, present, s.value)
		}
		if again, _ := first.find(spelled(before, name)); again.Name != before.Name {
			t.Errorf("%q is spelled %q", name, spelled(before, name))
		}
	})
}

func TestRowNumbersKeptByTheFirstVersionStillOpen(t *testing.T) {
	var kept keptRows
	if err := json.Unmarshal([]byte(`{"saved":null,"edited":{"rows":{"first":[0,2],"next":4}}}`), &kept); err != nil {
		t.Fatal(err)
	}
	if got := kept.Edited.byNumber(reflect.TypeFor[grid](), "rows[2].cells[1]"); got != "rows[#4].cells[#1]" {
		t.Errorf("got %s", got)
	}
}

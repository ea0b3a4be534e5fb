package form

import (
	"context"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"

	"github.com/wirelet/wirelet/store"
)

// keptRows is the kept state of a form that has gained or lost a row. A new session starts from
// the saved value or, with component.Keep, from the edited one. Either way it needs the rows that the
// page's controls are in, under the same numbers, or their text would be lost or sent to other rows.
type keptRows struct {
	Saved  numbering  `json:"saved"`
	Edited numbering  `json:"edited"`
	Added  []addedRow `json:"added,omitempty"`
}

// An addedRow is a row as AddRow was given it. What the user has typed since comes from the page.
type addedRow struct {
	List   string `json:"list"` // by numbers
	Number int    `json:"number"`
	JSON   string `json:"json,omitempty"`
}

// The added rows of a form leave most of a page's kept state to the app.
const (
	maxAddedBytes = 5000
	addedRowBytes = 30 // beside its two texts
)

// withAddedRow notes a row if there is room. A large row, or one that is no JSON, comes back empty.
func withAddedRow(added []addedRow, list string, number int, row reflect.Value) []addedRow {
	room, next := maxAddedBytes-addedRowBytes-len(list), addedRow{List: list, Number: number}
	for _, other := range added {
		room -= addedRowBytes + len(other.List) + len(other.JSON)
	}
	if room < 0 {
		return added
	}
	if encoded, err := json.Marshal(row.Interface()); err == nil && !row.IsZero() && len(encoded) < room/4 {
		next.JSON = string(encoded)
	}
	return append(slices.Clip(added), next)
}

func (s state[T]) addedWithout(drop func(addedRow) bool) []addedRow {
	return slices.DeleteFunc(slices.Clone(s.added), drop)
}

// addAgain brings back a row, unless the value has one of that number already, as after a submit that was stored.
func (s state[T]) addAgain(row addedRow) state[T] {
	list, present := s.find(row.List)
	if !present || !list.Within(s.value) {
		return s
	}
	rowType, err := list.RowType()
	if err != nil || list.Len(s.value) >= maxRows || row.Number < s.rows[list.Name].at(list.Len(s.value)) {
		return s
	}
	value := reflect.New(rowType)
	_ = json.Unmarshal([]byte(row.JSON), value.Interface()) // or else it stays empty
	return s.add(list, row.Number, value.Elem())
}

// rowKeeping is what a form needs to keep its keptRows.
type rowKeeping struct {
	ordinal  int // of the form, among its component's
	started  bool
	restored *keptRows
}

func (k *rowKeeping) name() string { return "rows of form " + strconv.Itoa(k.ordinal) }

// restoreRows takes up the rows of the page's previous session, if it kept any.
func (f *Form[T]) restoreRows(ctx context.Context, ordinal int) {
	k := &f.rowKeeping
	k.ordinal = ordinal
	var kept keptRows
	if restored := f.instance.Kept(k.name()); restored == nil || json.Unmarshal(restored, &kept) != nil {
		return
	}
	k.restored = &kept
	f.state.Update(ctx, func(s state[T]) state[T] {
		s.rows, s.savedRows = kept.Saved, kept.Saved
		return s
	})
	f.instance.AfterSetup(func() { // which may yet load another value, or add rows of its own
		f.state.Update(ctx, func(s state[T]) state[T] {
			for _, row := range kept.Added {
				s = s.addAgain(row)
			}
			return s
		})
	})
	f.keepRows()
}

// withRestoredRows is for a state that has been Set. In setup, that is component.Keep bringing back the edited value.
func (f *Form[T]) withRestoredRows(s state[T]) state[T] {
	if kept := f.rowKeeping.restored; kept != nil && f.instance.SettingUp() {
		s.rows = kept.Edited
	}
	return s
}

// keepRows has the numbers kept from now on.
func (f *Form[T]) keepRows() {
	k, ctx := &f.rowKeeping, f.instance.Context()
	if k.started || ctx.Err() != nil {
		return
	}
	k.started = true
	numbers := func(ctx context.Context) keptRows {
		s := f.state.Get(ctx)
		return keptRows{s.savedRows, s.rows, s.added}
	}
	_, changed := f.instance.Keep(k.name(), func() any { return numbers(store.Untracked(ctx)) })
	store.Watch(ctx, numbers, func(context.Context, keptRows, keptRows) { changed() }, store.Structural())
}

package form

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/wirelet/wirelet/store"
)

// keptRows is the kept state of a form that has lost a row. A new session starts from
// the saved value or, with component.Keep, from the edited one. Either way its rows need
// the numbers that the page's controls have, or their text would be sent to other rows.
type keptRows struct {
	Saved  numbering `json:"saved"`
	Edited numbering `json:"edited"`
}

// rowKeeping is what a form needs to keep its keptRows.
type rowKeeping struct {
	ordinal  int // of the form, among its component's
	started  bool
	restored *keptRows
}

func (k *rowKeeping) name() string { return "rows of form " + strconv.Itoa(k.ordinal) }

// restoreRows takes up the numbers of the page's previous session, if it kept any.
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
		return keptRows{s.savedRows, s.rows}
	}
	_, changed := f.instance.Keep(k.name(), func() any { return numbers(store.Untracked(ctx)) })
	store.Watch(ctx, numbers, func(context.Context, keptRows, keptRows) { changed() }, store.Structural())
}

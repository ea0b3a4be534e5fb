package form

import (
	"context"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
)

// maxRows bounds what a client can make a form hold by clicking.
const maxRows = 1000

// Rows returns a name for each row of a slice field, in order, and subscribes like
// [Form.Get]. A row's field is row + ".amount", and a slice within it has rows in turn.
//
// A name such as "lines[#2]" stays with its row when others are removed, so use it
// throughout the view. Rows panics if T has no such slice.
func (f *Form[T]) Rows(ctx context.Context, name string) []string {
	mustFindSlice[T]("Rows", name, name)
	s := f.state.Get(ctx)
	list, present := s.find(name)
	if !present {
		return nil
	}
	rows := make([]string, list.Len(s.value))
	numbered := s.rows.byNumber(reflect.TypeFor[T](), list.Name)
	for i := range rows {
		rows[i] = rowName(numbered, s.rows[list.Name].at(i))
	}
	return rows
}

// AddRow returns a handler that adds row to the end of a slice field, or a zero row
// if row is nil. At 1,000 rows it tells the user that there is no room.
// AddRow panics if T has no such slice, or if row is not of its type.
func (f *Form[T]) AddRow(name string, row any) on.Handler {
	rowType := mustFindSlice[T]("AddRow", name, name)
	added := reflect.Zero(rowType)
	if row != nil {
		if added = reflect.ValueOf(row); !added.Type().AssignableTo(rowType) {
			panic(fmt.Errorf("form: AddRow(%.100q) was given a %T: give it a %v, or nil for an empty row", name, row, rowType))
		}
	}
	seen := f.state.Peek().asSeen()
	return func(ctx context.Context) (err error) {
		f.state.Update(ctx, func(s state[T]) state[T] {
			list, present := s.findAsOf(seen, name)
			if err = nil; !present || !list.Within(s.value) {
				return s
			}
			if list.Len(s.value) >= maxRows {
				err = engine.InvalidError{Err: fmt.Errorf("There is no room for more than %d rows.", maxRows)} //nolint:revive,staticcheck // it is for the user
				return s
			}
			if f.instance.SettingUp() { // the next session's setup adds it too
				list.Append(&s.value, added)
				return s.resized(list)
			}
			return s.add(list, s.rows[list.Name].at(list.Len(s.value)), added)
		})
		f.keepRows()
		return err
	}
}

// RemoveRow returns a handler that removes a row, by its name from [Form.Rows]. The
// other rows keep their text, their errors and the focus. The handler does nothing
// if the row has gone. RemoveRow panics if name is no row's.
func (f *Form[T]) RemoveRow(name string) on.Handler {
	listName, _, isRow := cutLastRow(name)
	if !isRow {
		panic(fmt.Errorf("form: RemoveRow(%.100q) names no row: give it one of the names that Rows returns", name))
	}
	mustFindSlice[T]("RemoveRow", name, listName)
	seen := f.state.Peek().asSeen()
	return func(ctx context.Context) error {
		f.state.Update(ctx, func(s state[T]) state[T] {
			row, present := s.findAsOf(seen, name)
			if !present || !row.Within(s.value) {
				return s
			}
			listName, position, _ := cutLastRow(row.Name)
			list, _ := s.find(listName)
			return s.remove(list, position)
		})
		f.keepRows()
		return nil
	}
}

// InRow adds the errors of one row of a slice field, so that a row's type can
// have a validate function of its own. Their name "" stands for the row itself.
func (e Errors) InRow(name string, position int, row Errors) {
	for inner, message := range row {
		e[strings.TrimSuffix(name+"["+strconv.Itoa(position)+"]."+inner, ".")] = message
	}
}

func cutLastRow(name string) (list string, n int, isRow bool) {
	start := max(strings.LastIndex(name, "["), 0)
	_, n, after, found := cutRow(strings.Replace(name[start:], "#", "", 1), "")
	return name[:start], n, found && after == ""
}

// mustFindSlice returns the type of a slice's rows. method was given name, of which list is the slice's part.
func mustFindSlice[T any](method, name, list string) reflect.Type {
	path, err := findAnyRow[T](list)
	var rowType reflect.Type
	if err == nil {
		rowType, err = path.RowType()
	}
	if err != nil {
		panic(fmt.Errorf("form: %s(%.100q): %w", method, name, err))
	}
	return rowType
}

// findAnyRow finds the field of a name, whichever rows the name is in.
func findAnyRow[T any](name string) (field.Path, error) {
	name, _ = numbering(nil).byPosition(reflect.TypeFor[T](), name)
	return field.Find(reflect.TypeFor[T](), name)
}

// seenRows is how a form's rows stood when something was rendered.
type seenRows struct {
	layout int
	rows   numbering
}

func (s state[T]) asSeen() seenRows { return seenRows{s.layout, s.rows} }

// find returns the path of a name. It reports false for no field, or one in a row that has been removed.
func (s state[T]) find(name string) (_ field.Path, present bool) {
	name, present = s.rows.byPosition(reflect.TypeFor[T](), name)
	path, err := field.Find(reflect.TypeFor[T](), name)
	return path, present && err == nil
}

// findAsOf is find for a name that was rendered earlier. It also reports false if Set has moved rows since, and the name is in one.
func (s state[T]) findAsOf(seen seenRows, name string) (_ field.Path, present bool) {
	path, present := state[T]{rows: seen.rows}.find(name)
	if !present || !path.InRow() {
		return path, present
	}
	path, present = s.find(seen.rows.byNumber(reflect.TypeFor[T](), path.Name))
	return path, present && s.layout == seen.layout
}

// add appends a row under a number that is higher than those of the slice's rows.
func (s state[T]) add(list field.Path, number int, row reflect.Value) state[T] {
	if position := list.Len(s.value); s.rows[list.Name].at(position) != number {
		s.rows = with(s.rows, list.Name, s.rows[list.Name].skippingTo(position, number))
	}
	list.Append(&s.value, row)
	s.added = withAddedRow(s.added, s.rows.byNumber(reflect.TypeFor[T](), list.Name), number, row)
	return s.resized(list)
}

// remove takes out a row, and moves what is known of the later rows along with them.
func (s state[T]) remove(list field.Path, position int) state[T] {
	rename := func(name string) (string, bool) { return afterRemoval(list, position, name) }
	redraft := func(drafts map[string]draft) map[string]draft {
		drafts = renamed(drafts, rename)
		for name, d := range drafts {
			d.path, _ = s.find(name)
			drafts[name] = d
		}
		return drafts
	}
	list.Remove(&s.value, position)
	s.drafts, s.unposted = redraft(s.drafts), redraft(s.unposted)
	s.touched, s.rejected = renamed(s.touched, rename), renamed(s.rejected, rename)
	s.rows = with(renamed(s.rows, rename), list.Name, s.rows[list.Name].without(position))
	s.added = s.addedWithout(func(row addedRow) bool {
		_, present := s.find(rowName(row.List, row.Number))
		return !present
	})
	return s.resized(list)
}

// resized counts a change in the number of a slice's rows as an edit of the slice.
func (s state[T]) resized(list field.Path) state[T] {
	s.drafts = without(s.drafts, func(name string) bool { return name == list.Name })
	s.touched = with(s.touched, list.Name, true)
	return s.withdraw(list.Name)
}

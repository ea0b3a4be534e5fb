package field

import (
	"fmt"
	"reflect"
	"strconv"
)

// RowType returns the type of the rows of the slice that the path leads to, or says why it has none.
func (p Path) RowType() (reflect.Type, error) {
	if !IsList(p.Type) {
		return nil, fmt.Errorf("it is a %v, which has no rows: name a slice", p.Type)
	}
	return indirect(p.Type).Elem(), nil
}

// Len counts the rows of the slice in the struct v. One that is absent has none.
func (p Path) Len(v any) int {
	at, _ := p.follow(v)
	if at = reflect.Indirect(at); !at.IsValid() {
		return 0
	}
	return at.Len()
}

// Row is the name of one row of the slice.
func (p Path) Row(position int) string { return p.Name + "[" + strconv.Itoa(position) + "]" }

// Append adds a row to the slice in the struct *dst. Like [Path.Parse], it changes no other copy of the struct.
func (p Path) Append(dst any, row reflect.Value) {
	p.replaceRows(dst, func(rows reflect.Value) reflect.Value {
		return reflect.Append(rows.Slice3(0, rows.Len(), rows.Len()), row)
	})
}

// Remove is like [Path.Append], and takes out the row at a position that the slice has.
func (p Path) Remove(dst any, position int) {
	p.replaceRows(dst, func(rows reflect.Value) reflect.Value {
		return reflect.AppendSlice(rows.Slice3(0, position, position), rows.Slice(position+1, rows.Len()))
	})
}

func (p Path) replaceRows(dst any, f func(rows reflect.Value) reflect.Value) {
	_ = change(reflect.ValueOf(dst).Elem(), p.steps, func(v reflect.Value) error { // it has no way to fail
		if v.Kind() == reflect.Pointer {
			v.Set(clone(v))
			v = v.Elem()
		}
		v.Set(f(v))
		return nil
	}, false)
}

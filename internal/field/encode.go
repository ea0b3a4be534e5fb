package field

import (
	"net/url"
	"reflect"
	"strconv"
)

// Encode gives the post that [Decode] turns into v, a struct or a pointer to
// one. A field with no tag is named in lower case. Nil pointers, empty slices
// and fields that no control can hold are left out.
func Encode(v any) url.Values {
	values := url.Values{}
	if s := reflect.Indirect(reflect.ValueOf(v)); s.Kind() == reflect.Struct {
		encodeMembers(values, "", s, map[visit]bool{})
	}
	return values
}

// A visit is a struct being encoded, remembered so that a cycle ends.
type visit struct {
	address uintptr
	t       reflect.Type
}

func encodeMembers(values url.Values, prefix string, v reflect.Value, path map[visit]bool) {
	for _, m := range membersOf(v.Type()) {
		if f, err := v.FieldByIndexErr(m.index); err == nil {
			encode(values, prefix+m.name, f, path)
		}
	}
}

func encode(values url.Values, name string, v reflect.Value, path map[visit]bool) {
	if parsable(v.Type()) {
		if texts := format(v, ""); len(texts) > 0 {
			values[name] = texts
		}
		return
	}
	if v = reflect.Indirect(v); v.CanAddr() {
		here := visit{v.UnsafeAddr(), v.Type()}
		if path[here] {
			return
		}
		path[here] = true
		defer delete(path, here)
	}
	if v.Kind() == reflect.Struct {
		encodeMembers(values, name+".", v, path)
	} else if v.Kind() == reflect.Slice {
		for i := range v.Len() {
			encode(values, name+"["+strconv.Itoa(i)+"]", v.Index(i), path)
		}
	}
}

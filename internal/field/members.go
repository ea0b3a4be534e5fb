package field

import (
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A member is a struct field that a form can name, promoted ones included.
type member struct {
	name   string // the tag, or the field's name in lower case
	tagged bool
	index  []int
}

func (m member) matches(name string) bool {
	return m.name == name || !m.tagged && strings.EqualFold(m.name, name)
}

var memberCache sync.Map // reflect.Type → []member

// membersOf lists a struct's members. As in Go, a shallower one hides a deeper
// one of the same name.
func membersOf(t reflect.Type) []member {
	if cached, ok := memberCache.Load(t); ok {
		return cached.([]member)
	}
	type embedded struct {
		t     reflect.Type
		index []int
	}
	var members []member
	seen := map[reflect.Type]bool{t: true}
	for queue := []embedded{{t: t}}; len(queue) > 0; queue = queue[1:] {
		for i := range queue[0].t.NumField() {
			f := queue[0].t.Field(i)
			tag, _, _ := strings.Cut(f.Tag.Get("form"), ",")
			index := append(slices.Clone(queue[0].index), i)
			switch inner := indirect(f.Type); {
			case tag == "-":
			case f.Anonymous && tag == "" && inner.Kind() == reflect.Struct && !unmarshals(inner):
				// A pointer to an unexported struct cannot be set.
				if !seen[inner] && (f.IsExported() || inner == f.Type) {
					seen[inner] = true
					queue = append(queue, embedded{inner, index})
				}
			case f.IsExported():
				m := member{name: strings.TrimSuffix(tag, "[]"), tagged: tag != "", index: index}
				if !m.tagged {
					m.name = strings.ToLower(f.Name)
				}
				if !slices.ContainsFunc(members, func(o member) bool { return o.name == m.name }) {
					members = append(members, m)
				}
			}
		}
	}
	memberCache.Store(t, members)
	return members
}

func indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// writable returns the member of v, after giving v its own copy of every
// embedded pointer on the way.
func (m member) writable(v reflect.Value) reflect.Value {
	for _, i := range m.index {
		if v.Kind() == reflect.Pointer {
			v.Set(clone(v))
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v
}

package store

import (
	"context"
	"testing"
)

// A foreignWritable is a Writable of which the store knows nothing.
type foreignWritable[T any] struct{ Writable[T] }

func TestWhatWritesElsewhereHasAnotherIdentity(t *testing.T) {
	type name struct{ First, Last string }
	type person struct {
		Email string
		Name  name
	}
	var ann, bo Value[person]
	var texts Map[string, string]
	email := func(p *person) *string { return &p.Email }
	entry := func(key string) *Lens[string] {
		return NewLens(func(context.Context) string { return "" }, func(ctx context.Context, text string) error {
			texts.Set(ctx, key, text)
			return nil
		})
	}
	nameOfAnn := func() *Lens[name] { return Field(&ann, func(p *person) *name { return &p.Name }) }
	one, other, list, otherList := New(""), New(""), new(List[string]), new(List[string])
	// Each makes its value as a view would: anew, at every render.
	makers := map[string]func() any{
		"a value":           func() any { return one },
		"another value":     func() any { return other },
		"a list":            func() any { return list },
		"another list":      func() any { return otherList },
		"a struct":          func() any { return &ann },
		"its first field":   func() any { return Field(&ann, email) },
		"another's":         func() any { return Field(&bo, email) },
		"a field's field":   func() any { return Field(nameOfAnn(), func(n *name) *string { return &n.First }) },
		"the next":          func() any { return Field(nameOfAnn(), func(n *name) *string { return &n.Last }) },
		"a foreign field":   func() any { return Field(foreignWritable[person]{&ann}, email) },
		"another foreign's": func() any { return Field(foreignWritable[person]{&bo}, email) },
		"a helper's lens":   func() any { return entry("a") },
		"its next":          func() any { return entry("b") },
	}
	seen := map[uint64]string{0: "what has none"}
	for what, maker := range makers {
		var identities [2]uint64
		for i := range identities {
			v := maker()
			if text, is := v.(Readable[string]); is {
				text.Get(t.Context())
			}
			identities[i] = identityOf(v)
		}
		if identities[0] != identities[1] {
			t.Errorf("%s has another identity at each render", what)
		}
		if same, taken := seen[identities[0]]; taken {
			t.Errorf("%s has the identity of %s", what, same)
		}
		seen[identities[0]] = what
	}
}

package store_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wirelet/wirelet/store"
)

// wakesFor reports whether replacing a with b counts as a change, which must be
// the same answer for a value and for a computed value.
func wakesFor[T any](t *testing.T, a, b T, options ...store.Option) bool {
	v := store.New(a, options...)
	direct := observe(t, func(ctx context.Context) { v.Get(ctx) })
	v.Set(t.Context(), b)

	var index store.Value[int]
	c := store.Computed(func(ctx context.Context) T { return []T{a, b}[index.Get(ctx)] }, options...)
	computed := observe(t, func(ctx context.Context) { c.Get(ctx) })
	index.Set(t.Context(), 1)
	expect(t, "computed agrees with value", computed.refresh(), direct.woken.Load())
	return direct.woken.Load()
}

func TestAnEqualValueWakesNobody(t *testing.T) {
	type boxed struct{ v any }
	type tagged struct {
		name string
		tags []string
	}
	tags, now := []string{"a"}, time.Now()
	for name, c := range map[string]struct{ woke, want bool }{
		"same int":             {wakesFor(t, 1, 1), false},
		"other int":            {wakesFor(t, 1, 2), true},
		"nil error":            {wakesFor[error](t, nil, nil), false},
		"error to nil":         {wakesFor(t, errBoom, nil), true},
		"slice by default":     {wakesFor(t, tags, tags), true},
		"slice in any":         {wakesFor[any](t, tags, tags), true},
		"slice in a field":     {wakesFor(t, boxed{tags}, boxed{tags}), true},
		"identity, same":       {wakesFor(t, tags, tags, store.Identity()), false},
		"identity, copy":       {wakesFor(t, tags, []string{"a"}, store.Identity()), true},
		"shallow, copy":        {wakesFor(t, tags, []string{"a"}, store.Shallow()), false},
		"shallow, same field":  {wakesFor(t, tagged{"x", tags}, tagged{"x", tags}, store.Shallow()), false},
		"shallow, two levels":  {wakesFor(t, tagged{"x", tags}, tagged{"x", []string{"a"}}, store.Shallow()), true},
		"structural":           {wakesFor(t, &tagged{"x", tags}, &tagged{"x", []string{"a"}}, store.Structural()), false},
		"structural, other":    {wakesFor(t, &tagged{"x", tags}, &tagged{"x", []string{"b"}}, store.Structural()), true},
		"function":             {wakesFor(t, now, now.UTC(), store.Equal(time.Time.Equal)), false},
		"the last option wins": {wakesFor(t, "a", "A", store.Identity(), store.Equal(strings.EqualFold)), false},
	} {
		expect(t, name, c.woke, c.want)
	}
}

func TestAMisplacedOptionPanicsAtOnce(t *testing.T) {
	expectText(t, panicOf(func() { store.New(1, store.Once()) }), "New does not take the option Once", "value_test.go")
	expectText(t, panicOf(func() { store.New(1, store.Equal(strings.EqualFold)) }), "int", "Equal for string")
	expectText(t, panicOf(func() { new(store.Derived[int]).Get(t.Context()) }), "store.Computed")
}

var errBlank = errors.New("blank")

func trimmed(s string) (string, error) {
	if s = strings.TrimSpace(s); s == "" {
		return "", errBlank
	}
	return s, nil
}

func TestAGuardNormalisesOrRejectsEachWrite(t *testing.T) {
	ctx := t.Context()
	upper := store.Guard(func(s string) (string, error) { return strings.ToUpper(s), nil })
	title, other := store.New("A", store.Guard(trimmed), upper), store.New(0)
	p := observe(t, func(ctx context.Context) { title.Get(ctx) })
	title.Set(ctx, " a ")
	title.Set(ctx, " ")
	expect(t, "woken by an equal and a rejected write", p.woken.Load(), false)
	expect(t, "TrySet", store.TrySet(ctx, title, ""), errBlank)
	expect(t, "Action", store.Action(ctx, "both", func(ctx context.Context) error {
		title.Set(ctx, "")
		other.Set(ctx, 1)
		return nil
	}), errBlank)
	expect(t, "the rest of the failed action", other.Peek(), 0)

	expect(t, "a handled rejection", store.Action(ctx, "fall back", func(ctx context.Context) error {
		if store.TrySet(ctx, title, "") != nil {
			title.Set(ctx, " untitled")
		}
		return nil
	}), nil)
	expect(t, "title", title.Peek(), "UNTITLED")
}

func TestAStrictValueIsWrittenOnlyInANamedAction(t *testing.T) {
	ctx := t.Context()
	v := store.New(0, store.Strict(), store.Named("balance"))
	l := store.NewList([]int{}, store.Strict())
	m := store.NewMap[int, int](store.Strict())
	for _, write := range []func(context.Context){
		func(ctx context.Context) { v.Set(ctx, 1) },
		func(ctx context.Context) { store.TrySet(ctx, v, 2) },
		func(ctx context.Context) { l.Append(ctx, 1) },
		func(ctx context.Context) { m.Set(ctx, 1, 1) },
	} {
		expectText(t, panicOf(func() { write(ctx) }), "outside a named action", "value_test.go")
		store.Action(ctx, "deposit", func(ctx context.Context) error {
			write(ctx)
			return nil
		})
	}
	expectText(t, panicOf(func() { v.Set(ctx, 1) }), "balance")
	expect(t, "written", []int{v.Peek(), l.Len(ctx), m.Len(ctx)}, []int{2, 1, 1})
}

func TestAReadOnlyViewFollowsButCannotWrite(t *testing.T) {
	v := store.New(1)
	view := store.ReadOnly(v)
	p := observe(t, func(ctx context.Context) { view.Get(ctx) })
	v.Set(t.Context(), 2)
	expect(t, "follows", p.refresh(), true)
	_, writable := view.(store.Writable[int])
	expect(t, "writable", writable, false)
}

func TestUpdateLosesNothing(t *testing.T) {
	var v store.Value[int]
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for range 2000 {
				v.Update(t.Context(), func(n int) int { return n + 1 })
			}
		})
	}
	wg.Wait()
	expect(t, "total", v.Peek(), 16000)
}

func TestAnUpdateThatWritesItsOwnValueFailsInsteadOfHanging(t *testing.T) {
	var v store.Value[int]
	expectText(t, panicOf(func() {
		v.Update(t.Context(), func(n int) int {
			v.Set(t.Context(), n+1)
			return -1
		})
	}), "keeps undoing itself", "value_test.go")
	v.Set(t.Context(), 7)
	expect(t, "afterwards", v.Peek(), 7)
}

type profile struct {
	Name string
	Age  int
	Home *struct{ City string }
}

func TestAFieldBindsLikeAnyValue(t *testing.T) {
	ctx := t.Context()
	user := store.New(profile{Name: "Ann"}, store.Guard(func(p profile) (_ profile, err error) {
		p.Name, err = trimmed(p.Name)
		return p, err
	}))
	var name store.Writable[string] = store.Field(user, func(p *profile) *string { return &p.Name })
	age := store.Field(user, func(p *profile) *int { return &p.Age })
	p := observe(t, func(ctx context.Context) { name.Get(ctx) })

	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 50 {
				age.Update(ctx, func(n int) int { return n + 1 })
			}
		})
	}
	wg.Wait()
	expect(t, "ran for another field", p.refresh(), false)
	name.Set(ctx, " Bo ")
	expect(t, "ran for its own", p.refresh(), true)
	expect(t, "the source's guard", store.TrySet(ctx, name, " "), errBlank)
	expect(t, "user", user.Peek(), profile{Name: "Bo", Age: 200})
}

func TestAFieldRefusesToChangeSharedMemory(t *testing.T) {
	user := store.New(profile{Home: &struct{ City string }{"Oslo"}})
	city := store.Field(user, func(p *profile) *string { return &p.Home.City })
	expectText(t, panicOf(func() { city.Set(t.Context(), "Rome") }), "outside", "NewLens")
	expect(t, "city", user.Peek().Home.City, "Oslo")
}

func TestALensSetterIsAnActionThatCanReject(t *testing.T) {
	ctx := t.Context()
	var first, last store.Value[string]
	full := store.NewLens(
		func(ctx context.Context) string { return first.Get(ctx) + " " + last.Get(ctx) },
		func(ctx context.Context, name string) error {
			a, b, ok := strings.Cut(name, " ")
			first.Set(ctx, a)
			last.Set(ctx, b)
			if !ok {
				return errBoom
			}
			return nil
		})
	full.Set(ctx, "a b")
	full.Set(ctx, "c")
	expect(t, "error", store.TrySet(ctx, full, "d"), errBoom)
	expect(t, "value", full.Get(ctx), "a b")
}

func TestASelectionWakesOnlyForItsPart(t *testing.T) {
	ctx := t.Context()
	user, other := store.New(profile{Name: "Ann"}), store.New(profile{Name: "Bo"})
	names := store.Select(user, func(p profile) []string { return []string{p.Name} })
	p := observe(t, func(ctx context.Context) { names.Get(ctx) })
	heard := make(chan string, 4)
	defer names.Subscribe(func(now, before []string) { heard <- before[0] + ">" + now[0] })()

	user.Set(ctx, profile{Name: "Ann", Age: 1})
	expect(t, "ran for another part", p.refresh(), false)
	user.Set(ctx, profile{Name: "Bo"})
	expect(t, "ran for its own", p.refresh(), true)
	expect(t, "subscriber", <-heard, "Ann>Bo")

	names.SetSource(ctx, other)
	expect(t, "ran for a source with an equal part", p.refresh(), false)
	user.Set(ctx, profile{Name: "Cy"})
	expect(t, "woken by the former source", p.woken.Load(), false)
	other.Set(ctx, profile{Name: "Di"})
	expect(t, "subscriber", <-heard, "Bo>Di")
}

type countingContext struct {
	context.Context
	lookups atomic.Int64
}

func (c *countingContext) Value(key any) any {
	c.lookups.Add(1)
	return c.Context.Value(key)
}

func TestGetAndSetLookIntoTheContextOnce(t *testing.T) {
	var v store.Value[int]
	c := store.Computed(v.Get)
	ctx := &countingContext{Context: t.Context()}
	v.Set(ctx, 1)
	v.Get(ctx)
	c.Get(ctx)
	expect(t, "lookups", ctx.lookups.Load(), 3)
}

func TestALenssSetterCountsAsANamedAction(t *testing.T) {
	ctx := t.Context()
	cents, size := store.New(0, store.Strict()), store.New(struct{ Width int }{}, store.Strict())
	euros := store.NewLens(func(ctx context.Context) int { return cents.Get(ctx) / 100 }, func(ctx context.Context, n int) error {
		cents.Set(ctx, 100*n)
		return nil
	})
	euros.Set(ctx, 2)
	euros.Update(ctx, func(n int) int { return n + 1 })
	expect(t, "TrySet", store.TrySet(ctx, euros, euros.Get(ctx)+1), nil)
	store.Field(size, func(s *struct{ Width int }) *int { return &s.Width }).Set(ctx, 7)
	expect(t, "written", [2]int{cents.Peek(), size.Peek().Width}, [2]int{400, 7})

	expectText(t, panicOf(func() {
		store.Action(ctx, "", func(ctx context.Context) error {
			euros.Set(ctx, 5)
			cents.Set(ctx, 1) // the setter is over
			return nil
		})
	}), "outside a named action")
}

package guarantees

import (
	"context"
	"errors"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// A stage is the state that a test's templates show, and a log of what ran.
type stage struct {
	numbers store.List[int]
	items   store.List[item]
	a, b    store.Value[int]
	text    store.Value[string]
	labels  store.Map[int, *string]

	mu  sync.Mutex
	log []string
}

type item struct {
	ID    int
	Label string
}

func (i item) key() int { return i.ID }

func (s *stage) note(what string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.log = append(s.log, what)
}

// noted returns the log, and empties it.
func (s *stage) noted() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	log := s.log
	s.log = nil
	return log
}

func (s *stage) noting(what string) on.Handler {
	return func(context.Context) error { s.note(what); return nil }
}

func (s *stage) remove(n int) on.Handler {
	return func(ctx context.Context) error {
		s.numbers.RemoveFunc(ctx, func(other int) bool { return other == n })
		return nil
	}
}

func increment(v *store.Value[int]) on.Handler {
	return func(ctx context.Context) error {
		v.Update(ctx, func(n int) int { return n + 1 })
		return nil
	}
}

var errOdd = errors.New("secret cause")

// even fails for an odd number, with an error for 1 and a panic for the rest.
func even(n int) (int, error) {
	switch {
	case n == 1:
		return 0, errOdd
	case n%2 == 1:
		panic(errOdd)
	}
	return n, nil
}

type childProps struct {
	Stage  *stage
	Name   string
	OnType func(context.Context, string) error
}

// child logs its life, and counts its own clicks.
var child = component.Define("x-child", func(ctx context.Context, props store.Readable[childProps]) (templ.Component, error) {
	first := props.Get(store.Untracked(ctx))
	first.Stage.note("setup " + first.Name)
	component.OnUnmount(ctx, func() { first.Stage.note("unmount " + first.Name) })
	return childView(props, new(store.Value[int])), nil
})

type setup = func(context.Context) (templ.Component, error)

// running is a component whose setup is its props.
var running = component.Define("x-running", func(ctx context.Context, props store.Readable[setup]) (templ.Component, error) {
	return props.Get(store.Untracked(ctx))(ctx)
})

func showing(view templ.Component) templ.Component {
	return running(func(context.Context) (templ.Component, error) { return view, nil })
}

var once = templ.NewOnceHandle()

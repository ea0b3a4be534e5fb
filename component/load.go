package component

import (
	"context"
	"fmt"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// A Loaded is the answer of a loader, which [Load] keeps up to date. It is a
// [store.Readable], and safe from any goroutine.
type Loaded[T any] struct {
	load    *engine.Load // nil if Load was called amiss
	mistake error        // says how
	value   *store.Value[T]
}

// Load runs loader and waits for its first answer, so that the first HTML has it.
// Call it in setup, and return its error, which can be a [Status] or a [Redirect].
// The Loaded is never nil. If ctx ends first, Load returns that error and the load goes on.
//
// loader runs beside the page, with the values of ctx, until unmount. When an
// observable that it read changes, it is cancelled and runs again. After
// [store.DB.Invalidate] of a name that it depends on, it runs again once it has
// finished, so answers keep arriving however fast invalidations come. Loads that
// the page's own user did not cause run only a few at a time in each server.
//
// A failed reload keeps the last answer, shows in [Loaded.Err], and goes to the
// server's OnError. A Status or a Redirect acts as it does in setup: the component unmounts.
//
// Load takes [store.Named] and the equality options. An equal answer renders nothing.
func Load[T any](ctx context.Context, loader func(context.Context) (T, error), options ...store.Option) (*Loaded[T], error) {
	place, l := engine.CallerPlace(), &Loaded[T]{value: new(store.Value[T])}
	if loader == nil {
		l.mistake = fmt.Errorf("component.Load (%s) needs a loader", place)
		return l, l.mistake
	}
	name, err := engine.CheckLoad(ctx, "component.Load", place, options)
	if l.mistake = err; err != nil {
		return l, err
	}
	var zero T
	l.value = store.New(zero, append([]store.Option{store.Named(name)}, options...)...)
	l.load, err = engine.StartLoad(ctx, name, func(ctx context.Context) (keep func(context.Context), err error) {
		value, err := loader(ctx)
		return func(ctx context.Context) { l.value.Set(ctx, value) }, err
	})
	return l, err
}

// Get returns the last good answer, or T's zero value if there has been none. It
// never waits, and subscribes the render, computed value or watcher that ctx belongs to.
func (l *Loaded[T]) Get(ctx context.Context) T {
	if l.load != nil && l.load.Runs(ctx) {
		return l.value.Peek() // or each answer would start its own loader again
	}
	return l.value.Get(ctx)
}

// Loading reports whether a newer answer is on its way. It is true from the very
// moment that an input changes, and wakes only those who read it.
func (l *Loaded[T]) Loading(ctx context.Context) bool { return l.load != nil && l.load.Loading(ctx) }

// Err returns the error or panic of the last load, or nil if that succeeded.
func (l *Loaded[T]) Err(ctx context.Context) error {
	if l.load == nil {
		return l.mistake
	}
	return l.load.Err(ctx)
}

// Reload has the loader run again, as an invalidation does, and does not wait for
// it. It is a write, and joins an action. It returns nil, and so can be an event's handler.
func (l *Loaded[T]) Reload(ctx context.Context) error {
	if l.load != nil {
		l.load.Invalidate(ctx)
	}
	return nil
}

package component

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// A Context hands a value from a provider to its descendants, at any depth and
// through slots. Declare one as a package variable; the zero Context is ready.
type Context[T any] struct {
	once     sync.Once
	provider *engine.Definition[func(context.Context) T]
}

// Provide makes a value available to its templ children, and adds no element.
// start makes the value when a descendant first asks for it. Like setup it runs
// once, and its ctx ends when the provider unmounts.
func (c *Context[T]) Provide(start func(ctx context.Context) T) templ.Component {
	c.once.Do(func() {
		c.provider = engine.Define(&engine.Kind{Tag: "provider", Hostless: true, Internal: true}, c.setUp)
	})
	return c.provider.With(start)
}

func (c *Context[T]) setUp(ctx context.Context, start store.Readable[func(context.Context) T]) (templ.Component, error) {
	value := sync.OnceValue(func() T { return start.Get(store.Untracked(ctx))(ctx) })
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return templ.GetChildren(ctx).Render(context.WithValue(ctx, engine.Provided{By: c}, &value), w)
	}), nil
}

// Lookup returns the nearest provider's value, and whether there is a provider.
func (c *Context[T]) Lookup(ctx context.Context) (value T, found bool) {
	if get, found := ctx.Value(engine.Provided{By: c}).(*func() T); found {
		return (*get)(), true
	}
	return value, false
}

// Get returns the nearest provider's value. With no provider it panics, which
// fails the setup, render or handler that called it.
func (c *Context[T]) Get(ctx context.Context) T {
	value, found := c.Lookup(ctx)
	if !found {
		engine.Of(ctx).WithPage(fmt.Sprintf("a component.Context[%v] that is provided outside", reflect.TypeFor[T]()))
		panic(fmt.Errorf("nothing provides this component.Context[%v]: put the component inside its Provide, "+
			"or use Lookup if it may be absent", reflect.TypeFor[T]()))
	}
	return value
}

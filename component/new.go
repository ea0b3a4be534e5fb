package component

import (
	"context"
	"fmt"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// New makes a component, whose host is the custom element tag.
//
// setup runs once for each instance. It may do I/O and write to the store, and
// what it reads is not tracked. The view that it returns renders again whenever
// something that it read has changed. If setup fails on a page's first render, so
// does the response; see [Status] and [Redirect].
//
// An instance's props never change. Other props, as == tells them, are another
// instance: the old one unmounts, and setup runs again with fresh state. In a loop
// the props are its key, and equal ones go by position. For a component that keeps
// its state while its props change, use [Define].
//
// Fields of P with an attr tag, such as `attr:"step"`, are reflected to the host's attributes.
//
// New panics if tag is no name for a custom element, or at a mistake in an attr tag or an option.
func New[P comparable](tag string, setup func(ctx context.Context, props P) (templ.Component, error), with ...Option) Element[P] {
	var once setupFunc[P]
	if setup != nil {
		once = func(ctx context.Context, given store.Readable[P]) (templ.Component, error) {
			props := given.Get(store.Untracked(ctx))
			if err := engine.CheckProps(props); err != nil {
				return nil, fmt.Errorf("%s: %w", engine.Of(ctx).Placed(), err)
			}
			return setup(ctx, props)
		}
	}
	return define("New", tag, once, with)
}

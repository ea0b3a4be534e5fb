// Package component defines live components and composes them.
//
// A component is a setup function, which runs once, and the templ view that it
// returns, which runs again whenever something it read has changed:
//
//	var Counter = component.New("x-counter", func(ctx context.Context, _ component.None) (templ.Component, error) {
//		return new(counter).view(), nil
//	})
//
// Setup's ctx has the request's values and ends when the component unmounts.
// Everything else is a function of that ctx, such as [Load], which keeps the answer
// of a query up to date.
//
// A page runs one thing at a time: setups, renders, handlers, lifecycle callbacks
// and its components' watchers. They need no locks between them. Call this
// package's functions from those alone; from [Go], a loader and other goroutines,
// write to the store, which is safe from anywhere.
package component

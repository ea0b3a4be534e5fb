// Package inspect opens up store to the development inspector. Package store
// sets these functions when it is initialised. Its types appear here as any,
// since it imports this package.
package inspect

import "context"

// A Read is one thing that a reaction is subscribed to.
type Read struct {
	// Source and Name are as in store.Change.
	Source any
	Name   string
	// Value is the present value, or the error of a computed value that panics.
	Value any
	// Reads is what a computed value read in turn. A value that is reached twice
	// lists them the first time.
	Reads []Read
}

// Reads lists the subscriptions of a *store.Reaction in the order it read them.
// It knows only those made while a store.Trace listener was installed.
var Reads func(reaction any) []Read

// Restore sets the values in a []store.Change, in one action of the given name,
// past any guard and strictness. Going back it applies the old values, last
// change first; otherwise it applies the new ones in order.
var Restore func(ctx context.Context, action string, changes any, back bool)

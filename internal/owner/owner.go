// Package owner lets a live page own the background work that store starts on
// its behalf, without store knowing what a page is.
package owner

import (
	"context"
	"sync/atomic"
)

// An Owner runs watchers one at a time with the rest of its work.
type Owner interface {
	// Schedule queues task. It never blocks and never runs task itself, so it
	// may be called from any goroutine, under any lock.
	Schedule(task func())
	// Fail reports an error that has no caller to return to.
	Fail(err error)
	// UntrackedRead notes a Get that subscribed nothing and was not asked to be
	// untracked. It is called only while Teaching is set.
	UntrackedRead()
}

// Key is the context key under which an Owner is found.
type Key struct{}

// Scope is the context key under which store finds the render, computed value,
// action or effect that a context belongs to. A context that answers it with
// nil belongs to none of them, whatever it was derived from.
type Scope struct{}

// Teaching is set once any server runs in development mode. It spares
// production the lookup behind UntrackedRead.
var Teaching atomic.Bool

// Of returns the Owner of ctx, or nil.
func Of(ctx context.Context) Owner {
	o, _ := ctx.Value(Key{}).(Owner)
	return o
}

// AfterWakes returns a function that has a new *store.Reaction also call then,
// once the write that woke it has woken all its other readers. A page starts
// rendering only then, so that one patch holds the whole of an action. Package
// store sets it.
var AfterWakes func(then func()) func(reaction any)

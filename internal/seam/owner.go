// Package seam is all that package store and a live page know of each other
// beyond store's public API. store knows nothing of pages, and its users must
// not see what only pages need, so both import this package.
//
// It goes both ways. A page offers store an [Owner], through the context. store
// offers the engine its [Access], once, when it is initialised.
package seam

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
	// untracked. It is called only while Development is set.
	UntrackedRead()
}

// A Timekeeper is an Owner that warns of work which holds it up. It is used only while Development is set.
type Timekeeper interface {
	// Time is called as the work that what describes begins, and its result when that ends.
	Time(what func() string) (done func())
}

// OwnerKey is the context key under which an Owner is found.
type OwnerKey struct{}

// OwnerOf returns the Owner of ctx, or nil.
func OwnerOf(ctx context.Context) Owner {
	o, _ := ctx.Value(OwnerKey{}).(Owner)
	return o
}

// LastingKey is the context key of a func(context.Context) context.Context, for [Lasting].
type LastingKey struct{}

// Lasting returns the context for work that goes on after its caller has returned. That is ctx, but for
// a shared component's handler: the request of the user who happened to start such work must not be kept.
func Lasting(ctx context.Context) context.Context {
	if replace, found := ctx.Value(LastingKey{}).(func(context.Context) context.Context); found {
		return replace(ctx)
	}
	return ctx
}

// ScopeKey is the context key under which store finds the render, computed value,
// action or effect that a context belongs to. A context that answers it with
// nil belongs to none of them, whatever it was derived from.
type ScopeKey struct{}

// Development is set once any server runs in development mode. It spares
// production the lookup behind UntrackedRead.
var Development atomic.Bool

package seam

import (
	"context"

	"github.com/wirelet/wirelet/internal/limiter"
)

// A Loader runs one function again and again, as what it read changes. It is
// store's half of component.Load, and safe from any goroutine. Its runs count from one.
type Loader interface {
	// Start begins the first run.
	Start()
	// Stop cancels what is running, and ends its subscriptions.
	Stop()
	// Loading reports whether there is no answer yet for the present inputs. It subscribes ctx.
	Loading(ctx context.Context) bool
	// Err is the error of the last answer. It subscribes ctx.
	Err(ctx context.Context) error
	// Invalidate is a write that has the function run again, and cancels nothing.
	Invalidate(ctx context.Context)
	// Runs reports whether ctx is that of one of its runs.
	Runs(ctx context.Context) bool
	// Probe returns a function that tells what has become of the inputs since this call.
	Probe() func() Staleness
	// Hurry lets the run that will see every change so far skip the limiter, and returns its number.
	Hurry() (run uint64)
}

// A Staleness says how far the inputs of a load have moved on.
type Staleness uint8

// The degrees of staleness, least first.
const (
	Fresh       Staleness = iota
	Invalidated           // the data behind it has changed, so its answer is only late
	Changed               // an observable has changed, so it answers another question
)

// A LoaderConfig describes a Loader.
type LoaderConfig struct {
	// Context gives each run its values, and ends it.
	Context context.Context
	Name    string
	// Limiter is where runs wait. Those for the first answer do not, if UserWaits.
	Limiter   *limiter.Limiter
	UserWaits bool
	// Load does the I/O. If its answer is still wanted, keep is called in the action that publishes it.
	Load func(ctx context.Context) (keep func(context.Context), err error)
	// Answered is called after that action.
	Answered func(run uint64, err error)
}

// Package store sets these when it is initialised.
var (
	NewLoader func(LoaderConfig) Loader
	// CheckLoadOptions takes a []store.Option, and returns the name that they give, if any.
	// Its error names one that does not suit a Loader's answer.
	CheckLoadOptions func(options any) (name string, err error)
	// ReportPanic tells the page of ctx about err if that is a loader's panic, and no page has been told.
	ReportPanic func(ctx context.Context, err error)
)

// A LoadOwner is an Owner that takes reports about loaders.
type LoadOwner interface{ FailLoad(err error) }

// AnsweringKey is a context key. It has a value in a render that answers an event of the page's own user.
type AnsweringKey struct{}

// NoteInvalidation is called by whoever invalidates anything, so that a page can tell its own invalidations from others'. The engine sets it.
var NoteInvalidation = func(context.Context) {}

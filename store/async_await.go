package store

import (
	"context"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
)

// A waiter is a call of Await that has no answer yet.
type waiter struct {
	ticket   uint64 // a load that began after it will do
	began    time.Time
	inLoader bool
}

// awaitPatience is how long changes of observables may keep a waiter from any answer.
const awaitPatience = time.Second

// Await returns an answer that has every change made before the call, waiting for
// it if need be, or the error of the loader or of ctx. It suits setup, handlers and
// the loaders of other async values, and panics in a render, computed value or action.
//
// Changes that keep coming do not keep it waiting: one load is then left to finish.
// Its answer becomes the value, which is still Loading.
func (a *Async[T]) Await(ctx context.Context) (T, error) {
	wait := a.await
	if loadOf(ctx) != nil {
		wait = a.awaitInLoader
	}
	got, err := wait(ctx)
	if err == nil {
		err = got.status.Err
	}
	if err != nil {
		var zero T
		return zero, err
	}
	return got.status.Value, nil
}

func (a *Async[T]) await(ctx context.Context) (*answer[T], error) {
	w := &waiter{ticket: tickets.Add(1), began: time.Now()}
	defer a.enlist(w)()
	var now standing[T]
	err := When(ctx, func(ctx context.Context) bool {
		now = a.status.Get(ctx)
		return !now.loading || now.answer != nil && now.answer.since > w.ticket
	})
	return now.answer, err
}

// awaitInLoader does not wait for the answer. That will be a new input, and start the calling loader afresh.
func (a *Async[T]) awaitInLoader(ctx context.Context) (*answer[T], error) {
	l := loadOf(ctx)
	l.awaiting.Store(true) // first, since the read may have l replaced at once
	w, now := &waiter{ticket: l.since.Load(), inLoader: true}, a.status.Get(ctx)
	if !now.loading || now.answer != nil && now.answer.spared && now.answer.since > w.ticket {
		if l.awaiting.Store(false); now.loading {
			l.behind.Store(true)
		}
		return now.answer, nil
	}
	defer a.enlist(w)()
	<-ctx.Done()
	if l.Err() == nil {
		l.awaiting.Store(false) // it has given up, and goes on
	}
	return nil, ctx.Err()
}

// enlist adds a waiter, until the result is called.
func (a *Async[T]) enlist(w *waiter) (leave func()) {
	a.mu.Lock()
	a.waiters = append(a.waiters, w)
	a.job.Hurry()
	a.mu.Unlock()
	return func() {
		var unwanted *load
		a.mu.Lock()
		a.waiters = slices.DeleteFunc(a.waiters, func(other *waiter) bool { return other == w })
		if a.spared != nil && !a.wants(a.spared, seam.Invalidated) && !a.starves() {
			unwanted, a.spared = a.spared, nil
		}
		a.mu.Unlock()
		unwanted.stop()
	}
}

// spares reports whether the current load is to go on beside its successor. That is for
// a waiter that has already seen a load cancelled, or a value that starves, and for one load at a time.
// The caller holds mu.
func (a *Async[T]) spares(l *load, how seam.Staleness) bool {
	return a.retries > 0 && a.spared == nil && !l.awaiting.Load() && (a.wants(l, how) || how == seam.Invalidated && a.starves())
}

// starves reports whether loads have been cancelled for so long that it is no mere burst of writes. The caller holds mu.
func (a *Async[T]) starves() bool {
	return a.retries >= 3 && time.Since(a.firstRetry) >= awaitPatience
}

// wants reports whether a waiter would take the answer of an outdated load. The caller holds mu.
func (a *Async[T]) wants(l *load, how seam.Staleness) bool {
	return slices.ContainsFunc(a.waiters, func(w *waiter) bool {
		// A loader may have read the same observable, and must not get an answer for another value of it.
		return w.ticket < l.since.Load() && (how == seam.Invalidated || !w.inLoader && time.Since(w.began) >= awaitPatience)
	})
}

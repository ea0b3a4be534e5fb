package engine

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
)

// A lifetime has the values of the place where a component was called, and ends
// when the component unmounts or its page is cancelled. Most components never
// wait for that, so the machinery for waiting is made only when one asks.
type lifetime struct {
	values context.Context
	page   context.Context
	waited atomic.Pointer[cancellable]
}

type cancellable struct {
	context.Context
	cancel context.CancelFunc
}

func newCancellable(parent context.Context) *cancellable {
	ctx, cancel := context.WithCancel(parent)
	return &cancellable{ctx, cancel}
}

// alreadyEnded stands in for a lifetime that ended before anyone waited for it.
var alreadyEnded = func() *cancellable {
	c := newCancellable(context.Background())
	c.cancel()
	return c
}()

func (*lifetime) Deadline() (time.Time, bool) { return time.Time{}, false }

func (l *lifetime) Done() <-chan struct{} {
	if l.waited.Load() == nil {
		if c := newCancellable(l.page); !l.waited.CompareAndSwap(nil, c) {
			c.cancel()
		}
	}
	return l.waited.Load().Done()
}

func (l *lifetime) Err() error {
	if l.waited.Load() == nil {
		if l.page.Err() == nil {
			return nil
		}
		l.end()
	}
	return l.waited.Load().Err()
}

func (l *lifetime) end() {
	if !l.waited.CompareAndSwap(nil, alreadyEnded) {
		l.waited.Load().cancel()
	}
}

func (l *lifetime) Value(key any) any {
	if _, isScope := key.(seam.ScopeKey); isScope || key == childrenKey {
		return nil
	}
	// Package context finds the cause of a cancellation, and whom to register with, as a value.
	if c := l.waited.Load(); c != nil {
		if value := c.Value(key); value != nil {
			return value
		}
	}
	return l.values.Value(key)
}

package engine

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
)

// frozenTime is how long the app's code may hold up its page before development mode warns.
const frozenTime = 500 * time.Millisecond

func nothing() {}

// Time warns, in development mode, if the work that what describes is slow to call done.
// It does not wait for that call, which may never come.
func (in *Instance) Time(what func() string) (done func()) {
	if !in.page.settings.Development {
		return nothing
	}
	return timer.After(frozenTime, func() {
		in.Warn(fmt.Sprintf("%s has run for %v, and its page is frozen until it returns: no other event runs, and nothing that it "+
			"sets shows. Fetch data with component.Load, and run other slow work in component.Go", what(), frozenTime))
	}).Stop
}

// stoppingTime is how long work may go on after its ctx was cancelled, before development mode concludes that it has not noticed.
const stoppingTime = 500 * time.Millisecond

// WatchBackground warns, in development mode, if ctx ends before the component does and the
// work that function was given it for runs on. The warning ends with advice. Call done when that work ends.
func (in *Instance) WatchBackground(ctx context.Context, function, advice string) (done func()) {
	if !in.page.settings.Development {
		return nothing
	}
	place, _ := appPlace()
	var ended atomic.Bool
	release := context.AfterFunc(ctx, func() {
		if in.ctx.Err() != nil {
			return
		}
		time.AfterFunc(stoppingTime, func() {
			if !ended.Load() && in.ctx.Err() == nil {
				in.Warn("the ctx given to " + function + " (" + place + ") was cancelled, but its function runs on, because that gets a ctx " +
					"which ends only at unmount. " + advice)
			}
		})
	})
	return func() {
		ended.Store(true)
		release()
	}
}

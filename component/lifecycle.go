package component

import (
	"context"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/timer"
)

// OnMount runs f once, when a browser first shows the component. A page that is
// fetched and never connects does not run it. f's ctx ends at unmount.
func OnMount(ctx context.Context, f func(ctx context.Context)) {
	engine.Must(ctx, "component.OnMount").OnMount(f)
}

// OnUnmount runs f when the component goes, whether or not a browser ever showed
// it: after its children's callbacks, and in the reverse order of these calls.
func OnUnmount(ctx context.Context, f func()) {
	engine.Must(ctx, "component.OnUnmount").OnUnmount(f)
}

// BeforeUpdate runs f before the component, or any block of it, renders again.
// That render sees what f writes.
func BeforeUpdate(ctx context.Context, f func(ctx context.Context)) {
	engine.Must(ctx, "component.BeforeUpdate").BeforeUpdate(f)
}

// AfterUpdate runs f after the component and its children have rendered again,
// before the patch is sent. What f writes goes into the same patch.
func AfterUpdate(ctx context.Context, f func(ctx context.Context)) {
	engine.Must(ctx, "component.AfterUpdate").AfterUpdate(f)
}

// Go runs f in a goroutine of its own, with a ctx that ends at unmount. Its error
// or panic goes to the server's OnError. f runs beside the page's other work, so
// it shares state with the component through the store alone.
//
// Cancelling the ctx that Go is given does not stop f. To stop f sooner, have it
// use a context of your own, derived from setup's.
func Go(ctx context.Context, f func(ctx context.Context) error) {
	in := engine.Must(ctx, "component.Go")
	done := in.WatchBackground(ctx, "component.Go", "To stop it, use yours inside it: work, stop := context.WithCancel(ctx); "+
		"component.Go(ctx, func(context.Context) error { return run(work) })")
	go in.Guard(engine.PhaseBackground, func() error {
		defer done()
		return f(in.Context())
	})
}

// Every runs f at an interval from mount to unmount, in turn with the page's other
// work, as a handler runs. An error or a panic goes to the server's OnError, and
// the ticks go on. A page that falls behind skips ticks. Cancelling ctx does not stop them.
func Every(ctx context.Context, interval time.Duration, f func(ctx context.Context) error) {
	in := engine.Must(ctx, "component.Every")
	if interval <= 0 {
		panic("component.Every: the interval must be positive")
	}
	in.WatchBackground(ctx, "component.Every", "To stop it, give Every the component's own ctx, and have the function return at once when it is not wanted")
	in.OnMount(func(ctx context.Context) {
		var ticks *timer.Timer
		start := time.Now()
		tick := func() {
			if ctx.Err() == nil {
				defer in.Time(describeTick)()
				in.Guard(engine.PhaseBackground, func() error { return f(ctx) })
				ticks.Reset(interval - time.Since(start)%interval)
			}
		}
		ticks = timer.After(interval, func() { in.Schedule(tick) })
		in.OnUnmount(ticks.Stop)
	})
}

func describeTick() string { return "the function given to component.Every" }

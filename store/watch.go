package store

import (
	"context"
	"fmt"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
)

// Watch calls effect each time the result of expr changes, with the new result
// and the one that effect last saw. It stops when stop is called or ctx ends; an
// effect that is already starting still finishes.
//
// expr is tracked: it sees one moment and must not write. It first runs before
// Watch returns. effect is not tracked, and may write and do I/O. Effects run
// after the commit, one at a time per watcher, and may skip intermediate values.
// With a component's ctx they take turns with that page's handlers and renders,
// and those that one write or action wakes run in the order they were made.
// Otherwise they run on a goroutine of their own.
//
// A panic in either function is reported (see [OnError]) and the watcher lives
// on. One that wakes itself 100 times in a row, through writes made with its
// effect's ctx and those of other watchers, is stopped and reported.
//
// Watch takes [Immediately], [Once], [Debounce], [Throttle], [OnError], [Named]
// and the equality options.
func Watch[T any](ctx context.Context, expr func(context.Context) T,
	effect func(ctx context.Context, now, before T), options ...Option,
) (stop func()) {
	if expr == nil || effect == nil {
		panic("store: Watch needs an expression and an effect")
	}
	s := configure[T]("Watch", forWatch, options)
	if s.debounce > 0 && s.throttle > 0 {
		panic(fmt.Errorf("store: Watch was given both Debounce and Throttle (%s): choose one", here()))
	}
	ctx = seam.Lasting(ctx)
	w := newWatcher(ctx, s)
	var (
		now, before T
		known       bool // expr has returned
		told        bool // before is something that effect saw, or need not see
	)
	w.look = func() (changed bool) {
		var next T
		_ = w.reaction.Track(ctx, func(ctx context.Context) error {
			next = expr(ctx)
			return nil
		})
		if known && equalUnder(s, now, next) {
			return false
		}
		now, known = next, true
		if !w.started && !s.immediately {
			before, told = now, true
			return false
		}
		return true
	}
	w.act = func() (acted bool) {
		if told && s.debounce+s.throttle > 0 && equalUnder(s, before, now) {
			return false // it changed back while the effect was held up
		}
		previous := before
		before, told = now, true
		w.runEffect(func(ctx context.Context) { effect(ctx, now, previous) })
		return true
	}
	w.start()
	return w.stop
}

// Autorun runs f now, and again whenever something it read has changed. f is
// tracked, so it may do I/O but must not write; use [Watch] for that. It is
// scheduled and stopped like a watcher's effect.
//
// Autorun takes [Throttle], [OnError] and [Named].
func Autorun(ctx context.Context, f func(context.Context), options ...Option) (stop func()) {
	if f == nil {
		panic("store: Autorun needs a function")
	}
	ctx = seam.Lasting(ctx)
	w := newWatcher(ctx, configure[struct{}]("Autorun", forAutorun, options))
	w.look = func() bool { return true }
	w.act = func() bool {
		_ = w.reaction.Track(context.WithValue(ctx, watcherKey{}, w), func(ctx context.Context) error {
			f(ctx)
			return nil
		})
		return true
	}
	w.start()
	return w.stop
}

// StopWatching stops the watcher whose effect, or the [Autorun] whose function,
// was given ctx. It panics with any other context.
func StopWatching(ctx context.Context) {
	w, ok := ctx.Value(watcherKey{}).(*watcher)
	if !ok {
		panic(fmt.Errorf("store: StopWatching outside a watcher (%s): pass the ctx that the effect was given", here()))
	}
	w.stop()
}

// When blocks until condition holds and returns nil, or until ctx ends and
// returns its error. condition is tracked and runs on the caller's goroutine. It
// may miss a state that lasts only briefly.
//
// A page runs one thing at a time, so a handler that waits for a later event of
// its own page waits for ever.
func When(ctx context.Context, condition func(context.Context) bool) error {
	if s, _, _ := enter(Untracked(ctx)); s != nil {
		s.mu.Unlock()
		panic(fmt.Errorf("store: When or Await inside a render, computed value or action (%s): these must not wait", here()))
	}
	woken := make(chan struct{}, 1)
	r := NewReaction(func() {
		select {
		case woken <- struct{}{}:
		default:
		}
	})
	defer r.Stop()
	for holds := false; ; {
		_ = r.Track(ctx, func(ctx context.Context) error {
			holds = condition(ctx)
			return nil
		})
		if holds {
			return nil
		}
		for stale := false; !stale; stale = r.Stale(ctx) {
			select {
			case <-woken:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
}

// Immediately makes [Watch] call its effect before it returns, with T's zero
// value as the one before.
func Immediately() Option {
	return Option{name: "Immediately", suits: forWatch, apply: func(s *settings) { s.immediately = true }}
}

// Once stops a watcher after its first effect.
func Once() Option {
	return Option{name: "Once", suits: forWatch, apply: func(s *settings) { s.once = true }}
}

// Debounce holds a watcher's effect back until its value has been still for d.
func Debounce(d time.Duration) Option {
	checkPause("Debounce", d)
	return Option{name: "Debounce", suits: forWatch, apply: func(s *settings) { s.debounce = d }}
}

// Throttle runs an effect at most once in d: at once for the first change, and
// when d is up for the last one.
func Throttle(d time.Duration) Option {
	checkPause("Throttle", d)
	return Option{name: "Throttle", suits: forWatch | forAutorun, apply: func(s *settings) { s.throttle = d }}
}

func checkPause(option string, d time.Duration) {
	if d < 0 {
		panic(fmt.Errorf("store: %s(%v) (%s): the duration must not be negative", option, d, here()))
	}
}

// OnError sends a watcher's panics, and the news that it ran away, to f. Without
// it they go to the page that owns the watcher, or else to [log/slog]. If f
// panics, that panic and the error it was given both go there.
func OnError(f func(error)) Option {
	return Option{name: "OnError", suits: forWatch | forAutorun, apply: func(s *settings) { s.onError = f }}
}

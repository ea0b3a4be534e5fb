package store

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/timer"
)

// maxRounds is how often in a row a watcher may wake itself.
const maxRounds = 100

// A watcher schedules the runs of a Watch or an Autorun, one at a time.
type watcher struct {
	*settings
	ctx      context.Context
	owner    seam.Owner // nil outside a page
	place    place
	reaction *Reaction
	look     func() (changed bool) // is there something to act on?
	act      func() (acted bool)

	// Only the current run touches these.
	started bool
	due     bool // a change is waiting for its effect
	resting bool // the timer is holding effects back
	cause   *cause

	mu      sync.Mutex
	busy    bool // a run is queued or under way
	woken   bool
	rang    bool
	stopped bool
	alarm   *timer.Timer // ends its rest
	release func() bool
}

var watchersMade atomic.Uint64

type watcherKey struct{}

// A cause is the context of one effect. Writes made with it pass it to the
// watchers they wake, which is how a loop is told from a busy value.
type cause struct {
	context.Context
	watcher *watcher
	parent  *cause
	rounds  int // the effects of this watcher in the chain
	over    atomic.Bool
}

func (c *cause) Value(key any) any {
	switch key.(type) {
	case seam.ScopeKey:
		return c
	case watcherKey:
		return c.watcher
	}
	return c.Context.Value(key)
}

func newWatcher(ctx context.Context, s *settings) *watcher {
	w := &watcher{settings: s, ctx: ctx, owner: seam.OwnerOf(ctx), place: origin(), busy: true}
	w.reaction = &Reaction{wake: func() {
		w.mu.Lock()
		w.woken = true
		w.scheduleAndUnlock()
	}}
	w.reaction.notes.Store(&notes{name: s.name, rank: watchersMade.Add(1)})
	return w
}

// start makes the first run, on the caller's goroutine.
func (w *watcher) start() {
	w.mu.Lock()
	w.release = context.AfterFunc(w.ctx, w.stop)
	w.mu.Unlock()
	w.run()
}

func (w *watcher) scheduleAndUnlock() {
	idle := !w.busy && !w.stopped && (w.woken || w.rang)
	w.busy = w.busy || idle
	w.mu.Unlock()
	switch {
	case !idle:
	case w.owner != nil:
		w.owner.Schedule(w.run)
	default:
		go w.run()
	}
}

func (w *watcher) run() {
	w.mu.Lock()
	woken, rang := w.woken, w.rang
	w.woken, w.rang = false, false
	w.mu.Unlock()
	defer func() {
		w.started = true
		w.mu.Lock()
		w.busy = false
		w.scheduleAndUnlock()
	}()

	if seam.Development.Load() && w.started {
		if keeper, is := w.owner.(seam.Timekeeper); is {
			defer keeper.Time(w.describe)()
		}
	}
	if rang {
		w.resting = false
	}
	if w.live() && (woken || !w.started) {
		w.protect(w.notice)
	}
	if w.live() && w.due && !w.resting {
		w.due = false
		acted := true // even if it panics
		w.protect(func() { acted = w.act() })
		w.cause = nil
		if acted && w.once {
			w.stop()
		} else if acted && w.throttle > 0 {
			w.rest(w.throttle)
		}
	}
}

func (w *watcher) notice() {
	by := w.reaction.notes.Load().cause.Swap(nil)
	if w.started && !w.reaction.Stale(w.ctx) || !w.look() {
		return
	}
	w.due, w.cause = true, by
	if w.debounce > 0 && w.started {
		w.rest(w.debounce)
	}
}

// rest holds effects back for d from now.
func (w *watcher) rest(d time.Duration) {
	w.resting = true
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.stopped {
		return
	}
	w.alarm.Stop()
	var own *timer.Timer
	own = timer.After(d, func() {
		w.mu.Lock()
		w.rang = w.rang || w.alarm == own
		w.scheduleAndUnlock()
	})
	w.rang, w.alarm = false, own
}

func (w *watcher) runEffect(effect func(context.Context)) {
	c := &cause{Context: w.ctx, watcher: w, parent: w.cause, rounds: 1}
	for earlier := c.parent; earlier != nil; earlier = earlier.parent {
		if earlier.watcher == w {
			c.rounds += earlier.rounds
			break
		}
	}
	if c.rounds > maxRounds {
		w.stop()
		w.fail(fmt.Errorf("store: %s woke itself %d times in a row and was stopped: its effect must let the value settle",
			w.describe(), maxRounds))
		return
	}
	defer c.over.Store(true)
	effect(c)
}

func (w *watcher) live() bool {
	w.mu.Lock()
	stopped := w.stopped
	w.mu.Unlock()
	return !stopped && w.ctx.Err() == nil
}

func (w *watcher) stop() {
	w.mu.Lock()
	w.stopped = true
	w.alarm.Stop()
	release := w.release
	w.mu.Unlock()
	release()
	w.reaction.Stop()
}

func (w *watcher) protect(f func()) {
	defer func() {
		if p := recover(); p != nil {
			w.fail(caught(p, w.describe()))
		}
	}()
	f()
}

func (w *watcher) fail(err error) {
	if w.onError == nil {
		w.report(err)
		return
	}
	defer func() {
		if p := recover(); p != nil {
			w.report(err) // it may not have been dealt with
			w.report(caught(p, "the OnError function of "+w.describe()))
		}
	}()
	w.onError(err)
}

// report sends err to the page that owns the watcher, or else to the log.
func (w *watcher) report(err error) {
	if w.owner == nil {
		logFailure(err)
		return
	}
	defer func() {
		if p := recover(); p != nil {
			logFailure(err)
			logFailure(caught(p, "the error handler of a page"))
		}
	}()
	w.owner.Fail(err)
}

func (w *watcher) describe() string {
	if w.name != "" {
		return "watcher " + w.name
	}
	return "the watcher at " + w.place.String()
}

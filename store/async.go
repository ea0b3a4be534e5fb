package store

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/limiter"
	"github.com/wirelet/wirelet/internal/seam"
)

// A Status is the state of an [Async] value at one moment.
type Status[T any] struct {
	// Value is the last good answer, if HasValue. It stays through later loads
	// and failures.
	Value    T
	HasValue bool
	// Loading means that there is no answer yet for the present inputs.
	Loading bool
	// Err is the loader's error or panic for the present inputs.
	Err error
}

// An Async is a value that takes I/O to compute. It is a Readable[Status[T]],
// and safe from any goroutine.
type Async[T any] struct {
	loader        func(context.Context) (T, error)
	status        *Derived[standing[T]]
	answer        Value[*answer[T]]
	invalidations Value[uint64]

	mu sync.Mutex
	// current is the load that is running or gave the answer, while observed.
	current *load
	// replaced keeps the first and the latest of the loads that were replaced
	// since the last answer, so that their inputs stay observed meanwhile.
	replaced []*load
	job      *limiter.Job // of current, if it was queued
	waiters  []*waiter    // oldest first
	// retries counts the loads in a row that were replaced before their answer, and firstRetry is when that began.
	retries    int
	firstRetry time.Time
	// spared is a load that was replaced, and still runs so that there is an answer at all. See spares.
	spared *load
}

// An answer is the outcome of a load, with the inputs it holds for.
type answer[T any] struct {
	status    Status[T]
	inputs    []read
	since     uint64 // as in load
	behind    bool   // as in load
	spared    bool   // its load was
	forgotten atomic.Bool
}

// newAnswer finishes l.
func newAnswer[T any](l *load, status Status[T]) *answer[T] {
	return &answer[T]{status: status, inputs: l.finish(), since: l.since.Load(), behind: l.behind.Load()}
}

// outdated reports, to a computed value, whether there is no answer for the present inputs. a may be nil.
func (a *answer[T]) outdated(ctx context.Context) bool {
	return a == nil || a.behind || outdated(ctx, a.inputs)
}

func (a *answer[T]) shown() any {
	if a == nil {
		return nil
	}
	return a.status
}

// A standing is a Status in a form that == can compare.
type standing[T any] struct {
	answer  *answer[T]
	loading bool
}

func (s standing[T]) status() (status Status[T]) {
	if s.answer != nil {
		status = s.answer.status
	}
	if s.loading {
		status.Loading, status.Err = true, nil
	}
	return status
}

func (s standing[T]) shown() any { return s.status() }

// NewAsync returns a value that loader fetches on a goroutine of its own. What
// loader reads with its context are its inputs. When one changes, that context
// is cancelled, whatever loader then returns is dropped, and it runs again.
// But if invalidations keep coming faster than it loads, one load at a time is left
// to finish, so that answers keep arriving. Such a value is still Loading.
//
// The value loads only while it is observed or awaited. When its last observer
// leaves, a running load is cancelled, a good answer is kept for as long as its
// inputs hold, and a failure is forgotten, so that the next observer tries again.
//
// The answer is shared by all readers, so loader's context carries no reader's
// values or deadline. NewAsync takes [Named] and [WhileObserved].
func NewAsync[T any](loader func(context.Context) (T, error), options ...Option) *Async[T] {
	if loader == nil {
		panic("store: NewAsync needs a loader")
	}
	a := &Async[T]{loader: loader}
	s := configure[T]("NewAsync", forAsync, append(options[:len(options):len(options)], WhileObserved(a.resume)))
	s.abandoned = a.suspend
	a.invalidations.node.extra.Store(&unnamedSignal)
	if s.name != "" {
		a.answer.node.extra.Store(&extra{settings: &settings{name: "answer of " + s.name}})
		a.invalidations.node.extra.Store(&extra{settings: &settings{name: "invalidations of " + s.name, signal: true}})
	}
	// Loading is computed rather than written, so no moment shows new inputs
	// beside an old answer that claims to be theirs.
	a.status = derive(func(ctx context.Context) standing[T] {
		answer := a.answer.Get(ctx)
		return standing[T]{answer, answer.outdated(ctx)}
	}, s)
	return a
}

// Get returns the status without waiting, and subscribes the render, computed
// value or watcher that ctx belongs to. A read that subscribes nothing starts no
// load: use Await there.
func (a *Async[T]) Get(ctx context.Context) Status[T] {
	status := a.status.Get(ctx).status()
	if status.Err != nil {
		reportPanic(ctx, status.Err)
	} else if status.Loading && ctx.Value(seam.AnsweringKey{}) != nil {
		a.hurry()
	}
	return status
}

// Invalidate declares the answer, and any load under way, out of date. Call it
// after changing the data behind the value. It is a write, and joins an action.
func (a *Async[T]) Invalidate(ctx context.Context) { raise(ctx, &a.invalidations) }

var unnamedSignal = extra{settings: &settings{signal: true}}

// hurry lets the load for the present inputs skip the limiter, because a user waits for it.
func (a *Async[T]) hurry() {
	a.mu.Lock()
	l := a.current
	a.mu.Unlock()
	if l != nil {
		l.check()
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.job.Hurry()
}

// resume picks up where the last observer left off.
func (a *Async[T]) resume(context.Context) {
	a.mu.Lock()
	l, answer := a.begin(), a.answer.Peek()
	a.mu.Unlock()
	if answer == nil || answer.behind {
		go a.run(l)
		return
	}
	l.adopt(answer.inputs)
	a.hurry()
}

func (a *Async[T]) suspend() {
	a.mu.Lock()
	loads := slices.Concat(a.replaced, []*load{a.current, a.spared})
	a.job.Withdraw()
	a.current, a.replaced, a.spared, a.job, a.retries = nil, nil, nil, nil, 0
	a.mu.Unlock()
	stopAll(loads)
	a.forgetFailure()
}

func (a *Async[T]) forgetFailure() {
	if answer := a.answer.Peek(); answer != nil && answer.status.Err != nil && !answer.forgotten.Swap(true) {
		a.Invalidate(context.Background())
	}
}

// begin makes a new load the current one. The caller holds mu.
func (a *Async[T]) begin() *load {
	a.current, a.job = newLoad(context.Background(), &a.status.core, a.replace), nil
	return a.current
}

// replace starts again, because the inputs of old have moved on.
func (a *Async[T]) replace(old *load, how seam.Staleness) {
	name, reloads := old.invalidatedName()
	a.mu.Lock()
	if a.current != old {
		if how == seam.Changed {
			a.job.Hurry() // it is no longer a mere reload
			if a.spared == old && !a.wants(old, seam.Invalidated) {
				old.cancel()
			}
		}
		a.mu.Unlock()
		return
	}
	if how == seam.Invalidated && old.awaiting.Load() && (a.retries > 0 && len(a.waiters) > 0 || a.starves()) {
		a.mu.Unlock()
		return // the answer that it waits for will start it afresh
	}
	var dropped *load
	if len(a.replaced) == 2 {
		dropped, a.replaced = a.replaced[1], a.replaced[:1]
	}
	running := old.Err() == nil
	if running && a.spares(old, how) {
		a.spared = old
	} else {
		old.cancel()
		a.replaced = append(a.replaced, old)
	}
	next := a.begin()
	next.inherit(old)
	if a.retries++; !running {
		a.retries = 0
	} else if a.retries == 1 {
		a.firstRetry = time.Now()
	}
	if reloads == nil || how == seam.Changed || len(a.waiters) > 0 {
		go a.run(next)
	} else {
		a.job = reloads.Add(limiter.Queue{Name: name}, func() bool { return a.run(next) })
	}
	a.mu.Unlock()
	dropped.stop()
}

func (a *Async[T]) run(l *load) (succeeded bool) {
	var value T
	l.run(&a.invalidations, func() (err error) {
		value, err = a.loader(l)
		return err
	}, func(err error) {
		succeeded = err == nil && l.Err() == nil
		a.conclude(l, value, err)
	})
	return succeeded
}

// conclude holds no lock while it writes the answer: a write may queue behind an
// action, and those it wakes may stop observing.
func (a *Async[T]) conclude(l *load, value T, err error) {
	a.mu.Lock()
	cancelled := l.Err() != nil
	l.finish() // under mu, so that replace cannot spare a load that has ended
	a.mu.Unlock()
	// If a later load answers first, Update asks again, and l is not current.
	a.answer.Update(context.Background(), func(last *answer[T]) *answer[T] {
		a.mu.Lock()
		defer a.mu.Unlock()
		if cancelled || a.current != l && (a.spared != l || last != nil && last.since > l.since.Load()) {
			return last
		}
		status := Status[T]{Value: value, HasValue: true}
		if err != nil {
			good := standing[T]{answer: last}.status()
			status = Status[T]{Value: good.Value, HasValue: good.HasValue, Err: err}
		}
		next := newAnswer(l, status)
		next.spared = a.spared == l
		return next
	})
	a.mu.Lock()
	var over []*load
	if a.current == l {
		over, a.replaced = a.replaced, nil
	}
	if a.current == l || a.spared == l {
		over, a.spared = append(over, a.spared), nil
	}
	unobserved := a.current == nil
	a.mu.Unlock()
	stopAll(over)
	if l.check(); l.behind.Load() {
		a.replace(l, seam.Invalidated)
	}
	if unobserved {
		a.forgetFailure() // the last observer may have left just before it was written
	}
}

package store

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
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
}

// An answer is the outcome of a load, with the inputs it holds for.
type answer[T any] struct {
	status    Status[T]
	inputs    []read
	forgotten atomic.Bool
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
	if s.name != "" {
		a.answer.node.extra.Store(&extra{settings: &settings{name: "answer of " + s.name}})
		a.invalidations.node.extra.Store(&extra{settings: &settings{name: "invalidations of " + s.name}})
	}
	// Loading is computed rather than written, so no moment shows new inputs
	// beside an old answer that claims to be theirs.
	a.status = derive(func(ctx context.Context) standing[T] {
		answer := a.answer.Get(ctx)
		return standing[T]{answer, answer == nil || outdated(ctx, answer.inputs)}
	}, s)
	return a
}

// Get returns the status without waiting, and subscribes the render, computed
// value or watcher that ctx belongs to. A read that subscribes nothing starts no
// load: use Await there.
func (a *Async[T]) Get(ctx context.Context) Status[T] { return a.status.Get(ctx).status() }

// Await returns the answer for the present inputs, waiting for it if need be,
// or the error of the loader or of ctx. It suits setup, handlers and the loaders
// of other async values, and panics in a render, computed value or action.
func (a *Async[T]) Await(ctx context.Context) (T, error) {
	var status Status[T]
	settled := func(ctx context.Context) bool {
		status = a.Get(ctx)
		return !status.Loading
	}
	var err error
	if l := loadOf(ctx); l == nil {
		err = When(ctx, settled)
	} else if !settled(ctx) {
		// The answer will be a new input, and start the calling loader afresh.
		<-ctx.Done()
		err = ctx.Err()
	}
	if err == nil {
		err = status.Err
	}
	if err != nil {
		var zero T
		return zero, err
	}
	return status.Value, nil
}

// Invalidate declares the answer, and any load under way, out of date. Call it
// after changing the data behind the value. It is a write, and joins an action.
func (a *Async[T]) Invalidate(ctx context.Context) {
	a.invalidations.Update(ctx, func(n uint64) uint64 { return n + 1 })
}

// resume picks up where the last observer left off.
func (a *Async[T]) resume(context.Context) {
	a.mu.Lock()
	l, answer := a.begin(), a.answer.Peek()
	a.mu.Unlock()
	if answer == nil {
		go a.run(l)
		return
	}
	l.adopt(answer.inputs)
}

func (a *Async[T]) suspend() {
	a.mu.Lock()
	loads := a.replaced
	if a.current != nil {
		loads = append(loads, a.current)
	}
	a.current, a.replaced = nil, nil
	a.mu.Unlock()
	for _, l := range loads {
		l.stop()
	}
	a.forgetFailure()
}

func (a *Async[T]) forgetFailure() {
	if answer := a.answer.Peek(); answer != nil && answer.status.Err != nil && !answer.forgotten.Swap(true) {
		a.Invalidate(context.Background())
	}
}

// begin makes a new load the current one. The caller holds mu.
func (a *Async[T]) begin() *load {
	a.current = newLoad(&a.status.core, a.replace)
	return a.current
}

// replace starts again, because an input of old has changed.
func (a *Async[T]) replace(old *load) {
	a.mu.Lock()
	if a.current != old {
		a.mu.Unlock()
		return
	}
	var dropped *load
	if len(a.replaced) == 2 {
		dropped, a.replaced = a.replaced[1], a.replaced[:1]
	}
	a.replaced = append(a.replaced, old)
	next := a.begin()
	a.mu.Unlock()

	old.cancel()
	if dropped != nil {
		dropped.stop()
	}
	go a.run(next)
}

func (a *Async[T]) run(l *load) {
	var value T
	err := errors.New("store: the loader of an async value ended its goroutine without returning")
	defer func() {
		if p := recover(); p != nil {
			err = caught(p, a.status.core.describe())
		}
		a.conclude(l, value, err)
	}()
	a.invalidations.Get(l)
	if l.Err() == nil {
		value, err = a.loader(l)
	}
}

// conclude holds no lock while it writes the answer: a write may queue behind an
// action, and those it wakes may stop observing.
func (a *Async[T]) conclude(l *load, value T, err error) {
	inputs := l.finish()
	// If a later load answers first, Update asks again, and l is not current.
	a.answer.Update(context.Background(), func(last *answer[T]) *answer[T] {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.current != l {
			return last
		}
		status := Status[T]{Value: value, HasValue: true}
		if err != nil {
			good := standing[T]{answer: last}.status()
			status = Status[T]{Value: good.Value, HasValue: good.HasValue, Err: err}
		}
		return &answer[T]{status: status, inputs: inputs}
	})
	a.mu.Lock()
	var replaced []*load
	if a.current == l {
		replaced, a.replaced = a.replaced, nil
	}
	unobserved := a.current == nil
	a.mu.Unlock()
	for _, l := range replaced {
		l.stop()
	}
	if unobserved {
		a.forgetFailure() // the last observer may have left just before it was written
	}
}

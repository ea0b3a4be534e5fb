package store_test

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func TestAComputedValueRunsOncePerChangeForAnyNumberOfReaders(t *testing.T) {
	const changes = 300
	var v store.Value[int]
	var runs [changes + 1]atomic.Int64
	c := store.Computed(func(ctx context.Context) int {
		n := v.Get(ctx)
		runs[n].Add(1)
		runtime.Gosched()
		return n
	})
	var wg sync.WaitGroup
	for range 6 {
		wg.Go(func() {
			for seen := 0; seen < changes; {
				observe(t, func(ctx context.Context) {
					runtime.Gosched()
					if seen = c.Get(ctx); seen != v.Get(ctx) {
						t.Errorf("saw %d beside %d", seen, v.Get(ctx))
					}
				}).Stop()
			}
		})
	}
	for n := range changes {
		v.Set(t.Context(), n+1)
		runtime.Gosched()
	}
	wg.Wait()
	for n := range runs {
		if runs[n].Load() > 1 {
			t.Errorf("ran %d times for input %d", runs[n].Load(), n)
		}
	}
}

func TestWhatAnActionComputedIsNotComputedAgain(t *testing.T) {
	var v store.Value[int]
	runs := 0
	inner := store.Computed(func(ctx context.Context) int { runs++; return v.Get(ctx) + 1 })
	outer := store.Computed(func(ctx context.Context) int { runs++; return inner.Get(ctx) * 2 })
	shown := 0
	p := observe(t, func(ctx context.Context) { shown = outer.Get(ctx) })
	store.Action(t.Context(), "set", func(ctx context.Context) error {
		v.Set(ctx, 4)
		expect(t, "inside", outer.Get(ctx)+outer.Get(ctx), 20)
		return nil
	})
	p.refresh()
	expect(t, "shown and runs", []int{shown, runs}, []int{10, 4})
}

func TestAPanicReachesEveryReaderUntilAnInputChanges(t *testing.T) {
	ctx := t.Context()
	var v store.Value[int]
	runs := 0
	inner := store.Computed(func(ctx context.Context) int {
		if runs++; v.Get(ctx) == 0 {
			panic(errBoom)
		}
		return 1
	}, store.Named("ratio"))
	outer := store.Computed(inner.Get)
	var failure any
	p := observe(t, func(ctx context.Context) { failure = panicOf(func() { outer.Get(ctx) }) })
	expect(t, "wraps the panic", errors.Is(failure.(error), errBoom), true)
	expectText(t, panicOf(func() { inner.Get(ctx) }), "ratio", "boom", "computed_test.go")
	expect(t, "runs", runs, 1)
	v.Set(ctx, 1)
	p.refresh()
	expect(t, "after the change", failure, nil)
}

func TestACycleNamesItsMembersAndClearsWhenBroken(t *testing.T) {
	ctx, closed := t.Context(), store.New(false)
	var a, b, c *store.Derived[int]
	a = store.Computed(func(ctx context.Context) int {
		if closed.Get(ctx) {
			return b.Get(ctx)
		}
		return 1
	}, store.Named("a"))
	b = store.Computed(func(ctx context.Context) int { return c.Get(ctx) + 1 })
	c = store.Computed(func(ctx context.Context) int { return a.Get(ctx) + 1 }, store.Named("c"))
	var failure any
	p := observe(t, func(ctx context.Context) { failure = panicOf(func() { b.Get(ctx) }) })
	for _, entry := range []*store.Derived[int]{a, b, c} {
		closed.Set(ctx, true)
		expectText(t, panicOf(func() { entry.Get(ctx) }), "cycle", "value a reads", "value c reads", "value at computed_test.go")
		p.refresh()
		expectText(t, failure, "cycle")
		expect(t, "woken at rest", p.woken.Load(), false)
		closed.Set(ctx, false)
		p.refresh()
		expect(t, "failure", failure, nil)
		expect(t, "b", b.Get(ctx), 3)
	}
	expectText(t, panicOf(func() {
		store.Action(ctx, "close", func(ctx context.Context) error {
			closed.Set(ctx, true)
			b.Get(ctx)
			return nil
		})
	}), "cycle")
}

// meet returns a function that holds its first two callers until both are there.
func meet() func() {
	var arrived atomic.Int64
	both := make(chan struct{})
	return func() {
		if arrived.Add(1) == 2 {
			close(both)
		}
		<-both
	}
}

func TestACycleEnteredFromTwoGoroutinesDoesNotHang(t *testing.T) {
	wait := meet()
	var pair [2]*store.Derived[int]
	for i := range pair {
		pair[i] = store.Computed(func(ctx context.Context) int {
			wait()
			return pair[1-i].Get(ctx)
		})
	}
	failures := make(chan any)
	for _, c := range pair {
		go func() { failures <- panicOf(func() { c.Get(t.Context()) }) }()
	}
	expectText(t, <-failures, "cycle")
	expectText(t, <-failures, "cycle")
}

func TestValuesThatReadEachOtherAtDifferentMomentsAreNoCycle(t *testing.T) {
	wait := meet()
	var follower store.Value[int]
	var pair [2]*store.Derived[int]
	for i := range pair {
		pair[i] = store.Computed(func(ctx context.Context) int {
			if follower.Get(ctx) != i {
				return 10
			}
			wait()
			return pair[1-i].Get(ctx) + 1
		})
	}
	later := make(chan int)
	observe(t, func(ctx context.Context) {
		follower.Set(t.Context(), 1)
		go func() { later <- pair[1].Get(t.Context()) }()
		expect(t, "earlier", pair[0].Get(ctx), 11)
	})
	expect(t, "later", <-later, 11)
}

func TestAWriteInAComputedValueNamesThePlace(t *testing.T) {
	v := store.New(0, store.Named("count"))
	c := store.Computed(func(ctx context.Context) int {
		v.Set(ctx, 1)
		return 0
	}, store.Named("total"))
	expectText(t, panicOf(func() { c.Get(t.Context()) }), "write to count during computed value total", "computed_test.go")
	expect(t, "value", v.Peek(), 0)
}

func TestAnOldMomentSeesAValueThatHasSinceChangedBack(t *testing.T) {
	var v store.Value[int]
	parity := store.Computed(func(ctx context.Context) int { return v.Get(ctx) % 2 })
	outer := store.Computed(parity.Get)
	opened, resume, seen := make(chan struct{}), make(chan struct{}), make(chan int)
	observe(t, func(ctx context.Context) {
		outer.Get(ctx)
		v.Set(t.Context(), 1)
		go store.NewReaction(func() {}).Track(t.Context(), func(ctx context.Context) error {
			close(opened)
			<-resume
			seen <- outer.Get(ctx)
			return nil
		})
		<-opened
		v.Set(t.Context(), 2)
		parity.Get(t.Context())
	})
	close(resume)
	expect(t, "parity of 1", <-seen, 1)
}

func TestCachedResultsThatReadEachOtherDoNotStayObserved(t *testing.T) {
	var span context.Context
	x, y := store.New(0, store.WhileObserved(func(ctx context.Context) { span = ctx })), store.New(0)
	var a, b *store.Derived[int]
	a = store.Computed(func(ctx context.Context) int {
		if x.Get(ctx) == 0 {
			return b.Get(ctx)
		}
		return 1
	})
	b = store.Computed(func(ctx context.Context) int {
		if y.Get(ctx) == 1 {
			return a.Get(ctx)
		}
		return 2
	})
	observe(t, func(ctx context.Context) {
		a.Get(ctx)
		// This leaves b with a new result that read a, and a with its old one.
		store.Action(t.Context(), "turn round", func(ctx context.Context) error {
			x.Set(ctx, 1)
			y.Set(ctx, 1)
			b.Get(ctx)
			x.Set(ctx, 2)
			return nil
		})
	}).Stop()
	expect(t, "the span of being observed", span.Err(), context.Canceled)
}

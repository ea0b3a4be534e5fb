package store_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

// A page is an owner that runs its tasks when the test says so.
type page struct {
	mu        sync.Mutex
	tasks     []func()
	failures  []error
	untracked int
}

func newPage(ctx context.Context) (*page, context.Context) {
	p := new(page)
	return p, context.WithValue(ctx, seam.OwnerKey{}, p)
}

func (p *page) Schedule(task func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.tasks = append(p.tasks, task)
}

func (p *page) Fail(err error) { p.failures = append(p.failures, err) }
func (p *page) UntrackedRead() { p.untracked++ }

func (p *page) drain() {
	for {
		p.mu.Lock()
		tasks := p.tasks
		p.tasks = nil
		p.mu.Unlock()
		if len(tasks) == 0 {
			return
		}
		for _, task := range tasks {
			task()
		}
	}
}

// A journal records the calls of an effect.
type journal struct {
	mu    sync.Mutex
	calls []string
}

func (j *journal) effect(_ context.Context, now, before int) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.calls = append(j.calls, fmt.Sprint(before, ">", now))
}

// take returns the calls since the last take, once the bubble is at rest.
func (j *journal) take() string {
	synctest.Wait()
	j.mu.Lock()
	defer j.mu.Unlock()
	calls := j.calls
	j.calls = nil
	return fmt.Sprint(calls)
}

func inBubble(t *testing.T, f func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal)) {
	synctest.Test(t, func(t *testing.T) { f(t, t.Context(), store.New(1), new(journal)) })
}

func TestWatchGivesTheNewAndThePreviousValueUntilStopped(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		tens := func(ctx context.Context) int { return v.Get(ctx) / 10 }
		stop := store.Watch(ctx, tens, j.effect)
		short, cancel := context.WithCancel(ctx)
		store.Watch(short, tens, j.effect)
		v.Set(ctx, 2)
		expect(t, "at first, and for an equal result", j.take(), "[]")
		v.Set(ctx, 10)
		expect(t, "both", j.take(), "[0>1 0>1]")
		cancel()
		v.Set(ctx, 20)
		expect(t, "after one context ended", j.take(), "[1>2]")
		stop()
		stop()
		v.Set(ctx, 30)
		expect(t, "after stop", j.take(), "[]")
	})
}

func TestWatchOptions(t *testing.T) {
	parity := store.Equal(func(a, b int) bool { return a%2 == b%2 })
	for want, options := range map[string][]store.Option{
		"[0>1 1>3 3>4]": {store.Immediately()},
		"[1>3]":         {store.Once()},
		"[0>1]":         {store.Immediately(), store.Once()},
		"[1>4]":         {parity},
	} {
		inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
			store.Watch(ctx, v.Get, j.effect, options...)
			v.Set(ctx, 3)
			synctest.Wait()
			v.Set(ctx, 4)
			expect(t, "calls", j.take(), want)
		})
	}
}

func TestDebounceWaitsForTheValueToBeStill(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		stop := store.Watch(ctx, v.Get, j.effect, store.Debounce(time.Second))
		for n := 2; n <= 5; n++ {
			v.Set(ctx, n)
			pass(999 * time.Millisecond)
		}
		expect(t, "while it moves", j.take(), "[]")
		pass(time.Millisecond)
		expect(t, "once still", j.take(), "[1>5]")
		v.Set(ctx, 6)
		synctest.Wait()
		v.Set(ctx, 5)
		pass(time.Minute)
		expect(t, "there and back", j.take(), "[]")
		v.Set(ctx, 7)
		synctest.Wait()
		stop()
		pass(time.Minute)
		expect(t, "stopped while waiting", j.take(), "[]")
	})
}

func TestThrottleDeliversTheFirstAndTheLastChange(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		store.Watch(ctx, v.Get, j.effect, store.Throttle(time.Second))
		for n := 2; n <= 6; n++ {
			v.Set(ctx, n)
			pass(300 * time.Millisecond)
		}
		expect(t, "after 1.5 s", j.take(), "[1>2 2>5]")
		pass(time.Minute)
		v.Set(ctx, 7)
		expect(t, "the last, and a new first", j.take(), "[5>6 6>7]")
	})
}

func TestASlowEffectDelaysNoWriterAndNeverOverlaps(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		store.Watch(ctx, v.Get, func(ctx context.Context, now, before int) {
			j.effect(ctx, now, before)
			time.Sleep(time.Second)
		})
		for n := 2; n <= 5; n++ {
			v.Set(ctx, n)
			synctest.Wait()
		}
		expect(t, "during the first", j.take(), "[1>2]")
		pass(time.Minute)
		expect(t, "after it", j.take(), "[2>5]")
	})
}

func TestAWatcherCanStopItself(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		store.Watch(ctx, v.Get, func(ctx context.Context, now, before int) {
			j.effect(ctx, now, before)
			v.Set(ctx, now+1)
			if now == 2 {
				store.StopWatching(ctx)
			}
		}, store.Immediately())
		expect(t, "calls", j.take(), "[0>1 1>2]")
		expectText(t, panicOf(func() { store.StopWatching(ctx) }), "outside a watcher")
	})
}

func TestAPanicInAWatcherIsReportedAndHarmsNoOther(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		failures := make(chan error, 9)
		store.Watch(ctx, func(ctx context.Context) int {
			if v.Get(ctx) == 2 {
				panic("in the expression")
			}
			return v.Get(ctx)
		}, func(context.Context, int, int) { panic(errBoom) }, store.Named("mailer"), store.OnError(func(err error) { failures <- err }))
		store.Watch(ctx, v.Get, j.effect)
		v.Set(ctx, 2)
		expectText(t, <-failures, "mailer", "in the expression", "watch_test.go")
		for n := 3; n <= 4; n++ {
			synctest.Wait()
			v.Set(ctx, n)
			expect(t, "wraps the panic", errors.Is(<-failures, errBoom), true)
		}
		expect(t, "the other", j.take(), "[1>2 2>3 3>4]")
	})
}

func TestWatchersThatKeepWakingThemselvesAreStopped(t *testing.T) {
	for _, ring := range []int{1, 3} {
		page, ctx := newPage(t.Context())
		values := make([]store.Value[int], ring)
		for i := range values {
			through := store.Computed(values[i].Get)
			store.Watch(ctx, through.Get, func(ctx context.Context, now, _ int) {
				store.TrySet(ctx, &values[(i+1)%ring], now+1)
			})
		}
		values[0].Set(ctx, 1)
		page.drain()
		expect(t, "failures", len(page.failures), 1)
		expectText(t, page.failures[0], "watch_test.go", "100 times")
		expect(t, "value", values[0].Peek(), 1+100*ring)
	}
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], _ *journal) {
		failures := make(chan error)
		store.Watch(ctx, v.Get, func(ctx context.Context, now, _ int) { v.Set(ctx, now+1) },
			store.Immediately(), store.OnError(func(err error) { failures <- err }))
		expectText(t, <-failures, "100 times")
	})
}

func TestNeitherABusyValueNorALongChainIsALoop(t *testing.T) {
	page, ctx := newPage(t.Context())
	var busy store.Value[int]
	store.Watch(ctx, busy.Get, func(effect context.Context, now, _ int) {
		if now > 0 && now < 300 {
			busy.Set(effect, -now)
			busy.Set(ctx, now+1) // somebody else, before the watcher's next turn
		}
	})
	chain := make([]store.Value[int], 300)
	for i := range len(chain) - 1 {
		store.Watch(ctx, chain[i].Get, func(ctx context.Context, now, _ int) { chain[i+1].Set(ctx, now) })
	}
	busy.Set(ctx, 1)
	chain[0].Set(ctx, 300)
	page.drain()
	expect(t, "failures", page.failures, nil)
	expect(t, "ends", []int{busy.Peek(), chain[299].Peek()}, []int{300, 300})
}

func TestAPageRunsItsWatchersItself(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		page, ctx := newPage(ctx)
		ctx, unmount := context.WithCancel(ctx)
		store.Watch(ctx, v.Get, j.effect, store.Debounce(time.Second))
		store.Autorun(ctx, func(ctx context.Context) {
			if v.Get(ctx) > 1 {
				panic("oops")
			}
		})
		v.Set(ctx, 2)
		pass(time.Minute)
		expect(t, "failures before the page's turn", len(page.failures), 0)
		page.drain()
		pass(time.Minute)
		expect(t, "calls before the page's turn", j.take(), "[]")
		page.drain()
		expect(t, "calls", j.take(), "[1>2]")

		v.Set(ctx, 3)
		unmount()
		page.drain()
		pass(time.Minute)
		page.drain()
		expect(t, "calls after unmount", j.take(), "[]")
		expect(t, "failures", len(page.failures), 1)
	})
}

func TestAutorunRunsNowAndAfterEachChange(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		store.Autorun(ctx, func(ctx context.Context) {
			j.effect(ctx, v.Get(ctx), 0)
			if v.Get(ctx) == 3 {
				store.StopWatching(ctx)
			}
		}, store.Throttle(time.Second))
		v.Set(ctx, 2)
		expect(t, "at once", j.take(), "[0>1]")
		v.Set(ctx, 3)
		pass(time.Minute)
		v.Set(ctx, 4)
		pass(time.Minute)
		expect(t, "later", j.take(), "[0>3]")
	})
}

func TestWhenBlocksUntilTheConditionHoldsOrTheContextEnds(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], _ *journal) {
		above := func(n int) func(context.Context) bool {
			return func(ctx context.Context) bool { return v.Get(ctx) > n }
		}
		go func() {
			for n := 2; n <= 4; n++ {
				time.Sleep(time.Second)
				v.Set(ctx, n)
			}
		}()
		start := time.Now()
		expect(t, "error", store.When(ctx, above(2)), nil)
		expect(t, "waited", time.Since(start), 2*time.Second)
		short, cancel := context.WithTimeout(ctx, time.Minute)
		defer cancel()
		expect(t, "error", store.When(short, above(9)), context.DeadlineExceeded)
		observe(t, func(ctx context.Context) {
			expectText(t, panicOf(func() { store.When(ctx, above(9)) }), "must not wait")
		})
	})
}

func TestTheWatchersOfAPageRunInTheOrderTheyWereMade(t *testing.T) {
	p, ctx := newPage(t.Context())
	var a, b, late store.Value[int]
	double := store.Computed(func(ctx context.Context) int { return 2 * a.Get(ctx) })
	var order []int
	for i, expr := range []func(context.Context) int{
		double.Get, a.Get, b.Get,
		func(ctx context.Context) int { // it subscribes to a after all the others
			if late.Get(ctx) == 0 {
				return 0
			}
			return a.Get(ctx)
		},
		a.Get, double.Get,
	} {
		store.Watch(ctx, expr, func(context.Context, int, int) { order = append(order, i) })
	}
	late.Set(ctx, 1)
	p.drain()
	a.Set(ctx, 1)
	p.drain()
	expect(t, "after one write", order, []int{0, 1, 3, 4, 5})

	order = nil
	store.Action(ctx, "", func(ctx context.Context) error {
		b.Set(ctx, 2)
		a.Set(ctx, 2)
		return nil
	})
	p.drain()
	expect(t, "after an action", order, []int{0, 1, 2, 3, 4, 5})
}

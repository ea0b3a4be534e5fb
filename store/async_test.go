package store_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/store"
)

// slowDouble takes as many seconds as its input says, and ignores cancellation.
func slowDouble(input store.Readable[int], contexts chan<- context.Context) *store.Async[int] {
	return store.NewAsync(func(ctx context.Context) (int, error) {
		n := input.Get(ctx)
		contexts <- ctx
		time.Sleep(time.Duration(n) * time.Second)
		if n == 13 {
			return -1, errBoom
		}
		return 2 * n, nil
	})
}

func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestAsyncValueShowsLoadingErrorAndTheLastGoodValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, input, loads := t.Context(), store.New(1), make(chan context.Context, 9)
		a := slowDouble(input, loads)
		expect(t, "unobserved", a.Get(ctx), store.Status[int]{Loading: true})
		pass(time.Minute)
		expect(t, "loads while unobserved", len(loads), 0)

		var shown store.Status[int]
		p := observe(t, func(ctx context.Context) { shown = a.Get(ctx) })
		pass(time.Second)
		p.refresh()
		expect(t, "loaded", shown, store.Status[int]{Value: 2, HasValue: true})

		input.Set(ctx, 13)
		p.refresh()
		expect(t, "in the very moment of the write", shown, store.Status[int]{Value: 2, HasValue: true, Loading: true})
		pass(time.Minute)
		p.refresh()
		expect(t, "failed", shown, store.Status[int]{Value: 2, HasValue: true, Err: errBoom})

		input.Set(ctx, 3)
		pass(time.Minute)
		p.refresh()
		expect(t, "recovered", shown, store.Status[int]{Value: 6, HasValue: true})
		expect(t, "loads", len(loads), 3)
	})
}

func TestAsyncValueCancelsAndIgnoresTheLoadItReplaces(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, input, loads := t.Context(), store.New(10), make(chan context.Context, 9)
		a := slowDouble(input, loads)
		observe(t, func(ctx context.Context) { a.Get(ctx) })
		slow := <-loads
		input.Set(ctx, 1)
		pass(time.Second)
		expect(t, "the replaced load", slow.Err(), context.Canceled)
		expect(t, "the newer answer", a.Get(ctx).Value, 2)
		pass(time.Minute)
		expect(t, "after the older one came in", a.Get(ctx), store.Status[int]{Value: 2, HasValue: true})
	})
}

func TestAsyncValueIgnoresAnInputThatStaysEqual(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, raw, loads := t.Context(), store.New(50), make(chan context.Context, 9)
		a := slowDouble(store.Computed(func(ctx context.Context) int { return raw.Get(ctx) / 10 }), loads)
		observe(t, func(ctx context.Context) { a.Get(ctx) })
		pass(time.Second)
		raw.Set(ctx, 51)
		pass(time.Minute)
		raw.Set(ctx, 52)
		pass(time.Minute)
		expect(t, "loads", len(loads), 1)
		raw.Set(ctx, 60)
		pass(time.Minute)
		expect(t, "value", a.Get(ctx).Value, 12)
	})
}

func TestInvalidateReloadsAndSupersedesARunningLoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx := t.Context()
		var database atomic.Int64
		a := store.NewAsync(func(context.Context) (int64, error) {
			row := database.Load()
			time.Sleep(time.Second)
			return row, nil
		})
		observe(t, func(ctx context.Context) { a.Get(ctx) })
		synctest.Wait()
		for want := range int64(2) {
			database.Store(want + 1)
			a.Invalidate(ctx)
			got, err := a.Await(ctx)
			expect(t, "error", err, nil)
			expect(t, "row", got, want+1)
		}
	})
}

func TestUnobservedAsyncValueKeepsAnAnswerButNotAFailureOrALoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, input, loads := t.Context(), store.New(1), make(chan context.Context, 9)
		a := slowDouble(input, loads)
		p := observe(t, func(ctx context.Context) { a.Get(ctx) })
		first := <-loads
		p.Stop()
		expect(t, "abandoned load", first.Err(), context.Canceled)

		for range 2 {
			got, _ := a.Await(ctx)
			expect(t, "answer", got, 2)
		}
		pass(time.Minute)
		expect(t, "loads for two awaits", len(loads), 1)

		input.Set(ctx, 13)
		pass(time.Minute)
		expect(t, "loads after an unobserved change", len(loads), 1)
		for range 2 {
			_, err := a.Await(ctx)
			expect(t, "failure", err, errBoom)
		}
		expect(t, "loads after two failures", len(loads), 3)
	})
}

func TestAwaitEndsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := store.NewAsync(func(ctx context.Context) (int, error) {
			<-ctx.Done()
			return 0, ctx.Err()
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := a.Await(ctx)
		expect(t, "error", err, context.DeadlineExceeded)
	})
}

func TestALoaderCanAwaitAnother(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, input, loads := t.Context(), store.New(1), make(chan context.Context, 9)
		inner := slowDouble(input, loads)
		var names store.Map[int, string]
		outer := store.NewAsync(func(ctx context.Context) (string, error) {
			n, err := inner.Await(ctx)
			name, _ := names.Get(ctx, n)
			return name, err
		})
		observe(t, func(ctx context.Context) { outer.Get(ctx) })
		pass(time.Minute)
		names.Set(ctx, 2, "two")
		names.Set(ctx, 4, "four")
		got, _ := outer.Await(ctx)
		expect(t, "after an absent key arrived", got, "two")
		input.Set(ctx, 2)
		got, _ = outer.Await(ctx)
		expect(t, "after the inner input changed", got, "four")
		expect(t, "inner loads", len(loads), 2)
	})
}

func TestALoadersPanicAndCyclesBecomeItsError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := store.NewAsync(func(context.Context) (int, error) { panic(errBoom) }).Await(t.Context())
		expect(t, "wraps the panic", errors.Is(err, errBoom), true)
		expectText(t, err, "async_test.go")

		var a, b *store.Async[int]
		a = store.NewAsync(func(ctx context.Context) (int, error) { return b.Await(ctx) }, store.Named("hen"))
		b = store.NewAsync(func(ctx context.Context) (int, error) { return a.Await(ctx) }, store.Named("egg"))
		_, err = a.Await(t.Context())
		expectText(t, err, "cycle", "hen", "egg")
	})
}

func TestALoaderThatIsNotCancelledSawOneMoment(t *testing.T) {
	ctx := t.Context()
	var x, y store.Value[int]
	a := store.NewAsync(func(ctx context.Context) (int, error) {
		first, second := x.Get(ctx), y.Get(ctx)
		if first != second && ctx.Err() == nil {
			t.Errorf("saw %d and %d", first, second)
		}
		return first, nil
	})
	var wg sync.WaitGroup
	wg.Go(func() {
		for i := range 1000 {
			store.Action(ctx, "both", func(ctx context.Context) error {
				x.Set(ctx, i+1)
				y.Set(ctx, i+1)
				return nil
			})
		}
	})
	for range 2 {
		wg.Go(func() {
			for range 100 {
				floor := x.Peek()
				if got, err := a.Await(ctx); got < floor || err != nil {
					t.Errorf("got %d, %v when the input was already %d", got, err, floor)
				}
			}
		})
	}
	wg.Wait()
	got, _ := a.Await(ctx)
	expect(t, "last answer", got, 1000)
}

func TestWhileObservedSpansTheFirstObserverToTheLast(t *testing.T) {
	var spans []context.Context
	var v *store.Value[int]
	v = store.New(0, store.WhileObserved(func(ctx context.Context) {
		spans = append(spans, ctx)
		v.Set(ctx, len(spans))
	}))
	through := store.Computed(v.Get)
	through.Get(t.Context())
	expect(t, "starts after plain reads", len(spans), 0)

	var direct store.Value[bool]
	shown := 0
	first := observe(t, func(ctx context.Context) {
		if direct.Get(ctx) {
			shown = v.Get(ctx)
		} else {
			shown = through.Get(ctx)
		}
	})
	first.refresh()
	expect(t, "the hook's own write", shown, 1)
	direct.Set(t.Context(), true)
	first.refresh()
	second := observe(t, func(ctx context.Context) { through.Get(ctx) })
	first.Stop()
	expect(t, "starts", len(spans), 1)
	expect(t, "with an observer left", spans[0].Err(), nil)
	second.Stop()
	expect(t, "with none left", spans[0].Err(), context.Canceled)
	observe(t, func(ctx context.Context) { v.Get(ctx) })
	expect(t, "starts for a new observer", len(spans), 2)
}

func TestAReactionMayStopInTheWakeThatBringsAnAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		loads := make(chan context.Context, 9)
		a := slowDouble(store.New(13), loads)
		var once *store.Reaction
		once = store.NewReaction(func() { once.Stop() })
		once.Track(t.Context(), func(ctx context.Context) error {
			a.Get(ctx)
			return nil
		})
		pass(time.Minute)
		expect(t, "the failure is forgotten", a.Get(t.Context()), store.Status[int]{Loading: true})
		_, err := a.Await(t.Context())
		expect(t, "error and loads", []any{err, len(loads)}, []any{errBoom, 2})
	})
}

package store_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func TestAnActionCommitsAllOrNothing(t *testing.T) {
	ctx := t.Context()
	var a, b store.Value[int]
	p := observe(t, func(ctx context.Context) { a.Get(ctx); b.Get(ctx) })
	both := func(then func() error) error {
		return store.Action(ctx, "both", func(ctx context.Context) error {
			a.Set(ctx, 1)
			b.Set(ctx, a.Get(ctx)+1)
			expect(t, "Peek inside", a.Peek(), 0)
			return then()
		})
	}
	expect(t, "error", both(func() error { return errBoom }), errBoom)
	expect(t, "panic", panicOf(func() { both(func() error { panic("oops") }) }), "oops")
	expect(t, "after failures", []int{a.Peek(), b.Peek(), int(p.wakes.Load())}, []int{0, 0, 0})
	both(func() error { return nil })
	expect(t, "after success", []int{a.Peek(), b.Peek(), int(p.wakes.Load())}, []int{1, 2, 1})
}

func TestAnInnerActionFailsAloneAndCommitsWithTheOuter(t *testing.T) {
	var v store.Value[string]
	add := func(ctx context.Context, s string, then func() error) error {
		return store.Action(ctx, s, func(ctx context.Context) error {
			v.Set(ctx, v.Get(ctx)+s)
			return then()
		})
	}
	store.Action(t.Context(), "outer", func(ctx context.Context) error {
		add(ctx, "a", func() error { return nil })
		expect(t, "inner error", add(ctx, "b", func() error { return errBoom }), errBoom)
		panicOf(func() { add(ctx, "c", func() error { panic("oops") }) })
		add(ctx, "d", func() error { return nil })
		expect(t, "committed early", v.Peek(), "")
		return nil
	})
	expect(t, "value", v.Peek(), "ad")
}

func TestTransfersKeepTheTotalAndLoseNoUpdate(t *testing.T) {
	const accounts, movers, moves = 6, 8, 300
	ctx := t.Context()
	var balances [accounts]store.Value[int]
	var want [accounts]atomic.Int64
	sum := func(ctx context.Context) (total int) {
		for i := range balances {
			total += balances[i].Get(ctx)
			runtime.Gosched()
		}
		return total
	}
	total := store.Computed(sum)
	check := func(who string, got int) {
		if got != 0 {
			t.Errorf("%s saw a total of %d", who, got)
		}
	}

	var done atomic.Bool
	var readers, writers sync.WaitGroup
	p := observe(t, func(ctx context.Context) { check("a render", sum(ctx)+total.Get(ctx)) })
	for _, read := range []func(){p.run, func() { check("a plain read", total.Get(ctx)) }} {
		readers.Go(func() {
			for !done.Load() {
				read()
				runtime.Gosched()
			}
		})
	}
	for seed := range uint64(movers) {
		writers.Go(func() {
			rng := rand.New(rand.NewPCG(seed, 0))
			for range moves {
				from, to, amount := rng.IntN(accounts), rng.IntN(accounts), rng.IntN(100)
				store.Action(ctx, "transfer", func(ctx context.Context) error {
					balances[from].Set(ctx, balances[from].Get(ctx)-amount)
					runtime.Gosched()
					balances[to].Update(ctx, func(n int) int { return n + amount })
					if amount < 10 {
						check("an action", total.Get(ctx))
					}
					return nil
				})
				want[from].Add(int64(-amount))
				want[to].Add(int64(amount))
			}
		})
	}
	writers.Wait()
	done.Store(true)
	readers.Wait()
	for i := range balances {
		expect(t, "balance", int64(balances[i].Peek()), want[i].Load())
	}
}

func TestAnActionRunsAgainWhenWhatItReadThroughAComputedValueChanges(t *testing.T) {
	var price, paid store.Value[int]
	due := store.Computed(func(ctx context.Context) int { return price.Get(ctx) * 2 })
	observe(t, func(ctx context.Context) { due.Get(ctx) })
	store.Action(t.Context(), "pay", func(ctx context.Context) error {
		paid.Set(ctx, due.Get(ctx)+1)
		price.Set(t.Context(), 5)
		return nil
	})
	expect(t, "paid", paid.Peek(), 11)
}

func TestASlowActionFinishesAgainstAFastWriterAndDelaysNoReader(t *testing.T) {
	ctx := t.Context()
	var hot, copied, unrelated store.Value[int]
	var done atomic.Bool
	var wg sync.WaitGroup
	writes := 0
	wg.Go(func() {
		for ; !done.Load(); writes++ {
			hot.Update(ctx, func(n int) int { return n + 1 })
			runtime.Gosched()
		}
	})
	tries := 0
	store.Action(ctx, "slow", func(ctx context.Context) error {
		tries++
		seen := hot.Get(ctx)
		for tries < 3 && hot.Peek() == seen {
			runtime.Gosched() // until it has lost
		}
		var others sync.WaitGroup
		others.Go(func() { observe(t, func(ctx context.Context) { hot.Get(ctx) }) })
		others.Go(func() { unrelated.Set(t.Context(), tries) })
		others.Wait()
		copied.Set(ctx, seen+1)
		return nil
	})
	done.Store(true)
	wg.Wait()
	expect(t, "tries", tries, 3)
	expect(t, "the fast writer's updates", hot.Peek(), writes)
}

func TestGoroutinesCanShareAnAction(t *testing.T) {
	var v store.Value[int]
	var m store.Map[int, int]
	store.Action(t.Context(), "together", func(ctx context.Context) error {
		var wg sync.WaitGroup
		for i := range 4 {
			wg.Go(func() {
				for j := range 50 {
					v.Update(ctx, func(n int) int { return n + 1 })
					m.Set(ctx, i*50+j, j)
				}
			})
		}
		wg.Wait()
		return nil
	})
	expect(t, "totals", []int{v.Peek(), m.Len(t.Context())}, []int{200, 200})
}

func TestAWriteThatRacesTheEndOfItsActionIsNotLost(t *testing.T) {
	var wg sync.WaitGroup
	var values [300]store.Value[int]
	for i := range values {
		store.Action(t.Context(), "start", func(ctx context.Context) error {
			wg.Go(func() {
				values[i].Update(ctx, func(n int) int {
					runtime.Gosched()
					return n + 1
				})
			})
			if i%2 == 0 {
				runtime.Gosched()
			}
			return nil
		})
	}
	wg.Wait()
	for i := range values {
		expect(t, "value", values[i].Peek(), 1)
	}
}

package store_test

import (
	"context"
	"sync"
	"testing"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

func TestAReactionWakesOnceUntilItLooksAgain(t *testing.T) {
	ctx := t.Context()
	var v store.Value[int]
	big := store.Computed(func(ctx context.Context) bool { return v.Get(ctx) > 9 })
	p := observe(t, func(ctx context.Context) { big.Get(ctx) })
	v.Set(ctx, 1)
	v.Set(ctx, 2)
	expect(t, "wakes", p.wakes.Load(), 1)
	expect(t, "stale", p.Stale(ctx), false)
	v.Set(ctx, 10)
	expect(t, "stale", p.Stale(ctx), true)
	v.Set(ctx, 11)
	expect(t, "still stale", p.Stale(ctx), true)
	expect(t, "wakes", p.wakes.Load(), 2)
}

func TestTrackSeesOneMomentAndWakesForWhatItMissed(t *testing.T) {
	var a, b store.Value[int]
	sum := store.Computed(func(ctx context.Context) int { return a.Get(ctx) + b.Get(ctx) })
	p := observe(t, func(ctx context.Context) {
		a.Get(ctx)
		for i := range 2000 { // more than the clock tells apart in one tick
			a.Set(t.Context(), i)
			b.Set(t.Context(), i)
		}
		expect(t, "outside", sum.Get(t.Context()), 3998)
		expect(t, "inside", []int{a.Get(ctx), b.Get(store.Untracked(ctx)), sum.Get(ctx)}, []int{0, 0, 0})
	})
	expect(t, "wakes", p.wakes.Load(), 1)
	expect(t, "stale", p.Stale(t.Context()), true)
}

func TestTrackReplacesSubscriptionsEvenWhenItFails(t *testing.T) {
	ctx := t.Context()
	var a, b, c store.Value[int]
	p := observe(t, func(ctx context.Context) { a.Get(ctx) })
	expect(t, "error", p.Track(ctx, func(ctx context.Context) error { b.Get(ctx); return errBoom }), errBoom)
	a.Set(ctx, 1)
	expect(t, "panic", panicOf(func() {
		p.Track(ctx, func(ctx context.Context) error { c.Get(ctx); panic("oops") })
	}), "oops")
	b.Set(ctx, 1)
	expect(t, "wakes by former sources", p.wakes.Load(), 0)
	c.Set(ctx, 1)
	expect(t, "wakes", p.wakes.Load(), 1)
}

func TestUntrackedReadsSubscribeNothingAndMayNotWrite(t *testing.T) {
	var v store.Value[int]
	var m store.Map[int, int]
	c := store.Computed(v.Get)
	p := observe(t, func(ctx context.Context) {
		ctx = store.Untracked(ctx)
		v.Get(ctx)
		c.Get(ctx)
		m.All(ctx)
		for _, write := range []func(){
			func() { v.Set(ctx, 0) },
			func() { m.Delete(ctx, 0) },
			func() { store.Action(ctx, "", func(context.Context) error { return nil }) },
		} {
			expectText(t, panicOf(write), "write during a render", "reaction_test.go")
		}
	})
	expect(t, "observing", p.Observing(), false)
}

func TestAStoppedReactionStaysStopped(t *testing.T) {
	var v store.Value[int]
	p := observe(t, func(ctx context.Context) { v.Get(ctx) })
	expect(t, "observing", p.Observing(), true)
	p.Track(t.Context(), func(ctx context.Context) error {
		p.Stop()
		v.Get(ctx)
		return nil
	})
	v.Set(t.Context(), 1)
	expect(t, "observing, woken, stale", []bool{p.Observing(), p.woken.Load(), p.Stale(t.Context())}, make([]bool, 3))
}

func TestTheContextOfAFinishedRunIsHarmless(t *testing.T) {
	var kept []context.Context
	keep := func(ctx context.Context) int {
		kept = append(kept, ctx, store.Untracked(ctx), context.WithoutCancel(ctx))
		return 0
	}
	p := observe(t, func(ctx context.Context) { keep(ctx) })
	store.Computed(keep).Get(t.Context())
	store.Action(t.Context(), "failed", func(ctx context.Context) error { keep(ctx); return errBoom })
	for _, old := range kept {
		var v, other store.Value[int]
		p.Track(old, func(ctx context.Context) error {
			other.Get(ctx)
			v.Set(old, 1)
			expect(t, "read", v.Get(old), 1)
			return nil
		})
		v.Set(old, 2)
		expect(t, "woken", p.woken.Load(), false)
		other.Set(old, 1)
		expect(t, "woken through a Track on it", p.woken.Swap(false), true)
	}
}

func TestGoroutinesMayReadWhileTheirRunEnds(t *testing.T) {
	var v store.Value[int]
	c := store.Computed(v.Get)
	var wg sync.WaitGroup
	for i := range 200 {
		observe(t, func(ctx context.Context) {
			wg.Go(func() {
				if got := c.Get(ctx); got < i || v.Get(ctx) < got {
					t.Errorf("read %d in round %d", got, i)
				}
			})
			v.Set(t.Context(), i+1)
		}).Stop()
	}
	wg.Wait()
}

// cutOff is a context like those of component.
type cutOff struct{ context.Context }

func (c cutOff) Value(key any) any {
	if key == (seam.ScopeKey{}) {
		return nil
	}
	return c.Context.Value(key)
}

func TestAContextCanCutItselfOffFromARun(t *testing.T) {
	var v store.Value[int]
	p := observe(t, func(ctx context.Context) { v.Set(cutOff{ctx}, v.Get(cutOff{ctx})+1) })
	expect(t, "value", v.Peek(), 1)
	expect(t, "observing", p.Observing(), false)
}

func TestOnlyAccidentallyUntrackedReadsAreReported(t *testing.T) {
	defer seam.Development.Store(seam.Development.Swap(true))
	page, ctx := newPage(t.Context())
	var v store.Value[int]
	var m store.Map[int, int]
	v.Get(store.Untracked(ctx))
	v.Update(ctx, func(n int) int { return n + 1 })
	store.Action(ctx, "", func(ctx context.Context) error { v.Get(ctx); return nil })
	store.Watch(ctx, v.Get, func(ctx context.Context, _, _ int) { v.Get(ctx) }, store.Immediately())()
	expect(t, "deliberate", page.untracked, 0)
	v.Get(ctx)
	store.Computed(v.Get).Get(ctx)
	m.Get(ctx, 1)
	m.All(ctx)
	expect(t, "accidental", page.untracked, 4)
}

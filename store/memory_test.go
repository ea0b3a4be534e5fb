package store_test

import (
	"context"
	"runtime"
	"testing"
	"time"
	"unsafe"
	"weak"

	"github.com/wirelet/wirelet/store"
)

type payload [64]byte

// expectCollected collects garbage until what p points to has gone. Cleanups run
// in the background, so that can take several rounds.
func expectCollected[T any](t *testing.T, what string, p weak.Pointer[T]) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); p.Value() != nil; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatalf("%s is still reachable", what)
		}
	}
}

func TestUnobservedComputedValuesAreCollected(t *testing.T) {
	var v store.Value[int]
	defer runtime.KeepAlive(&v)
	read := store.Computed(v.Get)
	read.Get(t.Context())
	expectCollected(t, "a value that was only read", weak.Make(read))

	inner := store.Computed(v.Get)
	outer := store.Computed(inner.Get)
	r := store.NewReaction(func() {})
	defer runtime.KeepAlive(r)
	r.Track(t.Context(), func(ctx context.Context) error { outer.Get(ctx); return nil })
	r.Track(t.Context(), func(ctx context.Context) error { v.Get(ctx); return nil })
	expectCollected(t, "a value that is no longer observed", weak.Make(inner))
}

func TestStoppedWatchersAreCollected(t *testing.T) {
	var v store.Value[int]
	defer runtime.KeepAlive(&v)
	watch := func(ctx context.Context, options ...store.Option) (weak.Pointer[payload], func()) {
		captured := new(payload)
		stop := store.Watch(ctx, v.Get, func(context.Context, int, int) { captured[0]++ }, options...)
		return weak.Make(captured), stop
	}
	p, stop := watch(t.Context(), store.Immediately(), store.Throttle(time.Hour))
	// The runtime drops a stopped timer from either end of its heap, so this one goes in the middle.
	for i := range 100 {
		defer time.AfterFunc(time.Duration(10+i)*time.Minute, func() {}).Stop()
	}
	stop()
	expectCollected(t, "a stopped watcher", p)

	ctx, cancel := context.WithCancel(t.Context())
	p, _ = watch(ctx)
	cancel()
	expectCollected(t, "a watcher whose context ended", p)
}

func TestAnOldVersionLivesOnlyWhileAReaderCanSeeIt(t *testing.T) {
	var v store.Value[*payload]
	defer runtime.KeepAlive(&v)
	replace := func() weak.Pointer[payload] {
		p := new(payload)
		v.Set(t.Context(), p)
		return weak.Make(p)
	}
	first := replace()
	observe(t, func(ctx context.Context) {
		unseen := replace()
		seenBriefly := replace()
		observe(t, func(ctx context.Context) {
			replace()
			runtime.GC()
			expect(t, "the inner reader's version", weak.Make(v.Get(ctx)), seenBriefly)
		})
		expectCollected(t, "a version between readers", unseen)
		expectCollected(t, "the version of a reader that finished", seenBriefly)
		expect(t, "the outer reader's version", weak.Make(v.Get(ctx)), first)
	})
	expectCollected(t, "the first version", first)
}

func TestAnOldResultIsCollected(t *testing.T) {
	var v store.Value[byte]
	c := store.Computed(func(ctx context.Context) *payload { return &payload{v.Get(ctx)} })
	defer runtime.KeepAlive(c)
	var old weak.Pointer[payload]
	observe(t, func(ctx context.Context) {
		old = weak.Make(c.Get(ctx))
		v.Set(t.Context(), 1)
		c.Get(t.Context())
	})
	expectCollected(t, "the old result", old)
}

func TestAMapForgetsAbsentKeys(t *testing.T) {
	var m store.Map[*payload, int]
	defer runtime.KeepAlive(&m)
	for what, use := range map[string]func(*payload){
		"a key that was subscribed to": func(k *payload) {
			r := store.NewReaction(func() {})
			r.Track(t.Context(), func(ctx context.Context) error { m.Get(ctx, k); return nil })
			r.Stop()
		},
		"a key that a computed value read": func(k *payload) {
			store.Computed(func(ctx context.Context) bool { return m.Has(ctx, k) }).Get(t.Context())
		},
		"a deleted key": func(k *payload) {
			m.Set(t.Context(), k, 1)
			m.Delete(t.Context(), k)
		},
		"a key of a failed action": func(k *payload) {
			store.Action(t.Context(), "", func(ctx context.Context) error { m.Set(ctx, k, 1); return errBoom })
		},
	} {
		k := new(payload)
		use(k)
		expectCollected(t, what, weak.Make(k))
	}
}

func TestStepsBeyondTheLimitAreCollected(t *testing.T) {
	first := new(payload)
	v, p := store.New(first), weak.Make(first)
	defer runtime.KeepAlive(store.NewHistory(3, v))
	for range 4 {
		v.Set(t.Context(), new(payload))
	}
	expectCollected(t, "the oldest step", p)
}

func TestATrackedReadInASteadyGraphAllocatesNothing(t *testing.T) {
	v, l := store.New("text"), store.NewList([]int{1, 2})
	var m store.Map[string, string]
	m.Set(t.Context(), "a", "b")
	c := store.Computed(func(ctx context.Context) []string { return []string{v.Get(ctx)} })
	observe(t, func(ctx context.Context) {
		expect(t, "allocations", testing.AllocsPerRun(100, func() {
			v.Get(ctx)
			l.Get(ctx)
			l.Len(ctx)
			m.Get(ctx, "a")
			m.Has(ctx, "absent")
			c.Get(ctx)
		}), 0)
	})
}

func TestAValueAndAReactionStaySmall(t *testing.T) {
	if size := unsafe.Sizeof(store.Value[string]{}) + unsafe.Sizeof(store.Reaction{}); size > 96 {
		t.Errorf("together they take %d bytes, and every row of a table has both", size)
	}
}

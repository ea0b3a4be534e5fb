package store_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func contents[K comparable, V any](ctx context.Context, m *store.Map[K, V]) string {
	var pairs []string
	for k, v := range m.All(ctx) {
		pairs = append(pairs, fmt.Sprint(k, "=", v))
	}
	return fmt.Sprint(m.Len(ctx), pairs)
}

func TestAMapWakesOnlyWhoAskedForWhatChanged(t *testing.T) {
	ctx := t.Context()
	var m store.Map[string, int]
	probes := map[string]*probe{
		"get":  observe(t, func(ctx context.Context) { m.Get(ctx, "a") }),
		"has":  observe(t, func(ctx context.Context) { m.Has(ctx, "a") }),
		"len":  observe(t, func(ctx context.Context) { m.Len(ctx) }),
		"keys": observe(t, func(ctx context.Context) { m.Keys(ctx) }),
		"all":  observe(t, func(ctx context.Context) { m.All(ctx) }),
	}
	woken := func() string {
		var names []string
		for _, name := range slices.Sorted(maps.Keys(probes)) {
			if probes[name].woken.Load() {
				names = append(names, name)
			}
			probes[name].refresh()
		}
		return strings.Join(names, " ")
	}
	m.Set(ctx, "b", 1)
	expect(t, "another key added", woken(), "all keys len")
	m.Set(ctx, "a", 0)
	expect(t, "added with the zero value", woken(), "all get has keys len")
	m.Set(ctx, "a", 1)
	expect(t, "changed", woken(), "all get")
	m.Set(ctx, "a", 1)
	m.Delete(ctx, "z")
	expect(t, "unchanged", woken(), "")
	store.Action(ctx, "rename", func(ctx context.Context) error {
		m.Delete(ctx, "b")
		m.Set(ctx, "B", 1)
		expect(t, "inside", contents(ctx, &m), "2 [a=1 B=1]")
		return nil
	})
	expect(t, "another key renamed", woken(), "all keys")
	m.Clear(ctx)
	expect(t, "cleared", woken(), "all get has keys len")
	expect(t, "contents", contents(ctx, &m), "0 []")
}

func TestAMapShowsOneMomentThroughGarbageCollections(t *testing.T) {
	var m store.Map[string, int]
	m.Set(t.Context(), "old", 1)
	observe(t, func(ctx context.Context) {
		m.Delete(t.Context(), "old")
		m.Set(t.Context(), "new", 2)
		runtime.GC()
		expect(t, "inside", contents(ctx, &m), "1 [old=1]")
		expect(t, "has the new key", m.Has(ctx, "new"), false)
	})
	runtime.GC()
	expect(t, "outside", contents(t.Context(), &m), "1 [new=2]")
}

func TestReadersOfAnAbsentKeyOutliveGarbageCollections(t *testing.T) {
	ctx := t.Context()
	var m store.Map[string, int]
	runs, heard := 0, make(chan bool)
	cached := store.Computed(func(ctx context.Context) bool { runs++; return m.Has(ctx, "a") })
	cached.Get(ctx)
	store.Watch(context.Background(), func(ctx context.Context) bool { return m.Has(ctx, "b") },
		func(_ context.Context, now, _ bool) { heard <- now }, store.Once())
	runtime.GC()
	runtime.GC()
	cached.Get(ctx)
	expect(t, "runs", runs, 1)
	m.Set(ctx, "a", 1)
	m.Set(ctx, "b", 1)
	expect(t, "seen", []bool{cached.Get(ctx), <-heard}, []bool{true, true})
}

func TestConcurrentMapWritesKeepItsPartsInStep(t *testing.T) {
	ctx := t.Context()
	var m store.Map[int, int]
	var wg sync.WaitGroup
	for i := range 4 {
		wg.Go(func() {
			for j := range 150 {
				m.Update(ctx, -1, func(n int, _ bool) int { return n + 1 })
				m.Set(ctx, (i+j)%8, j)
				m.Delete(ctx, j%8)
				observe(t, func(ctx context.Context) {
					if keys := slices.Collect(m.Keys(ctx)); len(keys) != m.Len(ctx) {
						t.Errorf("keys %v with a length of %d", keys, m.Len(ctx))
					}
				}).Stop()
			}
		})
	}
	wg.Wait()
	count, _ := m.Peek(-1)
	expect(t, "updates", count, 600)
}

func TestAMapsOptionsApplyToItsValues(t *testing.T) {
	ctx := t.Context()
	m := store.NewMap[int, string](store.Guard(trimmed), store.Equal(strings.EqualFold))
	m.Set(ctx, 1, " a ")
	m.Set(ctx, 1, "A")
	expect(t, "rejection", store.Action(ctx, "", func(ctx context.Context) error { m.Set(ctx, 2, " "); return nil }), errBlank)
	expect(t, "contents", contents(ctx, m), "1 [1=a]")
}

func TestAnImpossibleKeyPanicsAndLeavesTheMapWorking(t *testing.T) {
	ctx := t.Context()
	var m store.Map[any, int]
	expectText(t, panicOf(func() { m.Set(ctx, math.NaN(), 1) }), "not equal to itself")
	expectText(t, panicOf(func() { m.Set(ctx, []int{}, 1) }), "uncomparable")
	m.Set(ctx, "a", 1)
	expect(t, "contents", contents(ctx, &m), "1 [a=1]")
}

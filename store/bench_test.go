package store_test

import (
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func increment(n int) int { return n + 1 }

// render returns a function that does what a page does with a woken component.
func render(b *testing.B, body func(context.Context)) func() {
	ctx, woken := context.Background(), false
	r := store.NewReaction(func() { woken = true })
	b.Cleanup(r.Stop)
	tracked := func(ctx context.Context) error {
		body(ctx)
		return nil
	}
	r.Track(ctx, tracked)
	return func() {
		if woken {
			if woken = false; r.Stale(ctx) {
				r.Track(ctx, tracked)
			}
		}
	}
}

// cycle measures a write to v and the renders of one reaction for each of ends.
func cycle(b *testing.B, v *store.Value[int], ends ...store.Readable[int]) {
	var renders []func()
	for _, end := range ends {
		renders = append(renders, render(b, func(ctx context.Context) { end.Get(ctx) }))
	}
	b.ReportAllocs()
	for b.Loop() {
		v.Update(context.Background(), increment)
		for _, render := range renders {
			render()
		}
	}
}

func sumOf(inputs ...store.Readable[int]) store.Readable[int] {
	return store.Computed(func(ctx context.Context) (sum int) {
		for _, input := range inputs {
			sum += input.Get(ctx)
		}
		return sum
	})
}

func BenchmarkTrackedRead(b *testing.B) {
	v := store.New(1)
	for name, r := range map[string]store.Readable[int]{"value": v, "computed": sumOf(v)} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			render(b, func(ctx context.Context) {
				for b.Loop() {
					r.Get(ctx)
				}
			})
		})
	}
}

func BenchmarkUpdateAndRender(b *testing.B) {
	v := store.New(0)
	cycle(b, v, v)
}

// With -cpu 1,2, the time per write halves if the writers leave each other alone.
func BenchmarkUnrelatedWrites(b *testing.B) {
	b.ReportAllocs()
	b.RunParallel(func(pb *testing.PB) {
		own := new(struct {
			_ [128]byte // a cache line to itself
			v store.Value[int]
			_ [128]byte
		})
		for pb.Next() {
			own.v.Update(context.Background(), increment)
		}
	})
}

func BenchmarkDeepChain(b *testing.B) {
	v := store.New(0)
	var end store.Readable[int] = v
	for range 100 {
		end = sumOf(end)
	}
	cycle(b, v, end)
}

func BenchmarkWideFan(b *testing.B) {
	v := store.New(0)
	var ends []store.Readable[int]
	for range 1000 {
		ends = append(ends, sumOf(v))
	}
	cycle(b, v, ends...)
}

func BenchmarkDiamonds(b *testing.B) {
	v := store.New(0)
	var end store.Readable[int] = v
	for range 10 {
		end = sumOf(sumOf(end), sumOf(end))
	}
	cycle(b, v, end)
}

func BenchmarkThousandLayers(b *testing.B) {
	v := store.New(0)
	layer := []store.Readable[int]{v, store.New(1), store.New(2), store.New(3)}
	for range 1000 {
		layer = []store.Readable[int]{sumOf(layer[1]), sumOf(layer[0], layer[2]), sumOf(layer[1], layer[3]), sumOf(layer[2])}
	}
	cycle(b, v, layer...)
}

func BenchmarkFanOut(b *testing.B) {
	for _, n := range []int{2000, 20000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			v := store.New(0)
			ends := make([]store.Readable[int], n)
			for i := range ends {
				ends[i] = v
			}
			cycle(b, v, ends...)
		})
	}
}

func BenchmarkSubscribeAndStop(b *testing.B) {
	for _, n := range []int{1, 100000} {
		b.Run(fmt.Sprint("among ", n), func(b *testing.B) {
			v := store.New(0)
			read := func(ctx context.Context) error { v.Get(ctx); return nil }
			reactions := make([]*store.Reaction, n)
			subscribe := func(i int) {
				reactions[i] = store.NewReaction(func() {})
				reactions[i].Track(context.Background(), read)
			}
			for i := range n {
				subscribe(i)
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i = (i + 1) % n {
				reactions[i].Stop()
				subscribe(i)
			}
		})
	}
}

func BenchmarkRowMemory(b *testing.B) {
	const rows = 10000
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for b.Loop() {
		values := make([]*store.Value[string], rows)
		before := live()
		for i := range values {
			values[i] = store.New("label")
			store.NewReaction(func() {}).Track(context.Background(), func(ctx context.Context) error {
				values[i].Get(ctx)
				return nil
			})
		}
		b.ReportMetric((live()-before)/rows, "B/row")
		runtime.KeepAlive(values)
	}
}

func BenchmarkAction(b *testing.B) {
	var from, to store.Value[int]
	b.ReportAllocs()
	for b.Loop() {
		store.Action(context.Background(), "transfer", func(ctx context.Context) error {
			from.Set(ctx, from.Get(ctx)-1)
			to.Update(ctx, increment)
			return nil
		})
	}
}

func BenchmarkListAppend(b *testing.B) {
	var l store.List[byte]
	b.ReportAllocs()
	for b.Loop() {
		l.Append(context.Background(), 1)
	}
}

func BenchmarkMap(b *testing.B) {
	const keys = 10000
	ctx := context.Background()
	var m store.Map[int, int]
	for k := range keys {
		m.Set(ctx, k, 0)
	}
	b.Run("change", func(b *testing.B) {
		b.ReportAllocs()
		for i := 1; b.Loop(); i++ {
			m.Set(ctx, i%keys, i)
		}
	})
	b.Run("add and delete", func(b *testing.B) {
		b.ReportAllocs()
		for i := keys; b.Loop(); i++ {
			m.Set(ctx, i, i)
			m.Delete(ctx, i)
		}
	})
}

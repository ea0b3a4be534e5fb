package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/store"
)

// A formula picks its inputs by the value of another, and has few possible
// results, so that dependencies change and equal results are common.
type formula struct {
	selector  int
	even, odd []int
	modulus   int
}

func (f formula) eval(get func(int) int) int {
	inputs := f.even
	if get(f.selector)%2 == 1 {
		inputs = f.odd
	}
	sum := 0
	for _, i := range inputs {
		sum += get(i)
	}
	return sum % f.modulus
}

// A randomGraph numbers its values first and its computed values after them.
type randomGraph struct {
	values   []*store.Value[int]
	nodes    []store.Readable[int]
	formulas map[int]formula
	runs     []atomic.Int64
}

func newRandomGraph(rng *rand.Rand, values, computed int) *randomGraph {
	g := &randomGraph{formulas: map[int]formula{}, runs: make([]atomic.Int64, values+computed)}
	for range values {
		v := store.New(0)
		g.values, g.nodes = append(g.values, v), append(g.nodes, v)
	}
	for id := values; id < values+computed; id++ {
		some := func() (ids []int) {
			for range 1 + rng.IntN(3) {
				ids = append(ids, rng.IntN(id))
			}
			return ids
		}
		f := formula{rng.IntN(id), some(), some(), 2 + rng.IntN(5)}
		g.formulas[id] = f
		g.nodes = append(g.nodes, store.Computed(func(ctx context.Context) int {
			g.runs[id].Add(1)
			return f.eval(func(i int) int { return g.nodes[i].Get(ctx) })
		}))
	}
	return g
}

// plain recomputes every node from the given values.
func (g *randomGraph) plain(values []int) []int {
	all := slices.Clone(values)
	for id := len(values); id < len(g.nodes); id++ {
		all = append(all, g.formulas[id].eval(func(i int) int { return all[i] }))
	}
	return all
}

// A model is the textbook lazy cache, which says exactly how often each
// computed value should have run.
type model struct {
	g       *randomGraph
	value   []int
	version []int
	reads   [][][2]int
	runs    []int64
}

func (m *model) get(id int) int {
	f, computed := m.g.formulas[id]
	if !computed {
		return m.value[id]
	}
	if m.runs[id] > 0 && !m.moved(m.reads[id]) {
		return m.value[id]
	}
	m.runs[id]++
	m.reads[id] = nil
	next := f.eval(func(i int) int {
		v := m.get(i)
		m.reads[id] = append(m.reads[id], [2]int{i, m.version[i]})
		return v
	})
	m.set(id, next)
	return next
}

func (m *model) moved(reads [][2]int) bool {
	return slices.ContainsFunc(reads, func(r [2]int) bool {
		m.get(r[0])
		return m.version[r[0]] != r[1]
	})
}

func (m *model) set(id, v int) {
	if m.value[id] != v {
		m.value[id] = v
		m.version[id]++
	}
}

func TestRandomGraphsRunExactlyAsOftenAsALazyCache(t *testing.T) {
	for seed := range uint64(60) {
		rng, ctx := rand.New(rand.NewPCG(seed, 1)), t.Context()
		const values, size = 5, 25
		g := newRandomGraph(rng, values, size-values)
		m := &model{g, make([]int, size), make([]int, size), make([][][2]int, size), make([]int64, size)}
		observers, seen := map[int]*probe{}, map[int]int{}
		for step := range 150 {
			at := fmt.Sprintf("seed %d, step %d", seed, step)
			id := rng.IntN(size)
			switch rng.IntN(6) {
			case 0, 1:
				v := rng.IntN(4)
				g.values[id%values].Set(ctx, v)
				m.set(id%values, v)
			case 2:
				next, fail := slices.Clone(m.value[:values]), rng.IntN(3) == 0
				err := store.Action(ctx, "shuffle", func(ctx context.Context) error {
					for range 4 {
						i := rng.IntN(values)
						next[i] = rng.IntN(4)
						g.values[i].Set(ctx, next[i])
					}
					if fail {
						return errBoom
					}
					return nil
				})
				expect(t, at+": failed", errors.Is(err, errBoom), fail)
				for i := 0; i < values && !fail; i++ {
					m.set(i, next[i])
				}
			case 3:
				expect(t, at, g.nodes[id].Get(ctx), m.get(id))
				expect(t, at, m.get(id), g.plain(m.value[:values])[id])
			case 4:
				if p := observers[id]; p != nil {
					p.Stop()
					delete(observers, id)
					break
				}
				observers[id] = observe(t, func(ctx context.Context) { expect(t, at, g.nodes[id].Get(ctx), m.get(id)) })
				seen[id] = m.version[id]
			case 5:
				for id := range size {
					if p := observers[id]; p != nil {
						m.get(id)
						expect(t, at+": ran", p.refresh(), seen[id] != m.version[id])
						seen[id] = m.version[id]
					}
				}
			}
			for id := range size {
				expect(t, at+": runs", g.runs[id].Load(), m.runs[id])
			}
		}
	}
}

func TestRandomActionsSeeTheirOwnWritesThroughComputedValues(t *testing.T) {
	for seed := range uint64(30) {
		rng, ctx := rand.New(rand.NewPCG(seed, 2)), t.Context()
		g := newRandomGraph(rng, 5, 20)
		state, shown := make([]int, 5), 0
		p := observe(t, func(ctx context.Context) { shown = g.nodes[24].Get(ctx) })
		var act func(ctx context.Context, depth int)
		act = func(ctx context.Context, depth int) {
			before := slices.Clone(state)
			err := store.Action(ctx, "random", func(ctx context.Context) error {
				for range 6 {
					switch id := rng.IntN(25); rng.IntN(5) {
					case 0, 1:
						state[id%5] = rng.IntN(4)
						g.values[id%5].Set(ctx, state[id%5])
					case 2:
						if depth < 2 {
							act(ctx, depth+1)
						}
					default:
						expect(t, fmt.Sprint("inside, seed ", seed), g.nodes[id].Get(ctx), g.plain(state)[id])
					}
				}
				return []error{nil, nil, errBoom}[rng.IntN(3)]
			})
			if err != nil {
				state = before
			}
		}
		for range 40 {
			act(ctx, 0)
			id := rng.IntN(25)
			expect(t, fmt.Sprint("after, seed ", seed), g.nodes[id].Get(ctx), g.plain(state)[id])
			p.refresh()
			expect(t, fmt.Sprint("observed, seed ", seed), shown, g.plain(state)[24])
		}
	}
}

func TestRandomGraphsStayConsistentUnderConcurrentWriters(t *testing.T) {
	for seed := range uint64(10) {
		g, ctx := newRandomGraph(rand.New(rand.NewPCG(seed, 3)), 5, 20), t.Context()
		check := func(ctx context.Context, id int) int {
			got := g.nodes[id].Get(ctx)
			var state []int
			for _, v := range g.values {
				state = append(state, v.Get(store.Untracked(ctx)))
			}
			if want := g.plain(state)[id]; got != want {
				t.Errorf("seed %d: node %d is %d, want %d", seed, id, got, want)
			}
			return got
		}
		var wg sync.WaitGroup
		probes, shown := make([]*probe, 4), make([]int, 4)
		for i := range probes {
			probes[i] = observe(t, func(ctx context.Context) { shown[i] = check(ctx, 24-i) })
			wg.Go(func() {
				rng := rand.New(rand.NewPCG(seed, uint64(i)))
				for range 150 {
					a, b, id := rng.IntN(5), rng.IntN(5), rng.IntN(25)
					switch rng.IntN(4) {
					case 0:
						g.values[a].Set(ctx, b)
					case 1:
						_ = store.Action(ctx, "mix", func(ctx context.Context) error {
							g.values[a].Set(ctx, check(ctx, id)+1)
							g.values[b].Set(ctx, a)
							check(ctx, 24)
							return nil
						})
					case 2:
						observe(t, func(ctx context.Context) {
							g.values[a].Set(context.Background(), b)
							check(ctx, id)
						}).Stop()
					}
					probes[i].refresh()
				}
			})
		}
		wg.Wait()
		var state []int
		for _, v := range g.values {
			state = append(state, v.Peek())
		}
		for i, p := range probes {
			p.refresh()
			expect(t, fmt.Sprint("last value seen, seed ", seed), shown[i], g.plain(state)[24-i])
			expect(t, "woken at rest", p.woken.Load(), false)
		}
	}
}

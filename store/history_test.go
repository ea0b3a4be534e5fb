package store_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func TestHistoryAgreesWithAStackOfStates(t *testing.T) {
	const limit = 5
	ctx, rng := t.Context(), rand.New(rand.NewPCG(1, 2))
	var v, outside store.Value[int]
	var l store.List[int]
	var m store.Map[int, int]
	h := store.NewHistory(limit, &v, &l, &m)
	state := func(ctx context.Context) string { return fmt.Sprint(v.Get(ctx), l.Get(ctx), contents(ctx, &m)) }
	shown := ""
	p := observe(t, func(ctx context.Context) { shown = state(ctx) })
	states, at := []string{shown}, 0
	for n := 1; n < 600; n++ {
		switch op := rng.IntN(8); {
		case op < 2:
			expect(t, "undone", h.Undo(ctx), at > 0)
			at = max(0, at-1)
		case op < 4:
			expect(t, "redone", h.Redo(ctx), at < len(states)-1)
			at = min(len(states)-1, at+1)
		case op == 4:
			outside.Set(ctx, n)
			store.Action(ctx, "failed", func(ctx context.Context) error {
				h.Undo(ctx)
				v.Set(ctx, n)
				return errBoom
			})
		default:
			if op == 5 {
				v.Set(ctx, n)
			} else {
				store.Action(ctx, "edit", func(ctx context.Context) error {
					l.Set(ctx, []int{n})
					m.Delete(ctx, rng.IntN(4))
					m.Set(ctx, rng.IntN(4), rng.IntN(2))
					return nil
				})
			}
			states = append(states[max(0, at+1-limit):at+1], state(ctx))
			at = len(states) - 1
		}
		p.refresh()
		expect(t, fmt.Sprint("state ", n), shown, states[at])
		expect(t, "can undo and redo", []bool{h.CanUndo(ctx), h.CanRedo(ctx)}, []bool{at > 0, at < len(states)-1})
	}
}

func TestUndoInsideAnActionComesInItsTurn(t *testing.T) {
	ctx, v := t.Context(), store.New("start", store.Strict())
	h := store.NewHistory(9, v)
	store.Action(ctx, "edit", func(ctx context.Context) error {
		v.Set(ctx, "mistake")
		h.Undo(ctx)
		expect(t, "inside", v.Get(ctx), "start")
		v.Set(ctx, "better")
		return nil
	})
	expect(t, "undone", []bool{h.Undo(ctx), h.Undo(ctx)}, []bool{true, false})
	expect(t, "value", v.Peek(), "start")

	p := observe(t, func(ctx context.Context) { h.CanRedo(ctx) })
	store.Action(ctx, "open", func(ctx context.Context) error {
		v.Set(ctx, "loaded")
		h.Clear(ctx)
		return nil
	})
	expect(t, "ran, undone, redone", []bool{p.refresh(), h.Undo(ctx), h.Redo(ctx)}, []bool{true, false, false})
}

func TestHistoryKeepsConcurrentStepsInCommitOrder(t *testing.T) {
	var v store.Value[int]
	h := store.NewHistory(200, &v)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 50 {
				v.Update(t.Context(), func(n int) int { return n + 1 })
			}
		})
	}
	wg.Wait()
	for want := 199; want >= 0; want-- {
		h.Undo(t.Context())
		expect(t, "value", v.Peek(), want)
	}
}

func TestNewHistoryRefusesBadInput(t *testing.T) {
	var v store.Value[int]
	expectText(t, panicOf(func() { store.NewHistory(0, &v) }), "at least one step")
	store.NewHistory(1, &v)
	expectText(t, panicOf(func() { store.NewHistory(1, &v) }), "in a History already")
}

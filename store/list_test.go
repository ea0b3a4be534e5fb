package store_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/wirelet/wirelet/store"
)

func TestAListAgreesWithASliceAndLeavesHeldSlicesAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var l store.List[int]
	var want []int
	var held, copies [][]int
	for n := range 1000 {
		before, fail := slices.Clone(want), rng.IntN(5) == 0
		store.Action(t.Context(), "edit", func(ctx context.Context) error {
			op, i, j := rng.IntN(10), rng.IntN(len(want)+1), rng.IntN(max(1, len(want)))
			switch {
			case op == 0:
				l.Insert(ctx, i, n, -n)
				want = slices.Insert(want, i, n, -n)
			case op > 6 || i == len(want):
				l.Append(ctx, n)
				want = append(want, n)
			case op == 1:
				l.Remove(ctx, i)
				want = slices.Delete(want, i, i+1)
			case op == 2:
				l.Move(ctx, i, j)
				item := want[i]
				want = slices.Insert(slices.Delete(want, i, i+1), j, item)
			case op == 3:
				l.Swap(ctx, i, j)
				want[i], want[j] = want[j], want[i]
			case op == 4:
				l.SetAt(ctx, i, n)
				want[i] = n
			case op == 5:
				match := func(item int) bool { return item%7 == n%7 }
				l.RemoveFunc(ctx, match)
				want = slices.DeleteFunc(want, match)
			case op == 6:
				l.Update(ctx, func(items []int) []int { slices.Sort(items); return items })
				slices.Sort(want)
			}
			held, copies = append(held, l.Get(ctx)), append(copies, slices.Clone(want))
			_ = append(l.Get(ctx), 0) // a reader's append must not reach the list
			if fail {
				want = before
				return errBoom
			}
			return nil
		})
		expect(t, "items", slices.Equal(l.Peek(), want), true)
	}
	for i := range held {
		expect(t, fmt.Sprint("slice ", i), slices.Equal(held[i], copies[i]), true)
	}
}

func TestAListCopiesWhatItIsGiven(t *testing.T) {
	items := []int{1}
	made, set := store.NewList(items), new(store.List[int])
	set.Set(t.Context(), items)
	items[0] = 2
	expect(t, "items", slices.Concat(made.Peek(), set.Peek()), []int{1, 1})
}

func TestAListsLengthIsTrackedApartFromItsItems(t *testing.T) {
	ctx, l := t.Context(), store.NewList([]int{1, 2})
	length := observe(t, func(ctx context.Context) { l.Len(ctx) })
	items := observe(t, func(ctx context.Context) { l.All(ctx) })
	l.Append(ctx)
	l.Move(ctx, 1, 1)
	l.SetAt(ctx, 0, 1)
	l.RemoveFunc(ctx, func(int) bool { return false })
	expect(t, "woken by writes that change nothing", items.woken.Load(), false)
	l.Swap(ctx, 0, 1)
	expect(t, "after a swap", []bool{length.refresh(), items.refresh()}, []bool{false, true})
	l.Clear(ctx)
	expect(t, "after clearing", []bool{length.refresh(), items.refresh()}, []bool{true, true})
}

func TestABadIndexPanicsAndChangesNothing(t *testing.T) {
	ctx, l := t.Context(), store.NewList([]int{1})
	for method, write := range map[string]func(){
		"Insert": func() { l.Insert(ctx, 2, 0) },
		"Remove": func() { l.Remove(ctx, 1) },
		"SetAt":  func() { l.SetAt(ctx, -1, 0) },
		"Move":   func() { l.Move(ctx, 0, 1) },
		"Swap":   func() { l.Swap(ctx, 1, 0) },
	} {
		expectText(t, panicOf(write), "List."+method, "out of range for 1 items", "list_test.go")
	}
	expect(t, "items", l.Peek(), []int{1})
}

func TestConcurrentAppendsAllArrive(t *testing.T) {
	var l store.List[int]
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			for j := range 200 {
				l.Append(t.Context(), i*200+j)
			}
		})
	}
	wg.Wait()
	expect(t, "length", l.Len(t.Context()), 1600)
	for i, item := range slices.Sorted(slices.Values(l.Peek())) {
		expect(t, "item", item, i)
	}
}

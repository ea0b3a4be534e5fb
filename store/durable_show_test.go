package store_test

import (
	"context"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

func TestWritesThatQueueUpShareACopyOfTheCollection(t *testing.T) {
	const writers = 50
	ctx, node := t.Context(), new(fakeCluster).join(t)
	node.set(func() { node.held = true })
	list := store.NewCollection[int](node.db, "list")
	dbtest.Observe(t, list.Get)
	var copies atomic.Int32
	defer store.Trace(func(e store.Event) {
		if e.Context != ctx || copies.Add(1) > 1 {
			return
		}
		for stored := 0; stored < writers; runtime.Gosched() { // the others queue behind the first
			node.set(func() { stored = node.swaps })
		}
	})()

	var all sync.WaitGroup
	for i := range writers {
		all.Go(func() {
			err := list.Set(ctx, strconv.Itoa(i), i)
			if got, missing := list.Lookup(context.Background(), strconv.Itoa(i)); err != nil || missing != nil || got != i {
				t.Errorf("writer %d reads %d: %v, %v", i, got, err, missing)
			}
		})
	}
	all.Wait()
	expect(t, "records", len(list.Get(ctx)), writers)
	if n := copies.Load(); n == 0 || n > writers/2 {
		t.Errorf("%d writes made %d copies", writers, n)
	}
}

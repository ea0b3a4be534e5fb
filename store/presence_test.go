package store_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

func TestPresenceForgetsASilentProcessAndWelcomesItBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cluster := new(fakeCluster)
		far, room := cluster.join(t), store.NewPresence[string](cluster.join(t).db, "room")
		await := dbtest.Observe(t, room.Get)
		dbtest.Must(t, store.NewPresence[string](far.db, "room").Join(t.Context(), "first"))
		await([]string{"first"})

		wakes := wakesOf(t, func(ctx context.Context) { room.Get(ctx) })
		time.Sleep(time.Hour)
		dbtest.Expect(t, wakes.Load(), 0)

		far.set(func() { far.down = true })
		cut := time.Now()
		await([]string{})
		dbtest.Expect(t, time.Since(cut) <= 10*time.Second, true)

		dbtest.Must(t, store.NewPresence[string](far.db, "room").Join(t.Context(), "second"))
		far.set(func() { far.down = false })
		await([]string{"first", "second"})
	})
}

func TestARushOfArrivalsCostsFewWritesAndAnEmptyRoomNone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cluster := new(fakeCluster)
		node := cluster.join(t)
		far := store.NewPresence[int](cluster.join(t).db, "room")
		await := dbtest.Observe(t, func(ctx context.Context) int { return len(far.Get(ctx)) })
		visit, leave := context.WithCancel(t.Context())
		for i := range 200 {
			dbtest.Must(t, store.NewPresence[int](node.db, "room").Join(visit, i))
		}
		await(200)
		leave()
		await(0)
		time.Sleep(time.Hour)
		var swaps int
		node.set(func() { swaps = node.swaps })
		if swaps > 4 {
			t.Errorf("%d writes", swaps)
		}
	})
}

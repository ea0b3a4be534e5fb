package store_test

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

func TestABroadcastOutlastsAnOutageAndItsSendersContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cluster := new(fakeCluster)
		sender := cluster.join(t)
		await := dbtest.Hear(t, cluster.join(t).db, "sign out")
		session, end := context.WithCancel(t.Context())
		sender.db.Listen(t.Context(), "sign out", func(string) { end() })

		sender.set(func() { sender.down = true })
		dbtest.Expect(t, errors.Is(sender.db.Broadcast(session, "sign out", "user 7"), errDown), true)
		dbtest.Expect(t, session.Err(), context.Canceled)
		time.Sleep(time.Minute)
		sender.set(func() { sender.down = false })
		await([]string{"user 7"})
	})
}

func TestInvalidationReloadsAnAsyncValueInAnotherProcess(t *testing.T) {
	cluster := new(fakeCluster)
	here, there := cluster.join(t).db, cluster.join(t).db
	var rows atomic.Int32 // the app's own database
	rows.Store(1)
	count := store.NewAsync(func(ctx context.Context) (int32, error) {
		there.Depend(ctx, "contacts")
		return rows.Load(), nil
	})
	await := dbtest.Observe(t, func(ctx context.Context) int32 { return count.Get(ctx).Value })
	await(1)
	rows.Store(2)
	dbtest.Must(t, here.Invalidate(t.Context(), "contacts"))
	await(2)
}

func TestAListenerEndsWithItsContextAndHarmsNoOther(t *testing.T) {
	db := new(store.DB)
	ended, end := context.WithCancel(t.Context())
	db.Listen(ended, "topic", func(string) { t.Error("called after its context ended") })
	db.Listen(t.Context(), "topic", func(string) { panic("a faulty listener") })
	await := dbtest.Hear(t, db, "topic")
	end()
	if db.Broadcast(t.Context(), "topic", strings.Repeat("x", 1<<20)) == nil {
		t.Error("an oversized message was taken")
	}
	dbtest.Must(t, db.Broadcast(t.Context(), "topic", "hello"))
	await([]string{"hello"})
}

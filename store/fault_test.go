package store_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

func panicInEffect(context.Context, int, int) { panic("in the effect") }

func TestAPanicInOnErrorIsLoggedAndTheWatcherLivesOn(t *testing.T) {
	logged := dbtest.CaptureLog(t)
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], _ *journal) {
		calls := 0
		store.Watch(ctx, v.Get, panicInEffect, store.Named("mailer"), store.OnError(func(error) {
			calls++
			panic("in the callback")
		}))
		for n := 2; n <= 3; n++ {
			v.Set(ctx, n)
			synctest.Wait()
		}
		expect(t, "calls", calls, 2)
	})
	expectText(t, logged(), "in the effect", "OnError function of watcher mailer: in the callback")
}

func TestAPanicInOnErrorGoesToThePage(t *testing.T) {
	page, ctx := newPage(t.Context())
	store.Autorun(ctx, func(context.Context) { panic("in the function") }, store.OnError(func(error) { panic(errBoom) }))
	expect(t, "failures", len(page.failures), 2)
	expectText(t, page.failures[0], "in the function")
	expect(t, "wraps the panic", errors.Is(page.failures[1], errBoom), true)
}

type panickingPage struct{ page }

func (*panickingPage) Fail(error) { panic("in the handler") }

func TestAPanicInAPagesErrorHandlerIsLogged(t *testing.T) {
	logged := dbtest.CaptureLog(t)
	ctx := context.WithValue(t.Context(), seam.OwnerKey{}, new(panickingPage))
	store.Watch(ctx, store.New(1).Get, panicInEffect, store.Immediately())
	expectText(t, logged(), "in the effect", "in the handler")
}

func TestAPanicInAWakeFunctionStopsNeitherTheFeedNorOtherObservers(t *testing.T) {
	logged := dbtest.CaptureLog(t)
	ctx, cluster := t.Context(), new(fakeCluster)
	theirs, ours := store.NewDurable(cluster.join(t).db, "n", 0), store.NewDurable(cluster.join(t).db, "n", 0)
	awaitEarlier := dbtest.Observe(t, ours.Get)
	faulty := store.NewReaction(func() { panic("in wake") })
	defer faulty.Stop()
	faulty.Track(ctx, func(ctx context.Context) error { ours.Get(ctx); return nil })
	awaitLater := dbtest.Observe(t, ours.Get)
	for n := 1; n <= 3; n++ {
		dbtest.Must(t, theirs.Set(ctx, n))
		awaitEarlier(n)
		awaitLater(n)
	}
	expectText(t, logged(), "wake function", "in wake")
}

func TestAPanicInAnEqualityFunctionIsReported(t *testing.T) {
	inBubble(t, func(t *testing.T, ctx context.Context, v *store.Value[int], j *journal) {
		faulty, failures := store.Equal(func(int, int) bool { panic(errBoom) }), make(chan error, 1)
		store.Watch(ctx, v.Get, j.effect, faulty, store.OnError(func(err error) { failures <- err }))
		input := store.Computed(v.Get, faulty)
		loaded := store.NewAsync(func(ctx context.Context) (int, error) { return input.Get(ctx), nil })
		store.Autorun(ctx, func(ctx context.Context) { loaded.Get(ctx) })
		synctest.Wait()
		v.Set(ctx, 2)
		expect(t, "of the watcher", errors.Is(<-failures, errBoom), true)
		_, err := loaded.Await(ctx)
		expect(t, "of the loader's input", errors.Is(err, errBoom), true)
	})
}

// A faultyBackend calls fault in place of every read and write.
type faultyBackend struct{ fault func() error }

func (b faultyBackend) Get(context.Context, string, string) (store.Record, error) {
	return store.Record{}, b.fault()
}
func (b faultyBackend) List(context.Context, string) ([]store.Record, error) { return nil, b.fault() }
func (b faultyBackend) Swap(context.Context, store.Record) (uint64, error)   { return 0, b.fault() }
func (faultyBackend) Watch(func(store.Record), func())                       {}
func (faultyBackend) Close() error                                           { return nil }

func TestAPanicInABackendIsAnError(t *testing.T) {
	logged := dbtest.CaptureLog(t)
	synctest.Test(t, func(t *testing.T) {
		ctx, db := t.Context(), store.NewDB(faultyBackend{func() error { panic(errBoom) }})
		defer db.Close()
		list := store.NewCollection[int](db, "list")
		dbtest.Observe(t, list.Get)
		dbtest.Must(t, store.NewPresence[int](db, "room").Join(ctx, 1))
		for _, err := range []error{list.Err(ctx), list.Set(ctx, "k", 1), db.Broadcast(ctx, "topic", ""), db.Ping(ctx)} {
			expect(t, "wraps the panic", errors.Is(err, errBoom), true)
		}
		time.Sleep(10 * time.Second) // through reloads, renewals and resends
	})
	expectText(t, logged(), "cannot load", "cannot see who is here", "panic in the backend")
}

func TestPingAndCloseReturnThoughTheBackendHangs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		end := make(chan struct{})
		db := store.NewDB(faultyBackend{func() error { <-end; return errDown }})
		dbtest.Must(t, store.NewPresence[int](db, "room").Join(t.Context(), 1))
		start := time.Now()
		expectText(t, db.Ping(t.Context()), "no answer in 2s")
		dbtest.Must(t, db.Close())
		expect(t, "both waits", time.Since(start), 7*time.Second)
		close(end)
		time.Sleep(time.Second) // lets the announcements end
	})
}

package dbtest

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	"weak"

	"github.com/wirelet/wirelet/store"
)

var alone = []check{
	{"WritesOutliveTheProcessAndKeepTheirOrder", writesOutlive},
	{"AWriteIsSeenAndHasWokenObserversWhenItReturns", writeIsSeen},
	{"ConcurrentUpdatesAddUp", func(t *testing.T, open func() *store.DB) { updatesAddUp(t, open()) }},
	{"AddAndUpdateRespectWhatIsThere", addAndUpdate},
	{"AnyTextIsSafeAsANameOrKey", anyText},
	{"AnUndecodableRecordIsReportedAndKept", undecodable},
	{"LargeRecordsAndCollectionsLoadWhole", large},
	{"PresenceLastsForAContextAndNotPastARestart", presence},
	{"WritesFailAfterClose", closed},
	{"PingSucceedsUntilClose", ping},
	{"AFinishedCallKeepsNoContextInMemory", contextReleased},
}

func writesOutlive(t *testing.T, open func() *store.DB) {
	ctx, db := t.Context(), open()
	list := store.NewCollection[string](db, "list")
	for _, key := range []string{"z", "a", "m", "b"} {
		Must(t, list.Set(ctx, key, key))
	}
	Must(t, list.Set(ctx, "z", "changed"))
	Must(t, list.Delete(ctx, "m"))
	Must(t, list.Delete(ctx, "a"))
	Must(t, list.Delete(ctx, "never there"))
	Must(t, list.Add(ctx, "a", "again"))
	Must(t, store.NewDurable(db, "list", 0).Set(ctx, 7))
	Must(t, db.Close())

	db = open()
	list = store.NewCollection[string](db, "list")
	Expect(t, list.Get(ctx), []string{"changed", "b", "again"})
	Expect(t, list.Keys(ctx), []string{"z", "b", "a"})
	Expect(t, store.NewDurable(db, "list", 0).Get(ctx), 7)
	Expect(t, store.NewDurable(db, "unwritten", 3).Get(ctx), 3)
}

func writeIsSeen(t *testing.T, open func() *store.DB) {
	ctx, db := t.Context(), open()
	mine, theirs := store.NewCollection[int](db, "list"), store.NewCollection[int](db, "list")
	var woken atomic.Bool
	page := store.NewReaction(func() { woken.Store(true) })
	defer page.Stop()
	for i := range 50 {
		woken.Store(false)
		Must(t, page.Track(ctx, func(ctx context.Context) error {
			theirs.Get(ctx)
			return nil
		}))
		Expect(t, woken.Load(), false)
		if i%2 == 1 {
			Must(t, mine.Delete(ctx, "k"))
			Expect(t, woken.Load(), true)
			Expect(t, mine.Get(ctx), []int{})
			continue
		}
		Must(t, mine.Set(ctx, "k", i))
		Expect(t, woken.Load(), true)
		Expect(t, mine.Get(ctx), []int{i})
		n, err := theirs.Lookup(ctx, "k")
		Must(t, err)
		Expect(t, n, i)
	}
}

func updatesAddUp(t *testing.T, nodes ...*store.DB) {
	const writers, each = 4, 20
	var all sync.WaitGroup
	for _, db := range nodes {
		total, keys := store.NewDurable(db, "total", 0), store.NewCollection[int](db, "keys")
		awaitTotal := Observe(t, total.Get)
		awaitKeys := Observe(t, func(ctx context.Context) int { return len(keys.Get(ctx)) })
		defer awaitTotal(len(nodes) * writers * each)
		defer awaitKeys(each)
		for range writers {
			all.Go(func() {
				for i := range each {
					if err := errors.Join(total.Update(t.Context(), Increment), keys.Set(t.Context(), strconv.Itoa(i), i)); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
	all.Wait()
}

func expectError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func addAndUpdate(t *testing.T, open func() *store.DB) {
	ctx, refused := t.Context(), errors.New("refused")
	list := store.NewCollection[int](open(), "list")
	Must(t, list.Add(ctx, "k", 1))
	expectError(t, list.Add(ctx, "k", 2), store.ErrExists)
	expectError(t, list.Update(ctx, "k", func(int) (int, error) { return 9, refused }), refused)
	Expect(t, list.Get(ctx), []int{1})
	Must(t, list.Delete(ctx, "k"))
	expectError(t, list.Update(ctx, "k", Increment), store.ErrNotFound)
	_, err := list.Lookup(ctx, "k")
	expectError(t, err, store.ErrNotFound)
}

func anyText(t *testing.T, open func() *store.DB) {
	texts := []string{"", "=", "=3D", "a", "A", "a.b", "ab", "*", ">", " \r\nPUB x 0\r\n", "\x00", "\xff", "../é😀", strings.Repeat(".", 512)}
	ctx, db := t.Context(), open()
	for i, name := range texts {
		for _, key := range texts[i:] {
			Must(t, store.NewCollection[int](db, name).Add(ctx, key, i))
		}
	}
	if store.NewCollection[int](db, "a").Set(ctx, strings.Repeat(".", 5000), 0) == nil {
		t.Fatal("a key over the limit was taken")
	}
	Must(t, db.Close())
	db = open()
	for i, name := range texts {
		Expect(t, store.NewCollection[int](db, name).Keys(ctx), texts[i:])
	}
}

func undecodable(t *testing.T, open func() *store.DB) {
	ctx, db := t.Context(), open()
	texts, numbers := store.NewCollection[string](db, "list"), store.NewCollection[int](db, "list")
	Must(t, texts.Set(ctx, "odd", "precious"))
	Must(t, numbers.Set(ctx, "fine", 1))

	Expect(t, numbers.Get(ctx), []int{1})
	_, lookup := numbers.Lookup(ctx, "odd")
	for _, err := range []error{
		numbers.Err(ctx), lookup, numbers.Set(ctx, "odd", 2), numbers.Add(ctx, "odd", 2),
		numbers.Update(ctx, "odd", Increment), numbers.Delete(ctx, "odd"),
	} {
		expectError(t, err, store.ErrUndecodable)
	}
	Expect(t, texts.Get(ctx), []string{"precious"})
	Must(t, texts.Delete(ctx, "odd"))
	Must(t, numbers.Err(ctx))
}

func large(t *testing.T, open func() *store.DB) {
	ctx, db := t.Context(), open()
	big := strings.Repeat("x", 900<<10)
	Must(t, store.NewDurable(db, "big", "").Set(ctx, big))
	var all sync.WaitGroup
	for i := range 300 {
		all.Go(func() {
			if err := store.NewCollection[int](db, "many").Add(ctx, fmt.Sprint(i), i); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	Must(t, db.Close())
	db = open()
	Expect(t, store.NewDurable(db, "big", "").Get(ctx) == big, true)
	Expect(t, len(store.NewCollection[int](db, "many").Get(ctx)), 300)
}

func presence(t *testing.T, open func() *store.DB) {
	db := open()
	room := store.NewPresence[string](db, "room")
	await := Observe(t, store.NewPresence[string](db, "room").Get)
	visit, leave := context.WithCancel(t.Context())
	defer leave()
	Must(t, room.Join(visit, "first"))
	Must(t, room.Join(t.Context(), "second"))
	Expect(t, room.Get(t.Context()), []string{"first", "second"})
	await([]string{"first", "second"})
	leave()
	await([]string{"second"})
	Must(t, db.Close())
	Expect(t, store.NewPresence[string](open(), "room").Get(t.Context()), []string{})
}

func closed(t *testing.T, open func() *store.DB) {
	db := open()
	count := store.NewDurable(db, "count", 0)
	await := Observe(t, count.Get)
	Must(t, count.Set(t.Context(), 1))
	await(1)
	Must(t, db.Close())
	if count.Set(t.Context(), 2) == nil {
		t.Fatal("a closed DB took a write")
	}
	Expect(t, count.Get(t.Context()), 1)
}

func ping(t *testing.T, open func() *store.DB) {
	db := open()
	Must(t, db.Ping(t.Context()))
	ended, end := context.WithCancel(t.Context())
	end()
	expectError(t, db.Ping(ended), context.Canceled)
	Must(t, db.Close())
	if db.Ping(t.Context()) == nil {
		t.Fatal("a closed DB is said to be well")
	}
}

// A handler's context leads to its whole page.
func contextReleased(t *testing.T, open func() *store.DB) {
	type pageKey struct{}
	db, page := open(), new([64]byte)
	// The runtime drops a stopped timer from either end of its heap, so the store's go in the middle.
	surround := func() {
		for i := range 200 {
			timer := time.AfterFunc(time.Second+time.Duration(i)*time.Second/2, func() {})
			t.Cleanup(func() { timer.Stop() })
		}
	}
	held, ctx := weak.Make(page), context.WithValue(t.Context(), pageKey{}, page)
	for range 20 {
		surround()
		Must(t, errors.Join(store.NewDurable(db, "count", 0).Update(ctx, Increment), db.Broadcast(ctx, "topic", ""), db.Ping(ctx)))
	}
	surround()
	// No waiting: sooner or later the runtime sweeps its stopped timers.
	runtime.GC()
	runtime.GC()
	if held.Value() != nil {
		t.Fatal("the context is still reachable")
	}
}

package dbtest

import (
	"context"
	"errors"
	"testing"

	"github.com/wirelet/wirelet/store"
)

var together = []check{
	{"ChangesReachTheOtherProcess", changesReach},
	{"UpdatesFromThreeProcessesAddUp", func(t *testing.T, open func() *store.DB) { updatesAddUp(t, open(), open(), open()) }},
	{"OnlyOneProcessAddsAKey", oneAdds},
	{"PresenceSpansProcesses", presenceSpans},
	{"ABroadcastReachesEveryProcessOnce", broadcastReaches},
	{"InvalidationReachesTheOtherProcess", invalidationReaches},
}

func changesReach(t *testing.T, open func() *store.DB) {
	ctx := t.Context()
	here, there := store.NewCollection[int](open(), "a.*"), store.NewCollection[int](open(), "a.*")
	awaitAll := Observe(t, there.Get)
	awaitOne := Observe(t, func(ctx context.Context) error {
		_, err := there.Lookup(ctx, "b >")
		return err
	})
	Must(t, here.Set(ctx, "b >", 1))
	Must(t, here.Set(ctx, "a", 2))
	awaitAll([]int{1, 2})
	awaitOne(nil)
	Must(t, here.Delete(ctx, "b >"))
	awaitAll([]int{2})
	awaitOne(store.ErrNotFound)
}

func oneAdds(t *testing.T, open func() *store.DB) {
	nodes := []*store.DB{open(), open()}
	for range 10 { // every round but the first creates over a deletion
		results := make(chan error)
		for i, db := range nodes {
			go func() { results <- store.NewCollection[int](db, "names").Add(t.Context(), "taken", i) }()
		}
		a, b := <-results, <-results
		Expect(t, (a == nil) != (b == nil), true)
		expectError(t, errors.Join(a, b), store.ErrExists)
		Must(t, store.NewCollection[int](nodes[0], "names").Delete(t.Context(), "taken"))
	}
}

func presenceSpans(t *testing.T, open func() *store.DB) {
	a, b := open(), open()
	await := Observe(t, store.NewPresence[string](a, "room").Get)
	visit, leave := context.WithCancel(t.Context())
	defer leave()
	Must(t, store.NewPresence[string](b, "room").Join(visit, "first"))
	Must(t, store.NewPresence[string](a, "room").Join(t.Context(), "second"))
	Must(t, store.NewPresence[string](b, "room").Join(t.Context(), "third"))
	Must(t, store.NewPresence[string](b, "elsewhere").Join(t.Context(), "fourth"))
	await([]string{"first", "second", "third"})
	leave()
	await([]string{"second", "third"})
	Must(t, b.Close())
	await([]string{"second"})
}

// Hear collects the messages on a topic, and returns a function that waits for
// them to be the ones given.
func Hear(t *testing.T, db *store.DB, topic string) (await func(want []string)) {
	heard := new(store.List[string])
	db.Listen(t.Context(), topic, func(message string) { heard.Append(context.Background(), message) })
	return Observe(t, heard.Get)
}

func broadcastReaches(t *testing.T, open func() *store.DB) {
	a, b := open(), open()
	awaitA, awaitB := Hear(t, a, "sign.out >"), Hear(t, b, "sign.out >")
	Must(t, a.Broadcast(t.Context(), "other", "unheard"))
	Must(t, a.Broadcast(t.Context(), "sign.out >", "\xff"))
	awaitB([]string{"\xff"})
	Must(t, b.Broadcast(t.Context(), "sign.out >", ""))
	awaitA([]string{"\xff", ""})
	awaitB([]string{"\xff", ""})
}

// CountLoads observes a computation that depends on name, and returns a
// function that waits for it to have run that often.
func CountLoads(t *testing.T, db *store.DB, name string) (await func(want int)) {
	loads := 0
	return Observe(t, store.Computed(func(ctx context.Context) int {
		db.Depend(ctx, name)
		loads++
		return loads
	}).Get)
}

func invalidationReaches(t *testing.T, open func() *store.DB) {
	a, b := open(), open()
	awaitA, awaitB := CountLoads(t, a, "contacts"), CountLoads(t, b, "contacts")
	Must(t, a.Invalidate(t.Context(), "contacts"))
	awaitA(2)
	awaitB(2)
}

package store_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

// wakesOf counts how often one run of read is woken.
func wakesOf(t *testing.T, read func(context.Context)) *atomic.Int32 {
	wakes := new(atomic.Int32)
	r := store.NewReaction(func() { wakes.Add(1) })
	t.Cleanup(r.Stop)
	dbtest.Must(t, r.Track(t.Context(), func(ctx context.Context) error {
		read(ctx)
		return nil
	}))
	return wakes
}

func TestDurableWritesAreRefusedInActionsAndRenders(t *testing.T) {
	count := store.NewDurable(new(store.DB), "count", 0)
	err := store.Action(t.Context(), "", func(ctx context.Context) error {
		count.Set(ctx, 1) // even when its error is dropped
		return nil
	})
	if err == nil || !strings.Contains(err.Error(), "inside an action (durable_test.go:") {
		t.Errorf("in an action: %v", err)
	}
	defer func() {
		if p := fmt.Sprint(recover()); !strings.Contains(p, "during a render") {
			t.Errorf("in a render: %s", p)
		}
		dbtest.Expect(t, count.Get(t.Context()), 0)
	}()
	wakesOf(t, func(ctx context.Context) { count.Set(ctx, 2) })
}

func TestAFailedDurableWriteChangesNothing(t *testing.T) {
	node := new(fakeCluster).join(t)
	size := store.NewDurable(node.db, "size", map[string]float64{"w": 1})
	wakes := wakesOf(t, func(ctx context.Context) { size.Get(ctx) })
	ended, end := context.WithCancel(t.Context())
	end()
	errs := []error{
		size.Set(ended, nil),
		size.Set(t.Context(), map[string]float64{"w": math.NaN()}),
		size.Update(t.Context(), func(m map[string]float64) (map[string]float64, error) {
			m["w"] = 2
			return m, errDown
		}),
	}
	node.set(func() { node.down = true })
	for i, err := range append(errs, size.Set(t.Context(), nil)) {
		if err == nil {
			t.Errorf("write %d did not fail", i)
		}
	}
	dbtest.Expect(t, size.Get(t.Context()), map[string]float64{"w": 1})
	dbtest.Expect(t, wakes.Load(), 0)
}

func TestOneRecordsChangeTouchesOnlyThatRecordAndItsReaders(t *testing.T) {
	ctx, node := t.Context(), new(fakeCluster).join(t)
	list := store.NewCollection[int](node.db, "list")
	for i := range 10 {
		dbtest.Must(t, list.Set(ctx, fmt.Sprint(i), i))
	}
	node.set(func() { node.reads, node.swaps = 0, 0 })
	all := wakesOf(t, func(ctx context.Context) { list.Get(ctx) })
	one := wakesOf(t, func(ctx context.Context) { list.Lookup(ctx, "1") })
	two := wakesOf(t, func(ctx context.Context) { list.Lookup(ctx, "2") })
	dbtest.Expect(t, node.reads, 1)

	dbtest.Must(t, list.Set(ctx, "1", 1))
	dbtest.Expect(t, []int32{all.Load(), one.Load(), two.Load()}, []int32{0, 0, 0})
	dbtest.Must(t, list.Set(ctx, "1", 100))
	dbtest.Expect(t, []int32{all.Load(), one.Load(), two.Load()}, []int32{1, 1, 0})
	dbtest.Expect(t, node.swaps, 1)
}

func TestWhatNobodyObservesLeavesMemory(t *testing.T) {
	type note struct{ Text string }
	ctx := t.Context()
	notes := store.NewCollection[*note](new(store.DB), "notes")
	dbtest.Must(t, notes.Set(ctx, "k", &note{"kept"}))
	page, leave := context.WithCancel(ctx)
	defer leave()
	seen := make(chan int)
	store.Watch(page, func(ctx context.Context) int { return len(notes.Get(ctx)) }, func(_ context.Context, n, _ int) { seen <- n })
	loaded := weak.Make(notes.Get(ctx)[0])

	runtime.GC()
	dbtest.Expect(t, loaded.Value() != nil, true)
	dbtest.Must(t, notes.Set(ctx, "other", &note{}))
	dbtest.Expect(t, <-seen, 2)

	leave()
	for never := time.Now().Add(time.Minute); loaded.Value() != nil; {
		if runtime.GC(); time.Now().After(never) {
			t.Fatal("the record is still in memory")
		}
	}
	dbtest.Expect(t, notes.Get(ctx)[0].Text, "kept")
}

func TestAnUnobservedComputedValueFollowsDurableState(t *testing.T) {
	count := store.NewDurable(new(store.DB), "count", 1)
	double := store.Computed(func(ctx context.Context) int { return 2 * count.Get(ctx) })
	dbtest.Expect(t, double.Get(t.Context()), 2)
	runtime.GC()
	dbtest.Must(t, count.Set(t.Context(), 5))
	dbtest.Expect(t, double.Get(t.Context()), 10)
}

func TestAWatchersEffectMayWriteWhatItWatches(t *testing.T) {
	count := store.NewDurable(new(store.DB), "count", 0)
	store.Watch(t.Context(), count.Get, func(ctx context.Context, n, _ int) {
		if n < 3 {
			count.Update(ctx, dbtest.Increment)
		}
	})
	dbtest.Must(t, count.Set(t.Context(), 1))
	dbtest.Observe(t, count.Get)(3)
}

func TestALateFeedNeverRevivesOrRewindsARecord(t *testing.T) {
	ctx, node := t.Context(), new(fakeCluster).join(t)
	node.set(func() { node.held = true })
	list := store.NewCollection[int](node.db, "list")
	dbtest.Observe(t, list.Get)
	dbtest.Must(t, errors.Join(list.Set(ctx, "a", 1), list.Delete(ctx, "a"), list.Set(ctx, "b", 2), list.Set(ctx, "b", 3)))
	for range 4 {
		node.step()
		dbtest.Expect(t, list.Get(ctx), []int{3})
	}
}

func TestALateAcknowledgementNeverRevivesARecord(t *testing.T) {
	ctx, cluster := t.Context(), new(fakeCluster)
	node, other := cluster.join(t), store.NewCollection[int](cluster.join(t).db, "list")
	list := store.NewCollection[int](node.db, "list")
	dbtest.Observe(t, list.Get)
	node.set(func() {
		node.held, node.after = true, func() {
			dbtest.Must(t, other.Delete(ctx, "a"))
			node.step()
			node.step()
		}
	})
	dbtest.Must(t, list.Set(ctx, "a", 1))
	dbtest.Expect(t, list.Get(ctx), []int{})
}

func TestChangesDuringALoadAreNotLost(t *testing.T) {
	ctx, node := t.Context(), new(fakeCluster).join(t)
	list := store.NewCollection[int](node.db, "list")
	dbtest.Must(t, list.Set(ctx, "a", 1))
	node.set(func() {
		node.held, node.after = true, func() { dbtest.Must(t, errors.Join(list.Delete(ctx, "a"), list.Set(ctx, "b", 2))) }
	})
	dbtest.Expect(t, list.Get(ctx), []int{2})
}

func TestARefusedWriteShowsWhatRefusedIt(t *testing.T) {
	ctx, cluster := t.Context(), new(fakeCluster)
	node := cluster.join(t)
	node.set(func() { node.held = true })
	list := store.NewCollection[int](node.db, "list")
	dbtest.Observe(t, list.Get)
	dbtest.Must(t, store.NewCollection[int](cluster.join(t).db, "list").Add(ctx, "a", 1))
	dbtest.Expect(t, list.Add(ctx, "a", 2), store.ErrExists)
	dbtest.Expect(t, list.Get(ctx), []int{1})
}

func TestAFailedLoadIsReportedAndMendsItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := new(fakeCluster).join(t)
		list := store.NewCollection[int](node.db, "list")
		dbtest.Must(t, list.Set(t.Context(), "a", 1))
		synctest.Wait()
		node.set(func() { node.down = true })
		await := dbtest.Observe(t, list.Get)
		time.Sleep(time.Minute)
		_, err := list.Lookup(t.Context(), "a")
		dbtest.Expect(t, errors.Is(err, errDown) && errors.Is(list.Err(t.Context()), errDown), true)
		node.set(func() { node.down = false })
		await([]int{1})
		dbtest.Must(t, list.Err(t.Context()))
	})
}

func TestCatchingUpFindsWhatTheFeedLostAndWakesOnlyItsReaders(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cluster := t.Context(), new(fakeCluster)
		node, other := cluster.join(t), cluster.join(t).db
		list, same := store.NewCollection[int](node.db, "list"), store.NewDurable(node.db, "same", 0)
		dbtest.Must(t, errors.Join(list.Set(ctx, "a", 1), same.Set(ctx, 1)))
		await, awaitLoads := dbtest.Observe(t, list.Get), dbtest.CountLoads(t, node.db, "contacts")
		wakes := wakesOf(t, func(ctx context.Context) { same.Get(ctx) })

		node.set(func() { node.held = true })
		dbtest.Must(t, store.NewCollection[int](other, "list").Set(ctx, "b", 2))
		node.set(func() { delete(node.latest, [2]string{"collection/list", "a"}) }) // and its marker expired
		node.missed()
		await([]int{2})
		awaitLoads(2)
		synctest.Wait()
		dbtest.Expect(t, wakes.Load(), 0)
	})
}

func TestRandomWritesLagsAndReloadsEndInAgreement(t *testing.T) {
	for seed := range uint64(20) {
		synctest.Test(t, func(t *testing.T) {
			ctx, cluster := t.Context(), new(fakeCluster)
			nodes := []*fakeNode{cluster.join(t), cluster.join(t), cluster.join(t)}
			var writers sync.WaitGroup
			for i := range 6 {
				rng, node := rand.New(rand.NewPCG(seed, uint64(i))), nodes[i%3]
				list := store.NewCollection[int](node.db, "list")
				writers.Go(func() {
					for n := range 60 {
						var err error
						switch key := fmt.Sprint(rng.IntN(4)); rng.IntN(8) {
						case 0:
							node.set(func() { node.held = !node.held })
						case 1:
							node.missed()
						case 2:
							wakesOf(t, func(ctx context.Context) { list.Get(ctx) })
						case 3:
							wakesOf(t, func(ctx context.Context) { list.Lookup(ctx, key) })
						case 4, 5:
							err = list.Delete(ctx, key)
						default:
							err = list.Set(ctx, key, n+1)
						}
						if err != nil {
							t.Error(err)
						}
					}
				})
			}
			writers.Wait()
			state := func(node *fakeNode) []int {
				node.set(func() { node.held = false })
				synctest.Wait()
				list := store.NewCollection[int](node.db, "list")
				values := slices.Clone(list.Get(ctx))
				for key := range 4 {
					n, _ := list.Lookup(ctx, fmt.Sprint(key))
					values = append(values, n)
				}
				return values
			}
			stored := state(cluster.join(t))
			for _, node := range nodes {
				dbtest.Expect(t, state(node), stored)
			}
		})
	}
}

func TestAnUpdateThatWritesItsOwnRecordFailsInsteadOfHanging(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		count := store.NewDurable(new(store.DB), "count", 0)
		err := count.Update(t.Context(), func(n int) (int, error) { return n, count.Set(t.Context(), 1) })
		if err == nil || !strings.Contains(err.Error(), "Update function") {
			t.Fatal(err)
		}
	})
}

func TestATypeThatJSONWouldEmptyIsRefused(t *testing.T) {
	type hidden struct{ n int }
	store.NewDurable(new(store.DB), "fine", time.Time{})
	defer func() { dbtest.Expect(t, strings.Contains(fmt.Sprint(recover()), "export its fields"), true) }()
	store.NewDurable(new(store.DB), "lost", hidden{1})
}

func TestAnActionThatMakesAChangeQueueCanStillLoadARecord(t *testing.T) {
	ctx, cluster := t.Context(), new(fakeCluster)
	node, other := cluster.join(t), store.NewCollection[int](cluster.join(t).db, "list")
	node.set(func() { node.held = true })
	for n := range 3 {
		dbtest.Must(t, other.Set(ctx, "a", n))
	}
	node.set(func() { clear(node.latest) }) // so that the feed has all the news
	arriving := make(chan struct{}, 3)
	list := store.NewCollection[int](node.db, "list", store.Migrate(func(old []byte) ([]byte, error) {
		arriving <- struct{}{}
		return old, nil
	}))
	await := dbtest.Observe(t, list.Get)

	var tries store.Value[int]
	try := 0
	dbtest.Must(t, store.Action(ctx, "", func(ctx context.Context) error {
		list.Get(ctx)
		try++
		tries.Set(ctx, try)
		if try < 3 {
			node.step() // and so this try loses
			<-arriving
			return nil
		}
		go node.step()
		<-arriving
		_, err := list.Lookup(ctx, "not read before")
		dbtest.Expect(t, err, store.ErrNotFound)
		return nil
	}))
	dbtest.Expect(t, tries.Peek(), 3)
	await([]int{2})
}

func TestATraceListenerCanLoadARecord(t *testing.T) {
	ctx, cluster := t.Context(), new(fakeCluster)
	node, other := cluster.join(t), store.NewCollection[int](cluster.join(t).db, "traced")
	node.set(func() { node.held = true })
	list := store.NewCollection[int](node.db, "traced")
	await := dbtest.Observe(t, list.Get)
	defer store.Trace(func(e store.Event) {
		if len(e.Changes) > 0 && e.Changes[0].Name == "collection/traced" {
			list.Lookup(ctx, fmt.Sprint(e.Changes[0].New))
		}
	})()
	dbtest.Must(t, list.Set(ctx, "written", 1))
	dbtest.Must(t, other.Set(ctx, "reloaded", 2))
	node.missed()
	await([]int{1, 2})
}

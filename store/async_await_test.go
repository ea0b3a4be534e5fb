package store_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/store"
)

// A busyTable is the app's own database, with a query that takes 300 ms.
type busyTable struct {
	db      store.DB
	version store.Value[int64]
	row     atomic.Int64
}

func (b *busyTable) query(ctx context.Context) (int64, error) {
	b.db.Depend(ctx, "rows")
	b.version.Get(ctx)
	row := b.row.Load()
	select {
	case <-time.After(300 * time.Millisecond):
		return row, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

func TestAwaitGetsAnAnswerFromAfterItsCallHoweverFastChangesCome(t *testing.T) {
	type async = *store.Async[int64]
	invalidate := func(ctx context.Context, b *busyTable, _ async) { b.db.Invalidate(ctx, "rows") }
	direct := func(b *busyTable) async { return store.NewAsync(b.query) }
	for name, c := range map[string]struct {
		value  func(*busyTable) async
		change func(context.Context, *busyTable, async)
	}{
		"a name":           {direct, invalidate},
		"the value itself": {direct, func(ctx context.Context, _ *busyTable, a async) { a.Invalidate(ctx) }},
		"an observable":    {direct, func(ctx context.Context, b *busyTable, _ async) { b.version.Set(ctx, b.row.Load()) }},
		"an inner value":   {func(b *busyTable) async { return store.NewAsync(direct(b).Await) }, invalidate},
		"inner and outer": {func(b *busyTable) async {
			inner := direct(b)
			return store.NewAsync(func(ctx context.Context) (int64, error) {
				b.db.Depend(ctx, "rows")
				first, err := inner.Await(ctx)
				if err != nil {
					return 0, err
				}
				second, err := b.query(ctx)
				return min(first, second), err
			})
		}, invalidate},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b := new(busyTable)
				a := c.value(b)
				writing, stop := context.WithTimeout(t.Context(), time.Minute)
				var announced atomic.Int64
				var writer, waiters sync.WaitGroup
				writer.Go(func() {
					for ; writing.Err() == nil; time.Sleep(70 * time.Millisecond) {
						row := b.row.Add(1)
						c.change(t.Context(), b, a)
						announced.Store(row)
					}
				})
				for i := range 3 {
					waiters.Go(func() {
						time.Sleep(time.Duration(i) * 110 * time.Millisecond)
						for range 5 {
							floor, began := announced.Load(), time.Now()
							if got, err := a.Await(t.Context()); got < floor || err != nil || time.Since(began) > 3*time.Second {
								t.Errorf("got %d, %v after %v, when the row was already %d", got, err, time.Since(began), floor)
							}
						}
					})
				}
				waiters.Wait()
				stop()
				writer.Wait()
				got, _ := a.Await(t.Context())
				expect(t, "the last answer", got, b.row.Load())
			})
		})
	}
}

func TestOneInvalidateCancelsAnAwaitedLoadAndALateAnswerIsStillLoading(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, loads := t.Context(), make(chan context.Context, 9)
		a := slowDouble(store.New(10), loads)
		observe(t, func(ctx context.Context) { a.Get(ctx) })
		var waiter sync.WaitGroup
		waiter.Go(func() { a.Await(ctx) })
		for _, want := range []error{context.Canceled, nil, context.Canceled} {
			load := <-loads
			pass(time.Second)
			a.Invalidate(ctx)
			synctest.Wait()
			expect(t, "the invalidated load", load.Err(), want)
		}
		waiter.Wait()
		expect(t, "with the spared load's answer", a.Get(ctx), store.Status[int]{Value: 20, HasValue: true, Loading: true})
		pass(time.Minute)
		expect(t, "in the end", a.Get(ctx), store.Status[int]{Value: 20, HasValue: true})
	})
}

func TestAValueThatIsOnlyObservedGetsAnswersHoweverFastInvalidationsCome(t *testing.T) {
	type async = *store.Async[int64]
	for name, value := range map[string]func(*busyTable) async{
		"a query":        func(b *busyTable) async { return store.NewAsync(b.query) },
		"an inner value": func(b *busyTable) async { return store.NewAsync(store.NewAsync(b.query).Await) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				b, ctx := new(busyTable), t.Context()
				a := value(b)
				store.Autorun(ctx, func(ctx context.Context) { a.Get(ctx) })
				var last int64
				for range 5 {
					for range 30 {
						b.row.Add(1)
						b.db.Invalidate(ctx, "rows")
						pass(70 * time.Millisecond)
					}
					now := a.Get(ctx)
					if now.Value <= last || !now.Loading {
						t.Errorf("after the answer %d, it is %+v", last, now)
					}
					last = now.Value
				}
				pass(time.Minute)
				expect(t, "in the end", a.Get(ctx), store.Status[int64]{Value: b.row.Load(), HasValue: true})
			})
		})
	}
}

func TestAChangedObservableCancelsALoadThatWasLeftToFinish(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, input, loads := t.Context(), store.New(10), make(chan context.Context, 9)
		a := slowDouble(input, loads)
		observe(t, func(ctx context.Context) { a.Get(ctx) })
		var load context.Context
		for _, want := range []error{context.Canceled, context.Canceled, context.Canceled, nil} {
			load = <-loads
			pass(time.Second)
			a.Invalidate(ctx)
			synctest.Wait()
			expect(t, "the invalidated load", load.Err(), want)
		}
		input.Set(ctx, 11)
		synctest.Wait()
		expect(t, "after the change", load.Err(), context.Canceled)
		pass(time.Minute)
		expect(t, "in the end", a.Get(ctx), store.Status[int]{Value: 22, HasValue: true})
	})
}

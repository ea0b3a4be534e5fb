package store_test

import (
	"context"
	"math"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/wirelet/wirelet/store"
)

// A faultyDisk holds one record, and fails when the test says so.
type faultyDisk struct {
	record           atomic.Pointer[store.Record]
	full, unreadable atomic.Bool
	writes           atomic.Int64
}

func (d *faultyDisk) Get(_ context.Context, collection, key string) (store.Record, error) {
	if d.unreadable.Load() {
		return store.Record{}, errBoom
	}
	if r := d.record.Load(); r != nil {
		return *r, nil
	}
	return store.Record{Collection: collection, Key: key}, nil
}

func (d *faultyDisk) Swap(_ context.Context, r store.Record) (uint64, error) {
	if d.full.Load() {
		return 0, errBoom
	}
	r.Revision = uint64(d.writes.Add(1))
	d.record.Store(&r)
	return r.Revision, nil
}

func (*faultyDisk) List(context.Context, string) ([]store.Record, error) { return nil, nil }
func (*faultyDisk) Close() error                                         { return nil }

func onFaultyDisk[T any](t *testing.T, initial T) (*faultyDisk, *store.Durable[T]) {
	disk := new(faultyDisk)
	db := store.NewDB(disk)
	t.Cleanup(func() { db.Close() })
	return disk, store.NewDurable(db, "note", initial)
}

func TestEditableValuesFollowEachOtherAndUndoOnlyTheirOwnSteps(t *testing.T) {
	disk, stored := onFaultyDisk(t, "start")
	ann, annCtx := newPage(t.Context())
	bob, bobCtx := newPage(t.Context())
	anns, bobs := stored.Editable(annCtx), stored.Editable(bobCtx, store.Strict())
	annsHistory, bobsHistory := store.NewHistory(9, anns), store.NewHistory(9, bobs)
	check := func(want string, writes int64) {
		t.Helper()
		ann.drain()
		bob.drain()
		expect(t, "values", []string{anns.Peek(), bobs.Peek(), stored.Get(t.Context())}, []string{want, want, want})
		expect(t, "writes", disk.writes.Load(), writes)
	}
	check("start", 0)
	anns.Set(annCtx, "one")
	check("one", 1)
	expect(t, "another's step", bobsHistory.CanUndo(bobCtx), false)
	annsHistory.Undo(annCtx)
	check("start", 2)
	annsHistory.Redo(annCtx)
	check("one", 3)
	store.Action(annCtx, "", func(ctx context.Context) error {
		anns.Set(ctx, "never")
		return errBoom
	})
	check("one", 3)
}

func TestAnEditThatCannotBeStoredIsReportedAndUndone(t *testing.T) {
	disk, stored := onFaultyDisk(t, 0.0)
	p, ctx := newPage(t.Context())
	value := stored.Editable(ctx)
	history := store.NewHistory(9, value)
	check := func(want float64, failures int, undo, redo bool) {
		t.Helper()
		p.drain()
		expect(t, "values", []float64{value.Peek(), stored.Get(ctx)}, []float64{want, want})
		expect(t, "failures", len(p.failures), failures)
		expect(t, "undo and redo", []bool{history.CanUndo(ctx), history.CanRedo(ctx)}, []bool{undo, redo})
	}
	value.Set(ctx, math.NaN()) // JSON has no such number
	check(0, 1, false, false)
	value.Set(ctx, 1)
	check(1, 1, true, false)

	disk.full.Store(true)
	value.Set(ctx, 2)
	value.Set(ctx, 3)
	check(1, 2, true, false)
	expectText(t, p.failures[1], `"value/note"`, "is undone", "boom")
	history.Undo(ctx)
	check(1, 3, true, false)

	disk.full.Store(false)
	history.Undo(ctx)
	check(0, 3, false, true)
	disk.full.Store(true)
	history.Redo(ctx)
	p.drain()
	expect(t, "after a failed redo", value.Peek(), 0)
}

func TestAnEditDoesNotReplaceDataThatCouldNotBeLoaded(t *testing.T) {
	disk, stored := onFaultyDisk(t, "initial")
	disk.unreadable.Store(true)
	p, ctx := newPage(t.Context())
	value := stored.Editable(ctx)
	disk.unreadable.Store(false)
	value.Set(ctx, "initial, edited")
	p.drain()
	expect(t, "writes", disk.writes.Load(), 0)
	expect(t, "failures", len(p.failures), 1)
}

func TestTheLastEditIsStoredThoughItsPageEndsAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, stored := onFaultyDisk(t, "")
		ctx, unmount := context.WithCancel(t.Context())
		_, ctx = newPage(ctx)
		stored.Editable(ctx).Set(ctx, "last words")
		unmount()
		synctest.Wait()
		expect(t, "stored", stored.Get(t.Context()), "last words")
	})
}

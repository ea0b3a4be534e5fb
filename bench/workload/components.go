package workload

import (
	"context"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/store"
)

type counter struct{ count store.Value[int] }

func (c *counter) increment(ctx context.Context) error {
	c.count.Update(ctx, func(n int) int { return n + 1 })
	return nil
}

// Counter is a card with a button.
var Counter = component.Define("x-counter",
	func(context.Context, store.Readable[component.None]) (templ.Component, error) {
		return new(counter).view(), nil
	})

// Size is how many rows a table starts with, and how many "create" makes.
type Size struct{ First, Full int }

type table struct {
	rows *store.List[Row]
	size int
}

// Table is a table of plain values, with a button for each operation.
var Table = component.Define("x-table", func(ctx context.Context, props store.Readable[Size]) (templ.Component, error) {
	size := props.Get(ctx)
	return (&table{store.NewList(Rows(size.First)), size.Full}).view(), nil
})

// Board is a table that every session shares.
var Board = component.Define("x-board", func(ctx context.Context, rows store.Readable[*store.List[Row]]) (templ.Component, error) {
	return (&table{rows: rows.Get(ctx)}).grid(), nil
})

// SharedBoard is Board as one instance.
var SharedBoard = component.New("x-shared-board", func(_ context.Context, rows *store.List[Row]) (templ.Component, error) {
	return (&table{rows: rows}).grid(), nil
}, component.Shared())

// SharedTable is Table as one instance.
var SharedTable = component.New("x-shared-table", func(_ context.Context, size Size) (templ.Component, error) {
	return (&table{store.NewList(Rows(size.First)), size.Full}).view(), nil
}, component.Shared())

// Virtual is a virtual list of table rows, which are made on demand.
var Virtual = component.New("x-virtual", func(ctx context.Context, size Size) (templ.Component, error) {
	rows, err := virtual.New(ctx, func(_ context.Context, offset, limit int) (rows []Row, total int, err error) {
		for id := offset + 1; id <= min(offset+limit, size.Full); id++ {
			rows = append(rows, NewRow(id))
		}
		return rows, size.Full, nil
	})
	return (&table{rows: new(store.List[Row])}).long(rows), err
})

func (t *table) apply(operation string) on.Handler {
	return func(ctx context.Context) error {
		t.rows.Update(ctx, func(rows []Row) []Row { return Apply(operation, rows, t.size) })
		return nil
	}
}

func (t *table) choose(id int) on.Handler {
	return func(ctx context.Context) error {
		t.rows.Update(ctx, func(rows []Row) []Row { return Select(rows, id) })
		return nil
	}
}

func (t *table) remove(id int) on.Handler {
	return func(ctx context.Context) error {
		t.rows.RemoveFunc(ctx, func(r Row) bool { return r.ID == id })
		return nil
	}
}

// A cell is a row that holds its own observable.
type cell struct {
	id    int
	label store.Value[string]
}

type cells struct {
	table
	cells *store.List[*cell]
}

// Cells is a table whose rows each hold an observable label, with a button that edits one.
var Cells = component.Define("x-cells", func(ctx context.Context, props store.Readable[Size]) (templ.Component, error) {
	all := make([]*cell, props.Get(ctx).First)
	for i := range all {
		all[i] = &cell{id: i + 1}
		all[i].label.Set(ctx, NewRow(i+1).Label)
	}
	return (&cells{table{rows: new(store.List[Row])}, store.NewList(slices.Clip(all))}).view(), nil
})

func (c *cells) editOne(ctx context.Context) error {
	all := c.cells.Peek()
	all[len(all)/2-1].label.Update(ctx, Edited)
	return nil
}

// shell is a layout that stays through links.
var shell = component.New("x-shell", func(context.Context, component.None) (templ.Component, error) { return shellView(), nil }, component.Persist())

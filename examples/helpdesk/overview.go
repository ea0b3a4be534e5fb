package main

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
)

// ticketQueue is the agent's own tickets, in the order that they have dragged them into.
var ticketQueue = component.New("ticket-queue", func(ctx context.Context, u user) (templ.Component, error) {
	rows, err := component.Load(ctx, func(ctx context.Context) ([]row, error) {
		u.db.changes.Depend(ctx, "tickets")
		return read[row](ctx, u.db, "queue/"+u.name, rowColumns+" FROM tickets WHERE assignee = ?1 AND status != 'Closed' ORDER BY place, id", u.name)
	})
	return u.queueView(rows), err
})

// move puts a ticket just after the one above it, and pushes the later ones down.
func (u user) move(ctx context.Context, m on.Move[int]) error {
	return u.db.write(ctx, "queue/"+u.name, `
		UPDATE tickets SET place = 1 + iif(id = ?2, above, place)
		FROM (SELECT coalesce(max(place), 0) AS above FROM tickets WHERE id = ?3)
		WHERE assignee = ?1 AND (id = ?2 OR place > above)`, u.name, m.Key, m.Previous)
}

// A workload is how many tickets a desk has, by status.
type workload struct {
	Desk                  string
	Open, Waiting, Closed int
}

// dashboard is shared: however many agents watch it, a change costs one query and one render.
var dashboard = component.New("desk-dashboard", func(ctx context.Context, db *database) (templ.Component, error) {
	loads, err := component.Load(ctx, func(ctx context.Context) ([]workload, error) {
		return read[workload](ctx, db, "tickets", `SELECT desk, sum(status = 'Open') AS open, sum(status = 'Waiting') AS waiting,
			sum(status = 'Closed') AS closed FROM tickets GROUP BY desk`)
	})
	return dashboardView(loads), err
}, component.Shared())

// summary adds up all desks, and finds the length of the chart's longest bar.
func summary(loads []workload) (all workload, longest int) {
	for _, w := range loads {
		all = workload{Open: all.Open + w.Open, Waiting: all.Waiting + w.Waiting, Closed: all.Closed + w.Closed}
		longest = max(longest, w.Open+w.Waiting)
	}
	return all, max(longest, 1)
}

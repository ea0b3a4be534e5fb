package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/store"
)

// A listing is a page that shows some of the tickets in a table.
type listing struct{ name, title, condition string }

var listings = []listing{
	{"tickets", "Tickets", "true"},
	{"unread", "Unread", "id IN (SELECT ticket FROM unread WHERE agent = ?1)"},
	{"starred", "Starred", "id IN (SELECT ticket FROM stars WHERE agent = ?1)"},
}

// orders has the SQL for each value of the parameter "sort". The user's text only chooses among them.
var orders = map[string]string{"-id": "id DESC", "id": "id", "subject": "subject, id", "-subject": "subject DESC, id DESC"}

// A filter is the parameters of a listing's URL.
type filter struct{ search, desk, status, sort string }

// query returns the SQL from FROM on, and its four arguments.
func (l listing) query(u user, f filter) (string, []any) {
	return ` FROM tickets WHERE ` + l.condition + ` AND ?3 IN ('', desk) AND ?4 IN ('', status)
		AND (?2 = '' OR id = trim(?2, '# ') OR instr(iif(length(subject) = octet_length(subject), lower(subject), fold(subject)), ?2))
		ORDER BY ` + cmp.Or(orders[f.sort], "id DESC"), []any{u.name, strings.ToLower(strings.TrimSpace(f.search)), f.desk, f.status}
}

type row struct {
	ID                              int
	Subject, Desk, Status, Assignee string
	Created                         int64
	Starred, Unread                 bool
}

// rowColumns needs the agent's name as the first argument.
const rowColumns = `SELECT id, subject, desk, status, assignee, created,
	EXISTS (SELECT 1 FROM stars WHERE agent = ?1 AND ticket = id) AS starred,
	EXISTS (SELECT 1 FROM unread WHERE agent = ?1 AND ticket = id) AS unread`

func (r row) key() int { return r.ID }

type tableProps struct {
	user    user
	listing listing
}

type table struct {
	tableProps
	search, desk, status, sort store.Writable[string]
	rows                       *virtual.List[row]
}

var ticketTable = component.New("ticket-table", func(ctx context.Context, props tableProps) (_ templ.Component, err error) {
	t := &table{tableProps: props, search: nav.Query(ctx, "q", ""), sort: nav.Query(ctx, "sort", "-id")}
	t.desk, t.status = nav.Query(ctx, "desk", "", nav.Pushing()), nav.Query(ctx, "status", "", nav.Pushing())
	t.rows, err = virtual.New(ctx, t.load)
	store.Watch(ctx, t.filter, func(ctx context.Context, _, _ filter) { _ = t.rows.ScrollTo(ctx, 0) })
	return t.view(), err
})

func (t *table) filter(ctx context.Context) filter {
	return filter{t.search.Get(ctx), t.desk.Get(ctx), t.status.Get(ctx), t.sort.Get(ctx)}
}

func (t *table) load(ctx context.Context, offset, limit int) (rows []row, total int, err error) {
	query, arguments := t.listing.query(t.user, t.filter(ctx))
	t.user.db.changes.Depend(ctx, "marks/"+t.user.name)
	rows, err = read[row](ctx, t.user.db, "tickets", rowColumns+query+" LIMIT ?5 OFFSET ?6", append(arguments, limit, offset)...)
	if err == nil {
		err = t.user.db.GetContext(ctx, &total, "SELECT count(*)"+query, arguments...)
	}
	return rows, total, err
}

// star stores the opposite of what the user saw, so it is safe to run twice.
func (u user) star(ctx context.Context, seen row) error {
	statement := either(seen.Starred, "DELETE FROM stars WHERE agent = ? AND ticket = ?", "INSERT OR IGNORE INTO stars VALUES (?, ?)")
	return u.db.write(ctx, "marks/"+u.name, statement, u.name, seen.ID)
}

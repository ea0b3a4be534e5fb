package component_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/limiter"
	"github.com/wirelet/wirelet/store"
)

// A crowd is a table that notes how many queries run at once. Those of the user "stuck" hang once it has been written to.
type crowd struct {
	*table
	mu            sync.Mutex
	running, peak int
	upToDate      atomic.Int64 // how many queries have brought a written row
}

func (db *crowd) query(c ctx) (int64, error) {
	if db.bus.Depend(c, "rows"); db.row.Load() > 0 && c.Value(userKey{}) == "stuck" {
		<-c.Done()
		return 0, c.Err()
	}
	db.note(1)
	defer db.note(-1)
	row, err := db.table.query(c)
	if row > 0 {
		db.upToDate.Add(1)
	}
	return row, err
}

func (db *crowd) note(change int) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.running += change
	db.peak = max(db.peak, db.running)
}

// await returns how long it takes until that many queries have brought a written row.
func (db *crowd) await(queries int64) time.Duration {
	began := time.Now()
	for db.upToDate.Load() < queries && time.Since(began) < time.Hour {
		pass(10 * time.Millisecond)
	}
	return time.Since(began)
}

// The two ways in which a page can depend on a name.
var dependants = map[string]func(db *crowd) templ.Component{
	"Load": func(db *crowd) templ.Component { return loading(db.query, button("write", db.write)) },
	"NewAsync": func(db *crowd) templ.Component {
		return component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
			rows := store.NewAsync(db.query)
			_, err := rows.Await(c)
			return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c).Value), button("write", db.write)) }), err
		})(none{})
	},
}

// visit leaves pages mounted. They wait for a browser for longer than any test here takes.
func visit(t *testing.T, s *site, pages int, path string) {
	t.Helper()
	for range pages {
		expect(t, "the status", get(t.Context(), s, path).Code, 200)
	}
}

func TestOneInvalidateRunsFewLoadsAtATimeAndAUserWaitsBehindNone(t *testing.T) {
	const pages, takes = 2000, 50 * time.Millisecond
	for name, dependant := range dependants {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				db := &crowd{table: newTable(0)}
				s := newSite(t, dependant(db))
				visit(t, s, pages/2, "/")
				writer := s.open("/")
				visit(t, s, pages/2, "/")
				db.takes.Store(int64(takes))

				began := time.Now()
				writer.Click("#write")
				writer.ExpectText("i", "1")
				expect(t, "the wait for the writer's own click", time.Since(began), takes)
				writer.NewUser("/").ExpectText("i", "1")
				expect(t, "and then for a new page", time.Since(began), 2*takes)

				db.await(pages + 2)
				t.Logf("%d pages: at most %d queries at once, done in %v", pages, db.peak, time.Since(began))
				if db.peak > limiter.Width+2 || time.Since(began) > (pages/limiter.Width+1)*takes {
					t.Errorf("%d queries ran at once, and all took %v", db.peak, time.Since(began))
				}
			})
		})
	}
}

func TestThousandsOfHungLoadersHoldUpAnotherForSecondsOnly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := &crowd{table: newTable(0)}
		s := newSite(t, dependants["Load"](db))
		for range 5 {
			visit(t, s, 400, "/?user=stuck")
			visit(t, s, 1, "/")
		}
		_ = db.write(t.Context())
		took := db.await(5)
		if t.Logf("behind 2,000 that hang: %v", took); took > 6*time.Second {
			t.Error("that is too long")
		}
	})
}

func TestASharedValueStampedesNoMoreThanAnInvalidate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := &crowd{table: newTable(0)}
		var shared store.Value[int]
		visit(t, newSite(t, loading(func(c ctx) (int64, error) { shared.Get(c); return db.query(c) })), 200, "/")
		db.takes.Store(int64(50 * time.Millisecond))
		db.row.Add(1)
		shared.Set(t.Context(), 1)
		db.await(200)
		expect(t, "answers, and queries at once", []any{db.upToDate.Load(), db.peak}, []any{200, limiter.Width})
	})
}

func TestComponentsThatOneInvalidateMountsLoadFewAtATime(t *testing.T) {
	const pages, takes = 200, 200 * time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		list, db := newTable(0), &crowd{table: newTable(0)}
		row := component.New("x-row", func(ctx, int64) (templ.Component, error) { return loading(db.query), nil })
		page := newSite(t, component.New("x-list", func(c ctx, _ none) (templ.Component, error) {
			id, err := component.Load(c, list.query)
			return view(func(c ctx) []templ.Component { return all(row(id.Get(c))) }), err
		})(none{})).open("/")
		for range pages - 1 {
			page.NewUser("/")
		}
		db.takes.Store(int64(takes))
		db.row.Add(1)
		_ = list.write(t.Context())
		if took := db.await(pages); db.peak > limiter.Width || took > (pages/limiter.Width+1)*takes {
			t.Errorf("%d queries ran at once, and all took %v", db.peak, took)
		}
		page.ExpectText("i", "1")
	})
}

func TestOneNamesCrowdHoldsUpNoOtherName(t *testing.T) {
	const takes = 500 * time.Millisecond
	for name, dependant := range map[string]func(func(ctx) (int64, error)) templ.Component{
		"Load": func(loader func(ctx) (int64, error)) templ.Component { return loading(loader) },
		"NewAsync": func(loader func(ctx) (int64, error)) templ.Component {
			return component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
				user := c.Value(userKey{})
				rows := store.NewAsync(func(c ctx) (int64, error) { return loader(context.WithValue(c, userKey{}, user)) })
				_, err := rows.Await(c)
				return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c).Value)) }), err
			})(none{})
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				db := newTable(0)
				s := newSite(t, dependant(func(c ctx) (int64, error) {
					db.bus.Depend(c, c.Value(userKey{}).(string))
					return db.query(c)
				}))
				visit(t, s, 500, "/?user=large")
				small := s.open("/?user=small")
				db.takes.Store(int64(takes))
				db.row.Add(1)
				for _, tenant := range []string{"large", "small"} {
					_ = db.bus.Invalidate(t.Context(), tenant)
					synctest.Wait()
				}
				pass(2 * takes) // one for a place, and one for its own query
				expect(t, "the small tenant's page", small.Text("i"), 1)
			})
		})
	}
}

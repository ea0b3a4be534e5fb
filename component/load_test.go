package component_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// A table stands for the app's own database. A query sees the row as it was when the query began.
type table struct {
	bus     store.DB
	row     atomic.Int64
	takes   atomic.Int64 // a time.Duration
	failure atomic.Pointer[error]

	queries, cancelled atomic.Int64
}

func newTable(takes time.Duration) *table {
	db := new(table)
	db.takes.Store(int64(takes))
	return db
}

func (db *table) query(c ctx) (int64, error) {
	db.bus.Depend(c, "rows")
	db.queries.Add(1)
	row, failure := db.row.Load(), db.failure.Load()
	select {
	case <-time.After(time.Duration(db.takes.Load())):
	case <-c.Done():
		db.cancelled.Add(1)
		return 0, c.Err()
	}
	if failure != nil {
		return -1, *failure
	}
	return row, nil
}

func (db *table) write(c ctx) error {
	db.row.Add(1)
	return db.bus.Invalidate(c, "rows")
}

func (db *table) failWith(c ctx, err error) {
	db.failure.Store(&err)
	_ = db.write(c)
}

// loading shows a loader's answer in <i>, its error in <s>, and whether it is loading in <b>.
func loading[T any](loader func(ctx) (T, error), more ...templ.Component) templ.Component {
	return component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
		rows, err := component.Load(c, loader)
		return view(func(c ctx) []templ.Component {
			return append(all(tagged("i", rows.Get(c)), tagged("s", rows.Err(c)), tagged("b", rows.Loading(c)), button("reload", rows.Reload)), more...)
		}), err
	})(none{})
}

func get(c ctx, h http.Handler, path string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	h.ServeHTTP(response, httptest.NewRequestWithContext(c, http.MethodGet, path, nil))
	return response
}

// pass moves the fake clock, and lets everything that is due happen.
func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestTheFirstHTMLHasTheAnswerAndEveryLoadSeesItsOwnRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		s := newSite(t, loading(func(c ctx) (string, error) {
			row, err := db.query(c)
			return fmt.Sprint(c.Value(userKey{}), row), err
		}, button("write", db.write)))
		if html := get(t.Context(), s, "/?user=cy").Body.String(); !strings.Contains(html, "<i>cy0</i>") {
			t.Errorf("the first HTML is %s", html)
		}
		ann := s.open("/?user=ann")
		bob := ann.NewUser("/?user=bob")
		expect(t, "queries for three pages", db.queries.Load(), 3)
		ann.Click("#write")
		expect(t, "the writer's page, once settled", ann.Text("i")+ann.Text("b"), "ann1false")
		bob.ExpectText("i", "bob1")
	})
}

func TestAFirstLoadDecidesTheResponse(t *testing.T) {
	for status, err := range map[int]error{404: fmt.Errorf("no row: %w", component.Status(404)), 303: component.Redirect("/login")} {
		s := newSite(t, loading(func(ctx) (int, error) { return 0, err }))
		expect(t, "the status", get(t.Context(), s, "/").Code, status)
	}
	s := newSite(t, loading(func(ctx) (int, error) { panic("boom") }))
	expect(t, "the status after a panic", get(t.Context(), s, "/").Code, 500)
	s.expectFailures("setup x-rows*boom*load_test.go")
}

func TestAnAbandonedRequestEndsItsLoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db, began := newTable(time.Hour), time.Now()
		request, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		get(request, newSite(t, loading(db.query)), "/")
		synctest.Wait()
		expect(t, "the wait, and the cancelled queries", []any{time.Since(began), db.cancelled.Load()}, "[1s 1]")
	})
}

func TestSetupCanStopWaitingAndTheLoadGoesOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Minute)
		db.row.Store(7)
		page := newSite(t, component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
			soon, cancel := context.WithTimeout(c, time.Second)
			defer cancel()
			rows, err := component.Load(soon, db.query)
			expect(t, "the error", err, context.DeadlineExceeded)
			return view(func(c ctx) []templ.Component { return all(tagged("i", []any{rows.Get(c), rows.Loading(c)})) }), nil
		})(none{})).open("/")
		page.ExpectText("i", "[0 true]")
		pass(time.Minute)
		page.ExpectText("i", "[7 false]")
	})
}

func TestSetupCanRunItsFirstLoadsSideBySide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db, began := newTable(time.Second), time.Now()
		page := newSite(t, component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
			var rows [2]*component.Loaded[int64]
			var group sync.WaitGroup
			for i := range rows {
				group.Go(func() { rows[i], _ = component.Load(c, db.query) })
			}
			group.Wait()
			return view(func(c ctx) []templ.Component {
				return all(tagged("i", rows[0].Get(c)+rows[1].Get(c)), button("write", db.write))
			}), nil
		})(none{})).open("/")
		expect(t, "the wait", time.Since(began), time.Second)
		page.Click("#write")
		expect(t, "the sum", page.Text("i"), 2)
	})
}

func TestAChildThatAPatchMountsComesWithItsAnswerAndItsLoadEndsWithIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		var shown store.Value[bool]
		show := func(c ctx, to bool) error { shown.Set(c, to); return nil }
		child := loading(db.query, button("write", db.write))
		page := newSite(t, root(func(c ctx) []templ.Component {
			if shown.Get(c) {
				return all(child, button("hide", on.With(show, false)))
			}
			return all(button("show", on.With(show, true)))
		})).open("/")
		page.Click("#show")
		expect(t, "the child", page.Text("i"), 0)

		db.takes.Store(int64(time.Hour))
		began := time.Now()
		page.Click("#write")
		synctest.Wait()
		page.Click("#hide")
		page.ExpectCount("x-rows", 0)
		_ = db.write(t.Context())
		synctest.Wait()
		expect(t, "the wait, queries and cancelled ones", []any{time.Since(began), db.queries.Load(), db.cancelled.Load()}, "[0s 2 1]")
	})
}

func TestAChangedObservableCancelsTheLoadAndDropsItsAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var seconds store.Value[int]
		contexts := make(chan ctx, 9)
		page := newSite(t, loading(func(c ctx) (int, error) {
			n := seconds.Get(c)
			contexts <- c
			time.Sleep(time.Duration(n) * time.Second) // whether or not it is cancelled
			return n, nil
		})).open("/")
		<-contexts
		seconds.Set(t.Context(), 60)
		slow := <-contexts
		page.ExpectText("b", "true")
		seconds.Set(t.Context(), 1)
		page.ExpectText("i", "1")
		expect(t, "the slow load", slow.Err(), context.Canceled)
		pass(time.Minute)
		expect(t, "after it has returned", page.Text("i")+page.Text("b"), "1false")
	})
}

func TestSteadyInvalidationsStarveNoLoad(t *testing.T) {
	for name, loader := range map[string]func(*table) func(ctx) (int64, error){
		"a query":        func(db *table) func(ctx) (int64, error) { return db.query },
		"an async value": func(db *table) func(ctx) (int64, error) { return store.NewAsync(db.query).Await },
	} {
		synctest.Test(t, func(t *testing.T) {
			db := newTable(300 * time.Millisecond)
			writing, stop := context.WithCancel(t.Context())
			var writer sync.WaitGroup
			writer.Go(func() {
				for ; writing.Err() == nil; time.Sleep(70 * time.Millisecond) {
					_ = db.write(writing)
				}
			})
			page, last := newSite(t, loading(loader(db))).open("/"), ""
			for range 10 {
				pass(time.Second)
				now := page.Text("i")
				if now == last {
					t.Errorf("%s: the answer has stayed at %s", name, now)
				}
				last = now
			}
			stop()
			writer.Wait()
			page.ExpectText("b", "false")
			expect(t, name+": the last answer", page.Text("i"), db.row.Load())
		})
	}
}

func TestALoaderThatReadsAQuickerOneIsStarvedByNoInvalidationAndCancelledByAChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		quick, slow := newTable(100*time.Millisecond), newTable(time.Second)
		var offset store.Value[int64]
		writing, stop := context.WithTimeout(t.Context(), time.Minute)
		defer stop()
		go func() {
			for ; writing.Err() == nil; pauseUnlessDone(writing, 70*time.Millisecond) {
				_ = quick.write(writing)
			}
		}()
		began := time.Now()
		page := newSite(t, component.New("x-pair", func(c ctx, _ none) (templ.Component, error) {
			first, _ := component.Load(c, func(c ctx) (int64, error) {
				n := offset.Get(c)
				row, err := quick.query(c)
				return row + n, err
			})
			between := store.Computed(first.Get)
			return loading(func(c ctx) (int64, error) {
				row := between.Get(c)
				_, err := slow.query(c)
				return row, err
			}), nil
		})(none{})).open("/")
		if time.Since(began) > 3*time.Second {
			t.Errorf("the first HTML took %v", time.Since(began))
		}
		stop()
		pass(time.Minute)
		page.ExpectText("i", fmt.Sprint(quick.row.Load()))

		before := slow.cancelled.Load()
		for n := range int64(2) {
			offset.Set(t.Context(), 1000*(n+1))
			pass(500 * time.Millisecond)
		}
		page.ExpectText("i", fmt.Sprint(quick.row.Load()+2000))
		expect(t, "queries that a change cancelled", slow.cancelled.Load()-before, 1)
	})
}

func pauseUnlessDone(c ctx, d time.Duration) {
	select {
	case <-time.After(d):
	case <-c.Done():
	}
}

func TestTheLastAnswerIsFromAfterTheLastWriteOfManyWriters(t *testing.T) {
	db := newTable(0)
	var offset store.Value[int64]
	s := newSite(t, loading(func(c ctx) (int64, error) {
		n := offset.Get(c)
		row, err := db.query(c)
		return row + n, err
	}, button("write", db.write)))
	ann := s.open("/")
	bob := ann.NewUser("/")
	var writers sync.WaitGroup
	for range 3 {
		writers.Go(func() {
			for range 300 {
				_ = db.write(t.Context())
				offset.Update(t.Context(), func(n int64) int64 { return n + 1 })
				runtime.Gosched()
			}
		})
	}
	for range 50 {
		ann.Click("#write")
		bob.Click("#reload")
	}
	writers.Wait()
	ann.ExpectText("i", "1850")
	bob.ExpectText("i", "1850")
	bob.ExpectText("b", "false")
}

func TestAFailedReloadKeepsTheAnswerAndIsReportedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var fault store.Value[string]
		s := newSite(t, loading(func(c ctx) (string, error) {
			switch fault.Get(c) {
			case "down":
				return "junk", errors.New("down")
			case "boom":
				panic("boom")
			case "goroutine":
				runtime.Goexit()
			}
			return "good" + fault.Get(c), nil
		}))
		page := s.open("/")
		for _, kind := range []string{"down", "boom", "goroutine"} {
			fault.Set(t.Context(), kind)
			synctest.Wait()
			expect(t, kind, []any{page.Text("i"), page.Text("b"), strings.Contains(page.Text("s"), kind)}, "[good false true]")
			s.expectFailures("load x-rows*" + kind)
		}
		fault.Set(t.Context(), "again")
		page.ExpectText("i", "goodagain")
		page.ExpectText("s", "<nil>")
	})
}

func TestForbiddenDataGoesAsItWouldInSetup(t *testing.T) {
	forbidden := fmt.Errorf("not yours: %w", component.Status(403))
	apology := func(_ error, retry func(ctx) error) templ.Component { return button("retry", retry) }
	run := func(name string, test func(*testing.T, *table, templ.Component)) {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				db := newTable(time.Second)
				test(t, db, loading(db.query))
			})
		})
	}
	run("a child is emptied, and tried again with its parent", func(t *testing.T, db *table, rows templ.Component) {
		var n store.Value[int]
		s := newSite(t, root(func(c ctx) []templ.Component { return all(rows, tagged("u", n.Get(c))) }))
		page := s.open("/")
		db.failWith(t.Context(), forbidden)
		page.ExpectCount("x-rows *", 0)
		s.expectFailures("setup x-rows*403")
		db.failure.Store(nil)
		_ = db.write(t.Context())
		pass(time.Minute)
		expect(t, "queries", db.queries.Load(), 2)
		n.Set(t.Context(), 1)
		page.ExpectText("i", "2")
	})
	run("a boundary shows its fallback", func(t *testing.T, db *table, rows templ.Component) {
		s := newSite(t, around(component.Boundary(apology), rows))
		page := s.open("/")
		page.Cut()
		db.failWith(t.Context(), forbidden)
		pass(2 * time.Second)
		page.Resume()
		page.ExpectCount("i", 0)
		s.expectFailures("setup x-rows*403")
		db.failure.Store(nil)
		page.Click("#retry")
		page.ExpectText("i", "1")
	})
	run("a root's status is the page's", func(t *testing.T, db *table, rows templ.Component) {
		page := newSite(t, rows).open("/")
		db.failWith(t.Context(), forbidden)
		page.ExpectText("body", "Forbidden")
	})
	run("a redirect is followed", func(t *testing.T, db *table, rows templ.Component) {
		mux := http.NewServeMux()
		mux.Handle("/{$}", newSite(t, rows))
		mux.Handle("/login", templ.Handler(tagged("h1", "Sign in")))
		page := livetest.Open(t, mux, "/")
		db.failWith(t.Context(), component.Redirect("/login"))
		page.ExpectText("h1", "Sign in")
	})
}

func TestLoadingAndEqualAnswersWakeOnlyThoseWhoReadThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		var renders atomic.Int32
		page := newSite(t, component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
			rows, err := component.Load(c, func(c ctx) ([]int64, error) {
				row, err := db.query(c)
				return []int64{row / 2}, err
			}, store.Shallow())
			spinner := view(func(c ctx) []templ.Component { return all(tagged("b", rows.Loading(c))) })
			return view(func(c ctx) []templ.Component {
				renders.Add(1)
				return all(tagged("i", rows.Get(c)), tagged("s", rows.Err(c)), around(component.Observe(), spinner))
			}), err
		})(none{})).open("/")
		for _, want := range []string{"[0] 1", "[1] 2"} {
			_ = db.write(t.Context())
			expect(t, "loading at once", page.Text("b"), true)
			page.ExpectText("b", "false")
			expect(t, "the answer and the view's renders", fmt.Sprint(page.Text("i"), " ", renders.Load()), want)
		}
	})
}

func TestALoaderMayReadItsOwnLastAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		page := newSite(t, component.New("x-rows", func(c ctx, _ none) (_ templ.Component, err error) {
			var rows *component.Loaded[string]
			rows, err = component.Load(c, func(c ctx) (string, error) {
				if rows == nil {
					return "a", nil
				}
				return rows.Get(c) + "a", nil
			})
			return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c)), button("more", rows.Reload)) }), err
		})(none{})).open("/")
		page.Click("#more")
		synctest.Wait()
		expect(t, "the answer", page.Text("i"), "aa")
	})
}

func TestLoadOutsideSetupIsAnErrorThatSaysSo(t *testing.T) {
	var log store.List[string]
	try := func(c ctx, options ...store.Option) error {
		rows, err := component.Load(c, func(ctx) (int, error) { panic("it has run") }, options...)
		expect(t, "what it returns", []any{rows.Get(c), rows.Loading(c), rows.Err(c), rows.Reload(c)}, []any{0, false, err, nil})
		log.Append(t.Context(), fmt.Sprint(err))
		return nil
	}
	_ = try(t.Context())
	page := newSite(t, component.New("x-rows", func(c ctx, _ none) (templ.Component, error) {
		_ = try(c, store.Strict())
		_, err := component.Load(c, func(c ctx) (int, error) { return 0, try(c) })
		return view(func(c ctx) []templ.Component {
			_ = try(c)
			return all(button("b", func(c ctx) error { return try(c) }))
		}), err
	})(none{})).open("/")
	page.Click("#b")
	page.Settle()
	const outside = "outside a component's setup"
	got := log.Get(t.Context())
	for i, want := range []string{outside, "does not take store.Strict", outside, outside, outside} {
		if !strings.Contains(got[i], want) || !strings.Contains(got[i], "load_test.go:") {
			t.Errorf("error %d is %q, want its place and %q", i, got[i], want)
		}
	}
}

func TestDevelopmentModeWarnsOnlyOfAnAnswerThatIsReadInSetup(t *testing.T) {
	for readsInSetup, warnings := range map[bool]int{false: 0, true: 1} {
		var log strings.Builder
		db := newTable(0)
		live := livewire.New(livewire.Config{Development: true, Secret: make([]byte, 32), Logger: slog.New(slog.NewTextHandler(&log, nil))})
		page := livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), component.New("x-warned", func(c ctx, _ int) (templ.Component, error) {
			rows, err := component.Load(c, db.query)
			if readsInSetup {
				rows.Get(c)
			}
			return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c)), button("write", db.write)) }), err
		})(1)))), "/")
		page.Click("#write")
		page.ExpectText("i", "1")
		_ = live.Shutdown(t.Context())
		if got := log.String(); strings.Count(got, "level=WARN") != warnings || strings.Count(got, "read in setup (load_test.go:") != warnings {
			t.Errorf("want %d warnings, and the log has: %s", warnings, got)
		}
	}
}

func TestAnAsyncLoadersPanicIsReportedOnce(t *testing.T) {
	apology := func(error) templ.Component { return tagged("s", "sorry") }
	ready := func(n int) templ.Component { return tagged("i", n) }
	for name, show := range map[string]func(*store.Async[int]) templ.Component{
		"Await": func(a *store.Async[int]) templ.Component { return component.Await(a, ready, apology) },
		"Await, computed between": func(a *store.Async[int]) templ.Component {
			return component.Await(store.Computed(a.Get), ready, apology)
		},
		"Get": func(a *store.Async[int]) templ.Component {
			return view(func(c ctx) []templ.Component {
				if err := a.Get(c).Err; err != nil {
					return all(apology(err))
				}
				return nil
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			var n store.Value[int]
			shown := show(store.NewAsync(func(ctx) (int, error) { panic("boom") }))
			s := newSite(t, root(func(c ctx) []templ.Component { return all(tagged("u", n.Get(c)), shown) }))
			page := s.open("/")
			page.ExpectText("s", "sorry")
			page.NewUser("/").ExpectText("s", "sorry")
			n.Set(t.Context(), 1)
			page.ExpectText("u", "1")
			s.expectFailures("load x-root*boom*load_test.go")
		})
	}
}

func TestAnEventLooksPendingOnlyForItsOwnInvalidations(t *testing.T) {
	const handlerTakes, queryTakes = 100 * time.Millisecond, time.Second
	synctest.Test(t, func(t *testing.T) {
		db := newTable(queryTakes)
		slow := func(write func(ctx) error) on.Handler {
			return func(c ctx) error { time.Sleep(handlerTakes); return write(c) }
		}
		ann := newSite(t, loading(db.query, button("write", db.write),
			button("nothing", slow(func(ctx) error { return nil })),
			button("own", slow(db.write)),
			button("stray", slow(func(ctx) error { return db.write(context.Background()) })),
		)).open("/")
		bob := ann.NewUser("/")
		for _, c := range []struct {
			name, button string
			meanwhile    func()
			want         time.Duration
		}{
			{"another user writes", "#nothing", func() { bob.Click("#write") }, handlerTakes},
			{"a job writes", "#nothing", func() { _ = db.write(t.Context()) }, handlerTakes},
			{"the handler writes", "#own", func() {}, handlerTakes + queryTakes},
			{"it writes without its ctx", "#stray", func() {}, handlerTakes + queryTakes},
		} {
			began := time.Now()
			ann.Click(c.button)
			synctest.Wait()
			c.meanwhile()
			ann.Settle()
			expect(t, c.name, time.Since(began), c.want)
			pass(time.Minute)
		}
	})
}

// The race detector is the judge.
func TestALoaderMayAskForTheTimeZoneAndTheURL(t *testing.T) {
	var asks store.Value[bool]
	loader := func(c ctx) (string, error) {
		if !asks.Get(c) {
			return "", nil
		}
		return fmt.Sprint(dom.TimeZone(c).Get(c), " ", nav.URL(c).Get(c).RawQuery, " ", nav.Href(c, "page", 2)), nil
	}
	late := component.New("x-late", func(c ctx, _ none) (templ.Component, error) {
		nav.Query(c, "page", 1)
		dom.WindowSize(c)
		return templ.NopComponent, nil
	})
	page := newSite(t, root(func(c ctx) []templ.Component {
		return all(loading(loader), loading(loader), around(component.Observe(), view(func(c ctx) []templ.Component {
			if asks.Get(c) {
				return all(late(none{}))
			}
			return nil
		})))
	})).open("/?q=a")
	asks.Set(t.Context(), true)
	page.ExpectTexts("i", "UTC q=a ?page=2&q=a", "UTC q=a ?page=2&q=a")
}

func TestALoadThatFailsBeforeItReadsItsInputsStillFollowsThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(0)
		var down atomic.Bool
		var offset store.Value[int64]
		doubled := store.Computed(func(c ctx) int64 { return 2 * offset.Get(c) })
		s := newSite(t, loading(func(c ctx) (int64, error) {
			if down.Load() { // as when a check of the user's rights comes first
				time.Sleep(time.Second)
				return 0, errors.New("down")
			}
			row, err := db.query(c)
			return row + doubled.Get(c), err
		}))
		page := s.open("/")
		write := func() { _ = db.write(t.Context()) }
		for _, c := range []struct {
			name  string
			lasts time.Duration
			then  func()
		}{
			{"a write after the failure", time.Minute, write},
			{"a write during the failing load", time.Second / 2, write},
			{"a change after the failure", time.Minute, func() { offset.Set(t.Context(), 50) }},
		} {
			down.Store(true)
			write()
			pass(c.lasts)
			down.Store(false)
			c.then()
			pass(time.Minute)
			expect(t, c.name, []string{page.Text("i"), page.Text("s"), page.Text("b")}, []any{db.row.Load() + 2*offset.Peek(), nil, false})
			s.expectFailures("load x-rows*down")
		}
	})
}

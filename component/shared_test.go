package component_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// shared is a shared component with no props.
func shared(setup func(ctx) (templ.Component, error), with ...component.Option) templ.Component {
	return component.New("x-shared", func(c ctx, _ none) (templ.Component, error) { return setup(c) }, append(with, component.Shared())...)(none{})
}

// sharedView is a shared component that has only a view.
func sharedView(f func(ctx) []templ.Component, with ...component.Option) templ.Component {
	return shared(func(ctx) (templ.Component, error) { return view(f), nil }, with...)
}

func add(to *store.Value[int]) on.Handler {
	return func(c ctx) error {
		to.Update(c, func(n int) int { return n + 1 })
		return nil
	}
}

// crowd opens pages for users named u0, u1 and so on.
func (s *site) crowd(n int) []livetest.Page {
	pages := []livetest.Page{s.open("/?user=u0")}
	for len(pages) < n {
		pages = append(pages, pages[0].NewUser(fmt.Sprintf("/?user=u%d", len(pages))))
	}
	for _, page := range pages {
		page.Settle()
	}
	return pages
}

func TestASharedComponentIsSetUpLoadedAndRenderedOnceForAllItsPages(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		var setups, renders, mounts, unmounts atomic.Int32
		board := shared(func(c ctx) (templ.Component, error) {
			setups.Add(1)
			component.OnMount(c, func(ctx) { mounts.Add(1) })
			component.OnUnmount(c, func() { unmounts.Add(1) })
			rows, err := component.Load(c, db.query)
			return view(func(c ctx) []templ.Component {
				renders.Add(1)
				return all(tagged("i", rows.Get(c)), button("write", db.write))
			}), err
		})
		pages := newSite(t, root(func(c ctx) []templ.Component { return all(tagged("b", c.Value(userKey{})), board) })).crowd(20)
		counts := func() []any {
			return []any{setups.Load(), db.queries.Load(), renders.Load(), mounts.Load(), unmounts.Load()}
		}
		expect(t, "setups, queries, renders, mounts and unmounts", counts(), "[1 1 1 1 0]")
		pages[3].Click("#write")
		expect(t, "the writer's page, once settled", pages[3].Text("i"), 1)
		for i, page := range pages {
			page.ExpectText("i", "1")
			page.ExpectText("b", fmt.Sprint("u", i))
		}
		for _, page := range pages[1:] {
			page.Close()
		}
		pass(time.Second)
		expect(t, "after a write, with one page left", counts(), "[1 2 2 1 0]")
		pages[0].Close()
		pass(time.Second)
		expect(t, "with none", counts(), "[1 2 2 1 1]")
	})
}

func TestOtherPropsAreAnotherSharedInstance(t *testing.T) {
	counter := component.New("x-counter", func(_ ctx, name string) (templ.Component, error) {
		var n store.Value[int]
		return view(func(c ctx) []templ.Component { return all(tagged("i", n.Get(c)), button(name, add(&n))) }), nil
	}, component.Shared())
	pages := newSite(t, templ.Join(counter("a"), counter("b"), counter("a"))).crowd(2)
	pages[0].Click("#a")
	expect(t, "the clicker's page", pages[0].Texts("i"), "[1 0 1]")
	pages[1].Click("x-counter:last-of-type button")
	pages[0].ExpectTexts("i", "2", "0", "2")
}

func TestNoValueOfARequestReachesASharedSetupRenderOrLoader(t *testing.T) {
	var mu sync.Mutex
	seen := map[string]bool{}
	look := func(c ctx, where string) {
		mu.Lock()
		defer mu.Unlock()
		if seen[where] = true; c.Value(userKey{}) != nil || c.Value(http.ServerContextKey) != nil || templ.GetNonce(c) != "" {
			t.Errorf("%s sees the user %v and the nonce %q", where, c.Value(userKey{}), templ.GetNonce(c))
		}
	}
	var clicks store.Value[int]
	var theme component.Context[string]
	child := component.New("x-child", func(c ctx, _ int) (templ.Component, error) {
		look(c, "a child's setup")
		component.OnMount(c, func(c ctx) { look(c, "OnMount") })
		return templ.NopComponent, nil
	})
	board := shared(func(c ctx) (templ.Component, error) {
		look(c, "setup")
		computed := store.Computed(func(c ctx) int { look(c, "a computed value"); return clicks.Get(c) })
		store.Watch(c, clicks.Get, func(c ctx, _, _ int) { look(c, "a watcher") })
		component.BeforeUpdate(c, func(c ctx) { look(c, "BeforeUpdate") })
		loaded, err := component.Load(c, func(c ctx) (int, error) { look(c, "a loader"); return clicks.Get(c), nil })
		click := func(c ctx) error {
			component.Go(c, func(c ctx) error { look(c, "Go"); return nil })
			_ = add(&clicks)(c)
			computed.Get(c)
			return loaded.Reload(c)
		}
		return view(func(c ctx) []templ.Component {
			look(c, "a render")
			_, provided := theme.Lookup(c)
			return all(tagged("b", provided), tagged("i", loaded.Get(c)), child(computed.Get(c)), button("click", click))
		}), err
	})
	s := newSite(t, root(func(ctx) []templ.Component {
		return all(around(theme.Provide(func(ctx) string { return "dark" }), board))
	}))
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.ServeHTTP(w, r.WithContext(templ.WithNonce(r.Context(), "secret")))
	}), "/?user=ann")
	page.Click("#click")
	page.ExpectText("i", "1")
	page.ExpectText("b", "false")
	for places := 0; places < 9; time.Sleep(time.Millisecond) {
		mu.Lock()
		places = len(seen)
		mu.Unlock()
	}
}

func TestSharedHandlersRunOneAtATimeWithTheSendersValues(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log store.List[string]
		var running atomic.Int32
		ids := map[string]bool{}
		s := newSite(t, sharedView(func(c ctx) []templ.Component {
			return all(tagged("i", log.Get(c)), button("sign", func(c ctx) error {
				defer running.Add(-1)
				expect(t, "handlers that run", running.Add(1), 1)
				ids[on.ID(c)] = true
				time.Sleep(2 * time.Second)
				log.Append(c, c.Value(userKey{}).(string))
				return nil
			}))
		}))
		pages := s.crowd(3)
		pages[0].Click("#sign")
		pass(time.Millisecond)
		began := time.Now()
		if html := get(t.Context(), s, "/").Body.String(); !strings.Contains(html, "<i>[]</i>") || time.Since(began) > time.Second/4 {
			t.Errorf("while a handler runs, a page takes %v and is %s", time.Since(began), html)
		}
		pages[1].Click("#sign")
		pass(time.Millisecond)
		pages[2].Click("#sign")
		pass(6 * time.Second)
		for _, page := range pages {
			page.ExpectText("i", "[u0 u1 u2]")
		}
		expect(t, "different IDs", len(ids), 3)
	})
}

func TestWhatASharedHandlerReturnsOrAsksGoesToItsSenderAlone(t *testing.T) {
	row := component.New("x-row", func(_ ctx, id string) (templ.Component, error) {
		return view(func(ctx) []templ.Component {
			return all(templ.Raw(`<input name="`+id+`">`), button("focus-"+id, func(c ctx) error { return dom.Focus(c, "input") }),
				button("fail-"+id, func(ctx) error { return errors.New("boom") }))
		}), nil
	})
	s := newSite(t, sharedView(func(ctx) []templ.Component {
		return all(row("a"), row("b"), button("leave", func(ctx) error { return component.Redirect("/?user=gone") }))
	}))
	pages := s.crowd(2)
	pages[0].Click("#focus-b")
	pages[0].ExpectFocus("[name=b]")
	pages[0].Click("#fail-a")
	pages[0].ExpectCount("[data-live-notice]", 1)
	s.expectFailures("event x-row: boom")
	pages[0].Click("#leave")
	pages[0].ExpectURL("/?user=gone")
	expect(t, "the other page", []any{pages[1].URL(), pages[1].Count("[data-live-notice]")}, "[/?user=u1 0]")
}

func TestAnAnswerShowsWhatItsEventChangedInASharedComponent(t *testing.T) {
	var n store.Value[int]
	page := newSite(t, root(func(ctx) []templ.Component {
		return all(button("add", add(&n)), sharedView(func(c ctx) []templ.Component { return all(tagged("i", n.Get(c))) }))
	})).open("/")
	for want := 1; want <= 40; want++ { // more than the instance would render by itself in that time
		page.Click("#add")
		expect(t, "the count", page.Text("i"), want)
	}
}

func TestAClickOnASharedComponentRunsTheClosureThatItsUserSaw(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var price, paid store.Value[int]
		page := newSite(t, sharedView(func(c ctx) []templ.Component {
			shown := price.Get(c)
			return all(tagged("i", shown), button("buy", func(c ctx) error { paid.Set(c, shown); return nil }))
		})).open("/")
		price.Set(t.Context(), 7)
		page.ExpectText("i", "7")
		page.Cut()
		page.Click("#buy")
		pass(time.Second)     // for the server to notice the cut
		for n := range 2000 { // more than the instance keeps, and for longer than a closure lives
			price.Set(t.Context(), 8+n)
			pass(20 * time.Millisecond)
		}
		page.Resume()
		page.ExpectText("i", "2007")
		expect(t, "the price paid", paid.Peek(), 7)
		page.Click("#buy")
		page.Settle()
		expect(t, "and then", paid.Peek(), 2007)
	})
}

func TestWhatBelongsToOnePageIsRefusedInASharedComponent(t *testing.T) {
	var text store.Value[string]
	var outer component.Context[int]
	inSetup := map[string]func(ctx) error{
		"component.Keep": func(c ctx) error { component.Keep(c, "text", &text); return nil },
		"form.New":       func(c ctx) error { form.New(c, struct{ A string }{}, nil); return nil },
		"upload.New":     func(c ctx) error { upload.New(c, upload.Config{}); return nil },
		"nav.Query":      func(c ctx) error { nav.Query(c, "q", ""); return nil },
		"nav.URL":        func(c ctx) error { nav.URL(c); return nil },
		"nav.Href":       func(c ctx) error { nav.Href(c, "q", 1); return nil },
		"nav.Messages":   func(c ctx) error { nav.Messages(c); return nil },
		"nav.Title":      func(c ctx) error { nav.Title(c, text.Get); return nil },
		"nav.Head":       func(c ctx) error { nav.Head(c, templ.NopComponent); return nil },
		"nav.Flash":      func(c ctx) error { return nav.Flash(c, "", "") },
		"nav.Push":       func(c ctx) error { return nav.Push(c, "/") },
		"nav.Visit":      func(c ctx) error { return nav.Visit(c, "/") },
		"nav.SetCookie":  func(c ctx) error { return nav.SetCookie(c, &http.Cookie{Name: "a"}) },
		"dom.TimeZone":   func(c ctx) error { dom.TimeZone(c); return nil },
		"dom.WindowSize": func(c ctx) error { dom.WindowSize(c); return nil },
		"dom.Import":     func(c ctx) error { dom.Import(c, "/a.js"); return nil },
		"dom.Focus":      func(c ctx) error { return dom.Focus(c, "a") },
		"Context[int]":   func(c ctx) error { outer.Get(c); return nil },
	}
	cases := map[string]templ.Component{
		"on.Bind":  sharedView(func(c ctx) []templ.Component { on.Bind(c, &text); return nil }),
		"children": around(sharedView(func(ctx) []templ.Component { return nil }), tagged("i", "mine")),
		"a listener": shared(func(c ctx) (templ.Component, error) {
			component.Host(c, func(c ctx) templ.Attributer { return on.Click(c, func(ctx) error { return nil }) })
			return templ.NopComponent, nil
		}),
	}
	for name, use := range inSetup {
		child := component.New("x-child", func(c ctx, _ none) (templ.Component, error) { return templ.NopComponent, use(c) })
		cases[name] = sharedView(func(ctx) []templ.Component { return all(child(none{})) })
	}
	for name, refused := range cases {
		s := newSite(t, root(func(ctx) []templ.Component { return all(around(outer.Provide(func(ctx) int { return 1 }), refused)) }))
		expect(t, name+": the status", get(t.Context(), s, "/").Code, 500)
		s.expectFailures(name + "*belongs to one page, but x-shared is shared")
	}
}

func TestSharedNeedsNew(t *testing.T) {
	defer func() {
		if problem := fmt.Sprint(recover()); !strings.Contains(problem, "component.New") {
			t.Errorf("Define with Shared: %s", problem)
		}
	}()
	component.Define("x-shared", func(ctx, store.Readable[none]) (templ.Component, error) { return nil, nil }, component.Shared())
}

func TestASharedSetupOutlivesTheRequestThatStartedItAndItsFailureIsNotKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		s := newSite(t, shared(func(c ctx) (templ.Component, error) {
			rows, err := component.Load(c, db.query)
			return tagged("i", rows.Get(store.Untracked(c))), err
		}))
		statuses := func() []int {
			impatient, cancel := context.WithTimeout(t.Context(), time.Second/2)
			defer cancel()
			go get(impatient, s, "/")
			pass(time.Millisecond)
			codes := make([]int, 3)
			var asking sync.WaitGroup
			for i := range codes {
				asking.Go(func() { codes[i] = get(t.Context(), s, "/").Code })
			}
			asking.Wait()
			return codes
		}
		db.failWith(t.Context(), errors.New("boom"))
		expect(t, "while the database fails", statuses(), "[500 500 500]")
		s.expectFailures("setup x-shared: boom")
		db.failWith(t.Context(), component.Status(404))
		expect(t, "with a status", statuses(), "[404 404 404]")
		db.failure.Store(nil)
		expect(t, "once it works", statuses(), "[200 200 200]")
		expect(t, "queries, and cancelled ones", []any{db.queries.Load(), db.cancelled.Load()}, "[3 0]")
	})
}

func TestAStatusFromASharedReloadTakesTheComponentOffEveryPage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		board := shared(func(c ctx) (templ.Component, error) {
			rows, err := component.Load(c, db.query)
			return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c))) }), err
		})
		fallback := func(err error, _ func(ctx) error) templ.Component { return tagged("s", err) }
		s := newSite(t, root(func(ctx) []templ.Component { return all(around(component.Boundary(fallback), board)) }))
		pages := s.crowd(3)
		pages[2].Cut()
		db.failWith(t.Context(), component.Status(403))
		pass(2 * time.Second)
		pages[2].Resume()
		for _, page := range pages {
			page.ExpectText("s", "403 Forbidden")
			page.ExpectCount("i", 0)
		}
		s.expectFailures("load x-shared: 403")
	})
}

func TestASharedComponentInsideItselfIsAnError(t *testing.T) {
	var ping component.Element[int]
	ping = component.New("x-ping", func(_ ctx, n int) (templ.Component, error) {
		return view(func(ctx) []templ.Component { return all(ping(1 - n)) }), nil
	}, component.Shared())
	s := newSite(t, ping(0))
	expect(t, "the status", get(t.Context(), s, "/").Code, 500)
	s.expectFailures("inside itself")
}

func TestASharedComponentKeepsItsStateAsAPageMovesIt(t *testing.T) {
	var place store.Value[int]
	counter := shared(func(ctx) (templ.Component, error) {
		var n store.Value[int]
		return view(func(c ctx) []templ.Component { return all(tagged("i", n.Get(c)), button("add", add(&n))) }), nil
	})
	page := newSite(t, root(func(c ctx) []templ.Component {
		return all(around(component.Key(place.Get(c)), counter), button("move", add(&place)))
	})).open("/")
	page.Click("#add")
	page.Click("#move")
	page.Click("#add")
	page.ExpectText("i", "2")
}

func TestEveryPageHasASharedComponentsHostAttributesAndStylesheets(t *testing.T) {
	var n store.Value[int]
	type props struct {
		Name string `attr:"name"`
	}
	child := component.New("x-child", func(ctx, none) (templ.Component, error) { return templ.NopComponent, nil }, component.CSS("x-child{color:red}"))
	s := newSite(t, component.New("x-shared", func(c ctx, _ props) (templ.Component, error) {
		component.Host(c, func(c ctx) templ.Attributer { return templ.Attributes{"data-n": n.Get(c)} })
		return child(none{}), nil
	}, component.Shared(), component.CSS("x-shared{color:blue}"))(props{`"a"`}))
	pages := s.crowd(2)
	if html := get(t.Context(), s, "/").Body.String(); strings.Count(html, `<link rel="stylesheet"`) != 2 || !strings.Contains(html, `data-n="0"`) {
		t.Errorf("the first HTML is %s", html)
	}
	n.Set(t.Context(), 1)
	for _, page := range pages {
		page.ExpectAttribute("x-shared", "data-n", "1")
		page.ExpectAttribute("x-shared", "name", `"a"`)
		page.ExpectCount("link", 0)
	}
}

func TestASharedComponentRendersWithNoServerAndAsATemplFragment(t *testing.T) {
	var unmounts atomic.Int32
	board := shared(func(c ctx) (templ.Component, error) {
		component.OnUnmount(c, func() { unmounts.Add(1) })
		return templ.Join(tagged("b", "all"), around(templ.Fragment("part"), tagged("i", "part"))), nil
	})
	var html strings.Builder
	err := board.Render(t.Context(), &html)
	expect(t, "with no server", []any{html.String(), err, unmounts.Load()}, `[<x-shared data-live-host=""><b>all</b><i>part</i></x-shared> <nil> 1]`)

	response := httptest.NewRecorder()
	livewire.New(livewire.Config{}).Mount(templ.Handler(board, templ.WithFragments("part"))).ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	part, _ := io.ReadAll(response.Body)
	expect(t, "the fragment", string(part), "<i>part</i>")
}

func TestAnEventLooksPendingUntilTheSharedLoadThatItSetOffHasAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := newTable(time.Second)
		inner := shared(func(c ctx) (templ.Component, error) {
			rows, err := component.Load(c, db.query)
			return view(func(c ctx) []templ.Component { return all(tagged("i", rows.Get(c)), button("write", db.write)) }), err
		})
		page := newSite(t, sharedView(func(ctx) []templ.Component { return all(inner) })).open("/")
		page.Settle()
		began := time.Now()
		page.Click("#write")
		expect(t, "once settled", page.Text("i"), 1)
		if took := time.Since(began); took < time.Second || took > 1100*time.Millisecond {
			t.Errorf("it took %v, and the load a second", took)
		}
	})
}

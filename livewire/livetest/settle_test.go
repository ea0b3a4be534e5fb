package livetest_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

func increment(n *store.Value[int]) on.Handler {
	return func(c ctx) error { n.Update(c, func(n int) int { return n + 1 }); return nil }
}

func counter(n *store.Value[int]) http.Handler {
	return app(func(ctx) view {
		return func(c ctx) parts { return parts{`<button`, on.Click(c, increment(n)), `>`, n.Get(c), `</button>`} }
	})
}

func TestAReaderSeesEveryWriteBeforeIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var n store.Value[int]
		page := livetest.Open(t, counter(&n), "/")
		other := page.NewUser("/")
		for i := 1; i < 300; i += 2 {
			other.Click("button")
			first := page.Text("button")
			n.Set(t.Context(), i+1)
			if second := other.Text("button"); first != strconv.Itoa(i) || second != strconv.Itoa(i+1) {
				t.Fatalf("round %d read %s and %s", i, first, second)
			}
		}
	})
}

func TestEventsRunOnceThroughCuts(t *testing.T) {
	var n store.Value[int]
	page := livetest.Open(t, counter(&n), "/")
	for range 100 {
		page.Click("button")
		page.Cut()
		page.Click("button")
		page.Resume()
	}
	page.ExpectText("button", "200")
}

func TestOnlyTheTestMovesAFakeClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		page := livetest.Open(t, app(func(c ctx) view {
			var n store.Value[int]
			component.Every(c, time.Minute, increment(&n))
			return func(c ctx) parts { return parts{`<button`, on.Click(c, increment(&n)), `>`, n.Get(c), `</button>`} }
		}), "/")
		for range 50 {
			page.Click("button")
		}
		if page.ExpectText("button", "50"); time.Since(start) != 0 {
			t.Errorf("the kit took %v", time.Since(start))
		}
		time.Sleep(5*time.Hour + time.Second) // through several checks of its authorisation
		page.Click("button")
		if got := page.Text("button"); got != "351" {
			t.Errorf("after five hours the page shows %s", got)
		}
	})
}

func TestAHeldUpHandlerStopsNeitherActionsNorOtherPages(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		release := make(chan struct{})
		page := livetest.Open(t, app(func(ctx) view {
			j := new(journal)
			return func(c ctx) parts {
				return parts{`<button`, on.Click(c, func(c ctx) error { <-release; return j.note("ran")(c) }), `>Go</button>`, j}
			}
		}), "/")
		page.Click("button")
		page.Click("button")
		page.NewUser("/").ExpectText("#log", "")
		close(release)
		if got := page.Text("#log"); got != "ran ran" {
			t.Errorf("the page shows %q", got)
		}
	})
}

// A goroutine left in a bubble would fail it.
func TestTheEndOfATestUnmountsEveryPage(t *testing.T) {
	var mounted atomic.Int32
	synctest.Test(t, func(t *testing.T) {
		page := livetest.Open(t, app(func(c ctx) view {
			mounted.Add(1)
			component.OnUnmount(c, func() { mounted.Add(-1) })
			go func() { <-c.Done() }()
			return func(c ctx) parts {
				return parts{`<button`, on.Click(c, func(c ctx) error { <-c.Done(); return nil }), `>Hang</button>`}
			}
		}), "/")
		page.Reload()
		page.NewTab("/").Close()
		if mounted.Load() != 1 {
			t.Errorf("%d pages are mounted, with one open", mounted.Load())
		}
		page.NewUser("/").Cut()
		page.Click("button")
	})
	if mounted.Load() != 0 {
		t.Errorf("%d pages are still mounted", mounted.Load())
	}
}

// A witness is a test whose failure can be looked at.
type witness struct{ testing.TB }

type failure string

func (witness) Fatalf(format string, arguments ...any) {
	panic(failure(fmt.Sprintf(format, arguments...)))
}

func TestAFailureSaysWhatAndShowsTheHTML(t *testing.T) {
	type page = livetest.Page
	for want, fail := range map[string]func(page){
		`ExpectText("p") at /: got "a", want "b"|<p class="x">a</p>`: func(p page) { p.ExpectText("p", "b") },
		`no element matches|<body>|<p class="x">`:                    func(p page) { p.Click("#missing") },
		`<button disabled=""> is disabled`:                           func(p page) { p.Click("button") },
		`<i> is not visible, because of <div hidden="">`:             func(p page) { p.Click("i") },
		`not a selector`:             func(p page) { p.Count("p[") },
		`does not take the focus`:    func(p page) { p.Fill("p", "") },
		`takes no text`:              func(p page) { p.Fill("select", "") },
		`there is no option "z"`:     func(p page) { p.Select("select", "z") },
		`is in no form`:              func(p page) { p.Submit("p") },
		`unknown key "Return"`:       func(p page) { p.Press("", "Return") },
		`is not part of the app`:     func(p page) { p.Click("a") },
		`history ends here`:          func(p page) { p.Back() },
		`call Resume first`:          func(p page) { p.Cut(); p.Reload() },
		`the page is closed`:         func(p page) { p.Close(); p.Text("p") },
		`a handler is still running`: func(p page) { p.Click("b"); p.Settle() },
	} {
		synctest.Test(t, func(t *testing.T) {
			defer func() {
				got, _ := recover().(failure)
				for part := range strings.SplitSeq(want, "|") {
					if !strings.Contains(string(got), part) {
						t.Errorf("want a failure with %q, got %q", part, got)
					}
				}
			}()
			fail(livetest.Open(witness{t}, app(func(ctx) view {
				return func(c ctx) parts {
					return parts{
						`<p class="x">a</p><button disabled></button><div hidden><i></i></div><select></select><a href="https://example.com/">out</a><b`,
						on.Click(c, func(c ctx) error { <-c.Done(); return nil }), `></b>`,
					}
				}
			}), "/", livetest.Timeout(time.Hour)))
		})
	}
}

func TestAPageThatCannotConnectSaysWhy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		defer func() {
			if got, _ := recover().(failure); !strings.Contains(string(got), "not connected: its socket was answered with status 502") {
				t.Errorf("got %q", got)
			}
		}()
		handler := counter(new(store.Value[int]))
		livetest.Open(witness{t}, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Upgrade") != "" {
				w.WriteHeader(http.StatusBadGateway)
				return
			}
			handler.ServeHTTP(w, r)
		}), "/")
	})
}

func BenchmarkClickAndRead(b *testing.B) {
	var page livetest.Page
	for i := 0; b.Loop(); i++ {
		if i%1000 == 0 { // within Limits.EventsPerSecond
			page = livetest.Open(b, counter(new(store.Value[int])), "/")
		}
		page.Click("button")
		page.Text("button")
	}
}

func TestAPathThatStartsWithTwoSlashesNamesNoHost(t *testing.T) {
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		document(`<h1>`, plain(r.Host+" "+r.URL.Path), `</h1>`).ServeHTTP(w, r)
	}), "//other.invalid/a")
	page.ExpectText("h1", "localhost //other.invalid/a")
}

package scenarios

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

func linksTo(addresses ...string) scene.View {
	return func(context.Context) templ.Component {
		var links []templ.Component
		for i, address := range addresses {
			links = append(links, html(`<a id="to%v" href="%v">Link</a>`, i, address))
		}
		return templ.Join(links...)
	}
}

func TestAPageThatNeedsAFullLoadIsAskedForOnce(t *testing.T) {
	play(t, func(s *stage) {
		s.allowed = []string{"404"}
		var runs atomic.Int32
		once := func(w http.ResponseWriter, r *http.Request) templ.Component {
			if r.Header.Get("Origin") != "" { // the run for a connect
				return templ.NopComponent
			}
			if runs.Add(1); r.URL.Path == "/policy" {
				w.Header().Set("Content-Security-Policy", "object-src 'none'")
			}
			_, err := r.Cookie("message")
			http.SetCookie(w, &http.Cookie{Name: "message", Path: "/", MaxAge: -1})
			return when(err == nil, `<p id="message">Saved</p>`)
		}
		live := scene.Live(func(ctx context.Context) templ.Component {
			return html(`<button %v></button>`, on.Click(ctx, s.noting("live")))
		})
		pages := map[string]func(message templ.Component) http.Handler{
			"script": func(m templ.Component) http.Handler {
				return templ.Handler(scene.Document("", "", html(`%v%v<script>addEventListener("DOMContentLoaded", () => window.ready = 1)</script>`, m, live)))
			},
			"head": func(m templ.Component) http.Handler {
				return templ.Handler(scene.Document("", "<style>b{}</style>", templ.Join(m, live)))
			},
			"policy": func(m templ.Component) http.Handler {
				return templ.Handler(scene.Document("", "", templ.Join(m, live)))
			},
			"static": func(m templ.Component) http.Handler {
				return templ.Handler(scene.Document("", "", m), templ.WithStreaming())
			},
			"missing": func(m templ.Component) http.Handler {
				return templ.Handler(scene.Document("", "", m), templ.WithStatus(http.StatusNotFound))
			},
		}
		for name, page := range pages {
			s.routes.HandleFunc("/"+name, func(w http.ResponseWriter, r *http.Request) { page(once(w, r)).ServeHTTP(w, r) })
		}
		s.routes.HandleFunc("/save/{page}", func(w http.ResponseWriter, r *http.Request) {
			runs.Add(10)
			http.SetCookie(w, &http.Cookie{Name: "message", Value: "1", Path: "/"})
			http.Redirect(w, r, "/"+r.PathValue("page"), http.StatusSeeOther)
		})
		names := []string{"script", "head", "policy", "static", "missing"}
		s.show(linksTo("/save/script", "/save/head", "/save/policy", "/save/static", "/save/missing"))
		for i, name := range names {
			s.run(markDocument)
			s.Click(fmt.Sprint("#to", i))
			s.ExpectText("#message", "Saved")
			s.ExpectURL("/" + name)
			s.expect(`[window.same, window.ready, document.cookie]`, only(name == "script", ",1,")+only(name != "script", ",,"))
			if got := runs.Swap(0); got != 11 {
				s.t.Errorf("%s: the redirect ran %d times, and the page %d", name, got/10, got%10)
			}
			if i < 3 {
				s.Click("button")
				expectState(s, &s.heard, "live\n")
				s.heard.Set(s.t.Context(), "")
			}
			s.Visit("/")
			s.Settle()
		}
	})
}

func TestARedirectKeepsOrGivesAFragment(t *testing.T) {
	play(t, func(s *stage) {
		var runs atomic.Int32
		other := httptest.NewServer(templ.Handler(html(`<title>Elsewhere</title><link rel="icon" href="data:,">`)))
		defer other.Close()
		longPage(s, "a", `<a name="end">End</a><div style="height:2000px"></div>`)
		s.routes.HandleFunc("/go", func(w http.ResponseWriter, r *http.Request) {
			runs.Add(1)
			if to := r.FormValue("to"); to == "" {
				w.WriteHeader(http.StatusNoContent)
			} else {
				http.Redirect(w, r, to, http.StatusFound)
			}
		})
		s.show(linksTo("/go?to=/a#end", "/go?to=/a%23end#other", "/go", "/go?to="+other.URL))
		for _, link := range []string{"#to0", "#to1"} {
			s.run(markDocument)
			s.Click(link)
			s.ExpectURL("/a#end")
			s.expect(`[window.same, $(":target").name, Math.round($(":target").getBoundingClientRect().top)]`, "true,end,0")
			s.Back()
			s.ExpectTitle("Scene")
		}
		s.Click("#to2")
		s.ExpectURL("/")
		s.Click("#to3")
		s.ExpectTitle("Elsewhere")
		if got := runs.Load(); got != 4 {
			s.t.Errorf("four links ran their handler %d times", got)
		}
	})
}

func TestThePageFollowsEntriesWhoseStateAScriptHasReplaced(t *testing.T) {
	play(t, func(s *stage) {
		longPage(s, "a", `<a href="/b?from=a">b</a>`)
		longPage(s, "b", ``)
		s.open("/a", ownTab)
		s.Click("h1") // or WebKit's Back skips the entry
		// An entry that a script adds is its own affair.
		s.run(markDocument + `; $("h1").own = true; history.pushState({ photo: 1 }, "", "/photo")`)
		s.Back()
		s.Forward()
		s.Back()
		s.ExpectURL("/a")
		s.expect(`$("h1").own`, "true")

		s.Click("a")
		expectPage(s, "b")
		for _, script := range []string{`history.replaceState({}, "")`, `history.replaceState("text", "", "/b")`, `history.replaceState(null, "")`} {
			s.run(script)
			s.Back()
			expectPage(s, "a")
			s.run(`history.replaceState({}, "")`)
			s.Forward()
			expectPage(s, "b")
		}
		s.expect(sameDocument, "true")
	})
}

func TestBackReturnsToItsPlaceOnceThePageIsLongEnough(t *testing.T) {
	play(t, func(s *stage) {
		loaded := store.New(true)
		s.route("/list", "List", scene.Live(func(ctx context.Context) templ.Component {
			return html(`<div style="height:1000px"></div>%v`,
				when(loaded.Get(ctx), `<div style="height:3000px"></div><a href="/b">b</a><a id="static" href="/static">static</a>`))
		}))
		longPage(s, "b", "")
		s.routes.Handle("/static", templ.Handler(scene.Document("static", "", html(`<script></script>`))))
		s.open("/list", ownTab)
		leaveAndReturn := func(link, title string) {
			s.t.Helper()
			s.Click(link)
			s.ExpectTitle(title)
			loaded.Set(s.t.Context(), false)
			s.Back()
			s.ExpectTitle("List")
			s.tick()
		}
		for link, title := range map[string]string{"a": "b", "#static": "static"} {
			if s.engine == "webkit" && title == "static" {
				s.skipStep("Back after a full load", "WebKit keeps even a no-store page over HTTP, and shows it as it was left")
				continue
			}
			leaveAndReturn(link, title)
			push(s, loaded, true)
			s.Wait(atBottom)
		}

		leaveAndReturn("a", "b")
		s.run(`scrollTo(0, 50)`)
		push(s, loaded, true)
		s.expect(`Math.round(scrollY)`, "50")
	})
}

// openRange shows a range that is bound to the query's n, and returns a function that drags it.
func openRange(s *stage) (drag func(from, to int)) {
	longPage(s, "b", "")
	s.route("/{$}", "Range", scene.Component(func(ctx context.Context) scene.View {
		n := nav.Query(ctx, "n", 0)
		return func(ctx context.Context) templ.Component {
			return html(`<input type="range" max="999" %v><a id="within" href="?n=7" %v>Seven</a><a id="away" href="/b">b</a>`, on.Bind(ctx, n), nav.Link(ctx))
		}
	}))
	s.open("/", ownTab)
	return func(from, to int) {
		s.run(fmt.Sprintf(`(async () => { for (let n = %d; n <= %d; n++) {
			$("input").value = n;
			$("input").dispatchEvent(new Event("input", { bubbles: true }));
			await new Promise((resume) => setTimeout(resume, 4));
		} })()`, from, to))
	}
}

func TestALinkWorksAfterAnyNumberOfChangesToTheURL(t *testing.T) {
	play(t, func(s *stage) {
		drag := openRange(s)
		s.run(markDocument)
		drag(1, 250)
		s.ExpectURL("/?n=250")
		s.Click("#within")
		s.ExpectURL("/?n=7")
		drag(1, 249)
		s.Settle() // a link waits only three seconds for answers, and a busy server may be further behind
		drag(250, 250)
		s.Click("#away")
		expectPage(s, "b")
		s.expect(sameDocument, "true")
		s.Back()
		s.ExpectURL("/?n=250")
	})
}

func TestBackReturnsToAURLThatWasStillHeldBackWhenALinkWasClicked(t *testing.T) {
	play(t, func(s *stage) {
		drag := openRange(s)
		s.Settle()
		// The client's pause between writes to the history does not end.
		s.run(`const wait = setTimeout; window.setTimeout = (f, time, ...more) => wait(f, time >= 400 ? 600000 : time, ...more); 0`)
		drag(1, 50)
		s.Settle()
		s.expect(`location.search === "?n=50"`, "false")
		s.Click("#away")
		expectPage(s, "b")
		s.Back()
		s.ExpectURL("/?n=50")
	})
}

func TestBackReturnsToAURLThatWasAnsweredAfterALinkWasClicked(t *testing.T) {
	play(t, func(s *stage) {
		longPage(s, "b", "")
		answer := make(chan struct{})
		s.route("/{$}", "Here", scene.Component(func(ctx context.Context) scene.View {
			n := nav.Query(ctx, "n", 0)
			slow := func(ctx context.Context) error {
				select {
				case <-answer:
				case <-ctx.Done():
				}
				n.Set(ctx, 1)
				return nil
			}
			return func(ctx context.Context) templ.Component {
				return html(`<button %v>Next</button><a id="away" href="/b">b</a>`, on.Click(ctx, slow))
			}
		}))
		s.open("/", ownTab)
		s.run(`addEventListener("wirelet:leave", () => setTimeout(() => { window.leaving = true }), true)`)
		s.Click("button")
		s.Click("#away")
		s.Wait("window.leaving")
		close(answer)
		expectPage(s, "b")
		s.Back()
		s.ExpectURL("/?n=1")
	})
}

func TestARefusalByTheBrowserLeavesNoClickDead(t *testing.T) {
	for name, refusal := range map[string]string{
		"thrown":  `() => { throw new DOMException("too many", "SecurityError") }`,
		"ignored": `() => {}`,
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				longPage(s, "b", "")
				s.route("/{$}", "Here", scene.Component(func(ctx context.Context) scene.View {
					n := nav.Query(ctx, "n", 0)
					return func(ctx context.Context) templ.Component {
						return html(`<b>%v</b><a id="within" href="?n=7" %v>Seven</a><a id="away" href="/b">b</a>`, n.Get(ctx), nav.Link(ctx))
					}
				}))
				s.open("/", ownTab)
				refuse := `history.pushState = history.replaceState = ` + refusal + `;
					Object.defineProperty(window, "sessionStorage", { configurable: true, get() { throw new DOMException("no", "SecurityError") } }); 0`
				s.run(refuse)
				s.Click("#within")
				s.ExpectText("b", "7")
				s.run(`delete history.pushState; delete history.replaceState`)
				s.ExpectURL("/?n=7")
				s.run(refuse)
				s.Click("#away")
				expectPage(s, "b")
				s.ExpectURL("/b")
			})
		})
	}
}

func TestALinkKeepsWhatAnEarlyScriptGaveTheHTMLElement(t *testing.T) {
	play(t, func(s *stage) {
		for _, name := range []string{"a", "b"} {
			s.routes.Handle("/"+name, templ.Handler(html(`<!DOCTYPE html><html class="%v" data-theme="light"><head><link rel="icon" href="data:,">
				<script>document.documentElement.classList.add("dark"); document.documentElement.dataset.theme = "dark"</script>%v<title>%v</title></head><body>%v</body></html>`,
				name, livewire.Script(), name, scene.Live(linksTo("/b")))))
		}
		s.open("/a")
		s.run(markDocument)
		s.Click("a")
		s.ExpectTitle("b")
		s.expect(`[window.same, $("html").matches(".dark.b[data-theme=dark]")]`, "true,true")
	})
}

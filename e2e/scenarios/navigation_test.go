package scenarios

import (
	"context"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func going(how func(context.Context, string) error, address string) on.Handler {
	return func(ctx context.Context) error { return how(ctx, address) }
}

// longPage has a heading and a live button at its top, an anchor in its middle, and links at its bottom.
// Its parts are of whole pixels: Firefox scrolls to either side of a target that lies between two.
func longPage(s *stage, name, links string) {
	s.route("/"+name, name, scene.Live(func(ctx context.Context) templ.Component {
		return html(`<div style="height:2100px;overflow:hidden"><h1>%v</h1><button %v>Say</button></div><h2 id="für" style="margin:0;height:40px">Middle</h2>
			<div style="height:2000px"></div>%v`, name, on.Click(ctx, s.noting(name)), templ.Raw(links))
	}))
}

// expectPage checks which long page shows, and that it is live.
func expectPage(s *stage, name string) {
	s.t.Helper()
	s.ExpectText("h1", name)
	s.ExpectTitle(name)
	s.run(`$("button").click()`)
	s.expectHeard(name)
}

const (
	markDocument = `window.same = true`
	sameDocument = `window.same === true`
	atBottom     = `scrollY > 3000`
)

func TestALinkStartsAtTheTopAndBackReturnsToTheScrollPosition(t *testing.T) {
	play(t, func(s *stage) {
		longPage(s, "a", `<a href="/b">b</a>`)
		longPage(s, "b", `<a href="/a#für">a</a>`)
		s.open("/a")
		s.run(markDocument)
		s.Click("a")
		expectPage(s, "b")
		s.expect("scrollY", "0")
		s.ExpectFocus("h1")

		s.Click("a")
		expectPage(s, "a")
		s.ExpectURL("/a#f%C3%BCr")
		s.ExpectFocus("h2")
		s.expect(`Math.round($("h2").getBoundingClientRect().top)`, "0")
		s.run(`new Promise((done) => { addEventListener("scroll", done); scrollTo(0, 700) })`)

		s.Back()
		expectPage(s, "b")
		s.expect(atBottom, "true")
		s.Forward()
		expectPage(s, "a")
		s.expect("Math.round(scrollY)", "700") // Firefox scrolls by fractions of a pixel
		s.expect(sameDocument, "true")

		// A Back that the page declines leaves the entry before it as it was.
		s.run(`document.addEventListener("wirelet:leave", (event) => { event.preventDefault(); window.declined = true }, { once: true });
			history.back()`)
		s.Wait("window.declined")
		s.ExpectURL("/a")

		// The entries of the history outlive the document that made them.
		s.Reload()
		s.Settle()
		s.Back()
		expectPage(s, "b")
		s.expect(atBottom, "true")
	})
}

func TestAPageIsLiveAgainAfterAVisitToAnotherSite(t *testing.T) {
	play(t, func(s *stage) {
		other := httptest.NewServer(templ.Handler(html(`<title>Elsewhere</title><link rel="icon" href="data:,">`)))
		defer other.Close()
		s.route("/{$}", "Here", scene.Component(func(context.Context) scene.View {
			var text store.Value[string]
			return func(ctx context.Context) templ.Component {
				return html(`<input %v><b>%v</b><a href="%v">Away</a>`, on.Bind(ctx, &text), text.Get(ctx), other.URL)
			}
		}))
		s.open("/")
		agree := func() {
			s.t.Helper()
			s.Wait(`document.documentElement.dataset.live === "connected" && $("input").value === $("b").textContent`)
			s.Type("input", "!")
			s.ExpectText("b", s.Value("input"))
		}
		s.Type("input", "typed")
		s.Click("a")
		s.ExpectTitle("Elsewhere")
		s.Back()
		agree()

		// A browser may put old text back, without an event, just before it shows a page that it has loaded anew.
		s.Reload()
		s.run(`$("input").value = "restored"; dispatchEvent(new PageTransitionEvent("pageshow"))`)
		agree()

		// Whether a browser caches a page that is marked no-store is up to it, so here it is as if it had.
		s.run(`dispatchEvent(new PageTransitionEvent("pagehide", { persisted: true }))`)
		s.ticks.Set(s.t.Context(), 7)
		s.run(`dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }))`)
		s.ExpectAttribute("#heard", "data-ticks", "7")
		agree()
	})
}

func TestTheURLAndTheTitleFollowState(t *testing.T) {
	play(t, func(s *stage) {
		s.route("/", "First", scene.Component(func(ctx context.Context) scene.View {
			q, page, address := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1, nav.Pushing()), nav.URL(ctx)
			nav.Title(ctx, func(ctx context.Context) string { return "<" + q.Get(ctx) + ">" })
			return func(ctx context.Context) templ.Component {
				return html(`<b>%v</b><input %v><button id="next" %v>%v</button><button id="push" %v>Push</button>
					<button id="replace" %v>Replace</button><a href="?q=linked" %v>Link</a>`,
					new(address.Get(ctx)), on.Bind(ctx, q), on.Click(ctx, setting(page, page.Get(ctx)+1)), page.Get(ctx),
					on.Click(ctx, going(nav.Push, "/deep/er?page=9")), on.Click(ctx, going(nav.Replace, "other")), nav.Link(ctx))
			}
		}))
		expect := func(address, q, page string) {
			s.t.Helper()
			s.ExpectURL(address)
			s.ExpectText("b", address)
			s.ExpectValue("input", q)
			s.ExpectText("#next", page)
			s.ExpectTitle("<" + q + ">")
		}
		s.open("/?page=x")
		s.run(markDocument)
		expect("/?page=x", "", "1")
		s.Type("input", "a &é")
		expect("/?page=x&q=a+%26%C3%A9", "a &é", "1")
		s.Click("#next")
		expect("/?page=2&q=a+%26%C3%A9", "a &é", "2")
		s.Click("#push")
		expect("/deep/er?page=9", "", "9")
		s.Click("#replace")
		s.ExpectURL("/deep/other")
		s.Click("a")
		expect("/deep/other?q=linked", "linked", "1")
		s.Back()
		expect("/deep/other", "", "1")
		s.Back()
		expect("/?page=2&q=a+%26%C3%A9", "a &é", "2")
		s.Back()
		expect("/?page=x&q=a+%26%C3%A9", "a &é", "1")
		s.Forward()
		expect("/?page=2&q=a+%26%C3%A9", "a &é", "2")
		s.expect(sameDocument, "true")
	})
}

func TestSigningInSetsACookieThatASwappedPagesMiddlewareSees(t *testing.T) {
	play(t, func(s *stage) {
		var allowed atomic.Bool
		signIn := func(ctx context.Context) error {
			if err := nav.SetCookie(ctx, &http.Cookie{Name: "user", Value: "ada", Path: "/", HttpOnly: true}); err != nil {
				return err
			}
			allowed.Store(true)
			return component.Redirect("/private")
		}
		s.route("/sign-in", "Sign in", scene.Live(func(ctx context.Context) templ.Component {
			return html(`<button %v>Sign in</button>`, on.Click(ctx, signIn))
		}))
		s.route("/{$}", "Home", scene.Live(func(ctx context.Context) templ.Component {
			return html(`<button %v>Visit</button>`, on.Click(ctx, going(nav.Visit, "private")))
		}))
		s.routes.HandleFunc("/private", func(w http.ResponseWriter, r *http.Request) {
			cookie, err := r.Cookie("user")
			if err != nil || !allowed.Load() {
				http.Redirect(w, r, "/sign-in", http.StatusSeeOther)
				return
			}
			body := scene.Live(func(context.Context) templ.Component { return html(`<a href="/">%v</a>`, cookie.Value) })
			templ.Handler(scene.Document("Private", "", body)).ServeHTTP(w, r)
		})
		s.open("/")
		s.run(markDocument)
		s.Click("text=Visit")
		s.ExpectURL("/sign-in")
		s.expect(sameDocument, "true")
		s.Click("button")
		s.ExpectText("a", "ada")
		s.expect("document.cookie", "")

		s.Click("a")
		s.ExpectTitle("Home")
		allowed.Store(false)
		s.Back()
		s.ExpectURL("/sign-in")
		s.ExpectTitle("Sign in")
	})
}

func TestOnlyPlainClicksOnPlainLinksAreTaken(t *testing.T) {
	play(t, func(s *stage) {
		s.expected = "only http, https and relative"
		s.show(func(ctx context.Context) templ.Component {
			return html(`<a id="plain" href="/b">b</a><a id="within" href="?b" %v>b</a><p><a href="/b" download>b</a><a href="/b" target="_blank">b</a>
				<a href="/b" rel="noopener external">b</a><a href="http://localhost:1/b">b</a><a href="mailto:a@localhost">b</a>
				<a href="#b">b</a><span data-reload><a href="/b">b</a></span></p><button %v>Script</button>`,
				nav.Link(ctx), on.Click(ctx, going(nav.Visit, "JavaScript:window.ran=true")))
		})
		s.run(`window.taken = [];
			addEventListener("click", (event) => { taken.push(+event.defaultPrevented); event.preventDefault() });
			for (const link of $$("p a")) link.click();
			for (const link of $$("#plain, #within")) {
				for (const how of ["ctrlKey", "metaKey", "shiftKey", "altKey", "button"]) {
					link.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, [how]: 1 }));
				}
			}
			$("#within").click()`)
		s.expect(`taken.join("")`, "0000000"+"0000000000"+"1")
		s.Click("button")
		s.ExpectURL("/?b")
		s.expect(`[errors, window.ran]`, "failed,")
	})
}

func TestAnythingUnexpectedIsAnOrdinaryLoad(t *testing.T) {
	play(t, func(s *stage) {
		s.allowed = []string{"404"}
		live := scene.Live(func(context.Context) templ.Component { return html("live") })
		s.routes.Handle("/static", templ.Handler(scene.Document("static", "", html("static"))))
		s.routes.Handle("/head", templ.Handler(scene.Document("head", "<style>b{color:red}</style>", live)))
		s.routes.Handle("/script", templ.Handler(scene.Document("script", "", html("%v<script></script>", live))))
		s.routes.Handle("/missing", templ.Handler(scene.Document("missing", "", live), templ.WithStatus(http.StatusNotFound)))
		s.show(func(context.Context) templ.Component {
			return html(`<a href="/static">static</a><a href="/head">head</a><a href="/script">script</a><a href="/missing">missing</a>`)
		})
		for _, name := range []string{"static", "head", "script", "missing"} {
			s.run(markDocument)
			s.Click("text=" + name)
			s.ExpectTitle(name)
			s.expect(sameDocument, "false")
			s.Back()
			s.ExpectTitle("Scene")
		}
	})
}

func TestLeavingAPageThatNeverConnectedSaysWhatWasLost(t *testing.T) {
	t.Parallel()
	s := newStage(t, 0)
	longPage(s, "a", `<a href="/b">b</a>`)
	longPage(s, "b", "")
	s.open("/a", browser.HoldSocket())
	s.Click("button")
	s.Click("a")
	s.Wait(`document.title === "b" && $("[data-live-notice=error]")`)
	s.Resume()
	expectPage(s, "b")
	s.expect("errors", "lost")
}

func TestASwappedPageBringsItsControlsAndLeavesItsWidgetsAlone(t *testing.T) {
	play(t, func(s *stage) {
		s.config.Development = true
		s.head = `<script>customElements.define("x-widget", class extends HTMLElement {
			connectedCallback() { this.append(" and its own") }
		})</script>`
		var text store.Value[string]
		s.route("/form", "Form", shadowed(func(context.Context) scene.View {
			return func(ctx context.Context) templ.Component {
				return html(`<x-widget></x-widget><input autofocus %v %v>`, on.Bind(ctx, &text), on.Key(ctx, "Enter", setting(&text, "")))
			}
		}))
		s.route("/widget", "Widget", scene.Live(func(ctx context.Context) templ.Component {
			return html(`<x-widget><b>%v</b></x-widget><!-- numbered too --><a href="/form">Form</a>`, s.ticks.Get(ctx))
		}))
		s.show(func(context.Context) templ.Component { return html(`<a href="/widget">Widget</a>`) })
		s.run(markDocument)
		s.Click("a")
		s.ExpectTitle("Widget")
		s.tick()
		s.ExpectText("x-widget", "1 and its own")
		s.Click("a")
		s.ExpectTitle("Form")
		s.ExpectText("x-widget", "and its own")
		s.ExpectFocus("input")
		s.Type("input", "typed")
		expectState(s, &text, "typed")
		s.Press("", "Enter")
		s.ExpectValue("input", "")
		s.expect(sameDocument, "true")
		if log := s.log.String(); log != "" {
			s.t.Errorf("a swapped page needed repair:\n%s", log)
		}
	})
}

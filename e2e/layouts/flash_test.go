package layouts

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
)

const awkward = `<b>Saved</b>; "é" 100%`

// flashing has buttons that flash, and then stay, visit or redirect.
func flashing() templ.Component {
	return scene.Live(func(ctx context.Context) templ.Component {
		then := func(next on.Handler) templ.Attributer {
			return on.Click(ctx, func(ctx context.Context) error {
				if err := nav.Flash(ctx, "ok", awkward); err != nil {
					return err
				}
				return next(ctx)
			})
		}
		return html(`<button id="stay" %v>1</button><button id="visit" %v>2</button><button id="redirect" %v>3</button>`,
			then(func(context.Context) error { return nil }), then(func(ctx context.Context) error { return nav.Visit(ctx, "/b") }),
			then(func(context.Context) error { return component.Redirect("/b") }))
	})
}

// layouts are the two ways to show messages: in a persistent shell, and in a component of each page.
var layouts = map[string]func(a *app, page templ.Component) templ.Component{
	"in a shell": (*app).inShell,
	"on each page": func(_ *app, own templ.Component) templ.Component {
		return html(`%v%v%v`, templ.Raw(links), own, scene.Live(func(ctx context.Context) templ.Component { return toasts(nav.Messages(ctx)) }))
	},
}

func withEachLayout(t *testing.T, test func(a *app, persists bool, layout func(templ.Component) templ.Component)) {
	t.Parallel()
	for name, layout := range layouts {
		t.Run(name, func(t *testing.T) {
			both(t, func(a *app) {
				own := func(page templ.Component) templ.Component { return layout(a, page) }
				a.route("/a", func(*http.Request) templ.Component { return own(html(`<h1>a</h1>%v`, flashing())) })
				a.route("/b", func(*http.Request) templ.Component { return own(a.counter("b")) })
				test(a, name == "in a shell", own)
			})
		})
	}
}

func TestAFlashShowsOnce(t *testing.T) {
	withEachLayout(t, func(a *app, persists bool, _ func(templ.Component) templ.Component) {
		p := a.open("/a")
		p.Click("#stay")
		p.ExpectTexts("output.ok", awkward)
		p.Click("#b")
		if p.ExpectText("h1", "b"); persists {
			p.ExpectTexts("output", awkward)
			p.Click("output")
		}
		p.ExpectCount("output", 0)
		for _, button := range []string{"#visit", "#redirect"} {
			p.Click("#a")
			p.Settle()
			p.Click(button)
			p.ExpectText("h1", "b")
			p.ExpectTexts("output", awkward)
			p.Click("output")
			p.ExpectCount("output", 0)
			p.Click("#a")
			p.ExpectText("h1", "a")
			p.ExpectCount("output", 0)
			p.Reload()
			p.ExpectCount("output", 0)
		}
	})
}

func TestAnHTTPHandlersFlashGoesThroughRedirectsAndNodes(t *testing.T) {
	withEachLayout(t, func(a *app, _ bool, layout func(templ.Component) templ.Component) {
		a.routes.HandleFunc("/c", func(w http.ResponseWriter, r *http.Request) {
			same(a, "the flash", nav.Flash(r.Context(), "ok", "first"), nil)
			http.Redirect(w, r, "/d", http.StatusSeeOther)
		})
		a.routes.Handle("/d", http.RedirectHandler("/e", http.StatusSeeOther))
		a.route("/e", func(r *http.Request) templ.Component {
			same(a, "the flash", nav.Flash(r.Context(), "ok", "second"), nil)
			return layout(html(`<h1>e</h1>`))
		})
		p := a.open("/a")
		p.Click("#c")
		p.ExpectTexts("output", "first", "second")
		p.Cut() // the handler runs again at the connect
		p.Resume()
		p.Click("output")
		p.ExpectTexts("output", "second")

		// Every request reaches another node, the socket's too.
		a.outer = func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			a.deploy()
			a.server.Load().Mount(a.routes).ServeHTTP(w, r)
		}
		p.Visit("/c")
		p.Settle()
		p.Click("output")
		p.ExpectTexts("output", "second")
		p.Visit("/a")
		p.ExpectCount("output", 0)
	})
}

func TestOnlyAPageThatIsShownUsesAFlashUp(t *testing.T) {
	t.Parallel()
	a := newApp(t, false)
	a.routePage("a")
	a.routes.HandleFunc("/save", func(w http.ResponseWriter, r *http.Request) {
		same(a, "the flash", nav.Flash(r.Context(), "ok", "a secret"), nil)
		same(a, "a long flash fails", nav.Flash(r.Context(), "ok", strings.Repeat("x", 3000)) != nil, true)
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write([]byte("{}")) // a recorder takes all
		same(a, "a late flash fails", nav.Flash(r.Context(), "ok", "late") != nil, true)
	})
	a.deploy()
	ask := func(method, path, cookie string, header ...string) (body, set string) {
		r, w := httptest.NewRequestWithContext(t.Context(), method, path, nil), httptest.NewRecorder()
		if r.Header.Set("Cookie", cookie); header != nil {
			r.Header.Set(header[0], header[1])
		}
		a.ServeHTTP(w, r)
		set, _, _ = strings.Cut(w.Header().Get("Set-Cookie"), ";")
		return w.Body.String(), set
	}
	_, cookie := ask(http.MethodPost, "/save", "")
	same(a, "the cookie is set and sealed", len(cookie) > 40 && !strings.Contains(cookie, "secret"), true)
	for _, c := range [][]string{
		{"GET", "/missing"}, {"HEAD", "/a"}, {"GET", "/a", "Sec-Purpose", "prefetch"}, {"GET", "/a", "Sec-Fetch-Dest", "empty"},
		{"GET", "/a", "Wirelet-Link", "1"}, // the client does it, if it shows the page
	} {
		_, set := ask(c[0], c[1], cookie, append([]string(nil), c[2:]...)...)
		same(a, strings.Join(c, " "), set, "")
	}
	body, set := ask(http.MethodGet, "/a", cookie)
	same(a, "the first HTML has it", strings.Contains(body, ">a secret<"), true)
	same(a, "the cookie", set, "wirelet-flash=")
	body, _ = ask(http.MethodGet, "/a", cookie[:len(cookie)-4]+"AAAA")
	same(a, "a changed cookie shows", strings.Contains(body, "<output"), false)
	same(a, "a flash with no page fails", errors.Is(nav.Flash(t.Context(), "ok", "text"), nil), false)
}

func TestTheCookieOfAFlashDoesNotMakeAnotherUser(t *testing.T) {
	both(t, func(a *app) {
		a.routePage("b")
		a.route("/a", func(*http.Request) templ.Component { return a.inShell(flashing()) })
		p := a.begin()
		p.Click("#visit")
		expectPage(p, "b", "1")
		p.ExpectTexts("output", awkward)
		same(a, "sockets", a.sockets.Load(), 1)
	})
}

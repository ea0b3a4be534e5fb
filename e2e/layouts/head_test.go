package layouts

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

func describing(text *store.Value[string]) templ.Component {
	return page(func(ctx context.Context) scene.View {
		nav.Head(ctx, scene.View(func(ctx context.Context) templ.Component {
			return html(`<meta name="description" content="%v"> <meta property="og:title" content="x"><title>%v</title>`, text.Get(ctx), text.Get(ctx))
		}))
		return func(context.Context) templ.Component { return html("<h1>b</h1>") }
	})
}

const description = "head meta[name=description]"

func TestHeadTagsFollowStateAndLeaveWithTheirComponent(t *testing.T) {
	withEachLayout(t, func(a *app, _ bool, layout func(templ.Component) templ.Component) {
		text := store.New(awkward)
		a.route("/c", func(*http.Request) templ.Component {
			return layout(scene.Live(func(ctx context.Context) templ.Component {
				return scene.If(a.ticks.Get(ctx)%2 == 0, "%v", describing(text))
			}))
		})
		p := a.open("/c")
		expect := func(content, title string, more int) {
			a.t.Helper()
			p.ExpectAttribute(description, "content", content)
			p.ExpectTitle(title)
			p.ExpectCount("title, meta[name], meta[property]", 2+more)
		}
		for range 2 {
			expect(text.Peek(), text.Peek(), 1)
			text.Set(a.t.Context(), text.Peek()+"!")
			expect(text.Peek(), text.Peek(), 1)
			a.ticks.Set(a.t.Context(), 1)
			expect("the site", "/c", 0)
			a.ticks.Set(a.t.Context(), 2)
			expect(text.Peek(), text.Peek(), 1)
			p.Click("#a")
			expect("the site", "/a", 0)
			p.Click("#c")
		}
		expect(text.Peek(), text.Peek(), 1)

		// This time the first HTML has the page's own tags.
		a.ticks.Set(a.t.Context(), 1)
		p.Reload()
		a.ticks.Set(a.t.Context(), 2)
		expect(text.Peek(), text.Peek(), 1)
		a.ticks.Set(a.t.Context(), 3)
		expect("the site", "/c", 0)
	})
}

func TestTheFirstHTMLHasTheHeadTags(t *testing.T) {
	t.Parallel()
	a := newApp(t, false)
	a.route("/a", func(*http.Request) templ.Component { return describing(store.New(`"><script>`)) })
	a.route("/b", func(*http.Request) templ.Component {
		return page(func(ctx context.Context) scene.View {
			nav.Head(ctx, html(`<script>alert(1)</script>`))
			return func(context.Context) templ.Component { return html("b") }
		})
	})
	a.deploy()
	headOf := func(path string) string {
		w := httptest.NewRecorder()
		a.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		head, _, _ := strings.Cut(w.Body.String(), "</head>")
		return head
	}
	if head := headOf("/a"); !strings.Contains(head, `name="description" content="&#34;&gt;&lt;script&gt;"`) || strings.Contains(head, "the site") {
		t.Errorf("the head is %s", head)
	}
	same(a, "a script gets in", strings.Contains(headOf("/b"), "alert"), false)
	a.expectFailures(`nav.Head: "<script>alert(1)</script>" cannot follow`)
}

func TestAShellsTitleOutlastsALink(t *testing.T) {
	titled := scene.Define("x-titled", persist)
	both(t, func(a *app) {
		for _, name := range []string{"a", "b"} {
			a.route("/"+name, func(*http.Request) templ.Component {
				return html(`%v%v%v`, templ.Raw(links), titled(func(ctx context.Context) scene.View {
					address := nav.URL(ctx)
					nav.Title(ctx, func(context.Context) string { return "Playing" })
					nav.Head(ctx, scene.View(func(ctx context.Context) templ.Component {
						return html(`<link rel="canonical" href="%v">`, address.Get(ctx).Path)
					}))
					return func(context.Context) templ.Component { return html("♪") }
				}), a.counter(name))
			})
		}
		p := a.open("/a")
		p.Click("#b")
		p.ExpectText("h1", "b")
		p.ExpectTitle("Playing")
		p.ExpectAttribute("link[rel=canonical]", "href", "/b")
		p.ExpectCount("link[rel=canonical]", 1)
	})
}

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
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

var failing = component.New("x-fails", func(_ context.Context, err error) (templ.Component, error) { return nil, err })

// errorPage is a whole page in the app's layout, as most are.
func (a *app) errorPage(status int) templ.Component {
	return scene.Document("Error", "", a.inShell(scene.View(func(ctx context.Context) templ.Component {
		return html(`<h2>%v %v</h2>`, status, via(ctx))
	})))
}

func TestTheErrorPageAnswersARequest(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		err      error
		page     func(a *app, status int) templ.Component
		status   int
		body     string
		failures []string
	}{
		"a status":    {component.Status(404), (*app).errorPage, 404, "<h2>404 load</h2>", nil},
		"a failure":   {errors.New("down"), (*app).errorPage, 500, "<h2>500 load</h2>", []string{"down"}},
		"a redirect":  {component.Redirect("/b"), (*app).errorPage, 303, "See Other", nil},
		"no page":     {component.Status(403), func(*app, int) templ.Component { return nil }, 403, "Forbidden", nil},
		"it panics":   {component.Status(403), func(*app, int) templ.Component { panic("oops") }, 403, "Forbidden", []string{"ErrorPage(403): panic: oops"}},
		"it has none": {component.Status(403), func(*app, int) templ.Component { return failing(component.Status(404)) }, 403, "Forbidden", []string{"ErrorPage(403)"}},
	} {
		t.Run(name, func(t *testing.T) {
			a := newApp(t, false)
			a.config.ErrorPage = func(status int) templ.Component { return c.page(a, status) }
			a.route("/a", func(*http.Request) templ.Component { return a.inShell(failing(c.err)) })
			a.deploy()
			w := httptest.NewRecorder()
			a.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/a?via=load", nil))
			if body := w.Body.String(); w.Code != c.status || !strings.Contains(body, c.body) || strings.Contains(body, "data-live-page") {
				t.Errorf("got %d %s", w.Code, body)
			}
			a.expectFailures(c.failures...)
			a.expectMounted()
		})
	}
}

func TestTheErrorPageShowsInAComponentsPlace(t *testing.T) {
	both(t, func(a *app) {
		a.config.ErrorPage = a.errorPage
		var allowed store.Value[bool]
		allowed.Set(a.t.Context(), true)
		secret := component.New("x-secret", func(ctx context.Context, _ component.None) (templ.Component, error) {
			_, err := component.Load(ctx, func(ctx context.Context) (int, error) {
				if !allowed.Get(ctx) {
					return 0, component.Status(403)
				}
				return 1, nil
			})
			return html(`<s>secret</s>`), err
		})
		a.route("/a", func(*http.Request) templ.Component {
			return html(`%v%v`, a.inShell(scene.Live(func(ctx context.Context) templ.Component {
				gone := scene.If(a.ticks.Get(ctx) == 1, "%v", failing(component.Status(404)))
				caught := scene.If(a.ticks.Get(ctx) == 2, "%v", failing(component.Status(410)))
				return html(`<article>%v</article>%v`, gone, around(component.Boundary(func(error, func(context.Context) error) templ.Component { return html(`<u>caught</u>`) }), caught))
			})), secret(component.None{}))
		})
		p := a.begin()
		a.ticks.Set(a.t.Context(), 1)
		p.ExpectText("article > x-fails", "404 load")
		p.ExpectCount("x-shell, body title, body script", 1)
		a.ticks.Set(a.t.Context(), 2)
		p.ExpectText("u", "caught")
		p.ExpectCount("h2", 0)
		allowed.Set(a.t.Context(), false)
		p.ExpectText("x-secret", "403 load")
		p.Click("#shell")
		p.ExpectText("#shell", "2")
		a.expectFailures("404", "410", "403")
	})
}

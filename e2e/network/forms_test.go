package network

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// guestbook fails every entry while failing is set. A shared component shows the last.
func guestbook(t *testing.T, failing *atomic.Bool) (*site, http.Handler) {
	s := newSite(t, livewire.Config{FormPosts: true, Secret: make([]byte, 32)}, nil)
	last := component.New("x-last", func(context.Context, component.None) (templ.Component, error) {
		return scene.View(func(ctx context.Context) templ.Component { return scene.HTML(`<output>%v</output>`, s.news.Get(ctx)) }), nil
	}, component.Shared())
	return s, s.live.Mount(templ.Handler(scene.Document("Guests", "", scene.Component(func(context.Context) scene.View {
		tries := store.New(0)
		add := func(ctx context.Context, fields url.Values) error {
			if tries.Update(ctx, func(n int) int { return n + 1 }); failing.Load() {
				s.news.Set(ctx, "failed")
				return errors.New("the database is away")
			}
			s.news.Set(ctx, fields.Encode())
			return nil
		}
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`%v%v<form %v><input name="name"><textarea name="text">Dear</textarea><input type="password" name="key"><button>Sign</button></form>`,
				scene.If(tries.Get(ctx) > 0, `<h1>Try %v</h1>`, tries.Get(ctx)), last(component.None{}), on.Submit(ctx, add, on.Reset()))
		}
	}))))
}

func TestAFormThatIsPostedAheadOfItsScriptComesBackLive(t *testing.T) {
	t.Parallel()
	var failing, arrived atomic.Bool
	failing.Store(true)
	s, h := guestbook(t, &failing)
	page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			arrived.Store(true)
		} else if strings.HasSuffix(r.URL.RawQuery, ".js") && !arrived.Load() {
			w.Header().Set("Cache-Control", "no-store")
			w.Header().Set("Content-Type", "text/javascript")
			return
		}
		h.ServeHTTP(w, r)
	}))
	page.AllowErrors("500")
	page.Type("[name=name]", `"a" <b>`)
	page.Fill("textarea", "\nline </textarea>")
	page.Type("[name=key]", "secret")
	page.Click("button")
	page.ExpectText("[data-live-notice]", "Something went wrong.")
	page.ExpectURL("/")
	page.ExpectText("h1", "Try 1")
	page.ExpectText("output", "failed")
	page.ExpectValue("[name=name]", `"a" <b>`)
	page.ExpectValue("textarea", "\nline </textarea>")
	page.ExpectValue("[name=key]", "")
	page.ExpectCount("form > *", 4)

	failing.Store(false)
	page.Click("button")
	page.ExpectText("output", "key=&name=%22a%22+%3Cb%3E&text=%0D%0Aline+%3C%2Ftextarea%3E")
	page.ExpectText("h1", "Try 2")
	page.ExpectValue("[name=name]", "")
	page.ExpectValue("textarea", "Dear")
	if stats := s.live.Stats(); stats.FreshMounts != 0 || stats.Patches > 3 {
		t.Errorf("the page was mounted again, or repaired: %+v", stats)
	}

	arrived.Store(false)
	if page.Reload(); arrived.Load() {
		t.Error("a reload has posted the form again")
	}
}

func TestWhatWasAddedToAFormDoesNotMakeAFreshMountAnotherPage(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]func(*testing.T, http.Handler) livetest.Page{
		"livetest": func(t *testing.T, h http.Handler) livetest.Page { return livetest.Open(t, h, "/") },
		"browser":  func(t *testing.T, h http.Handler) livetest.Page { return browser.Open(t, h, "/") },
	} {
		t.Run(name, func(t *testing.T) {
			var node atomic.Pointer[http.Handler]
			_, first := guestbook(t, new(atomic.Bool))
			_, second := guestbook(t, new(atomic.Bool))
			node.Store(&first)
			page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*node.Load()).ServeHTTP(w, r) }))
			page.Cut()
			node.Store(&second)
			page.Type("[name=name]", "offline")
			page.Click("button")
			page.Resume()
			page.ExpectText("output", "key=&name=offline&text=Dear")
		})
	}
}

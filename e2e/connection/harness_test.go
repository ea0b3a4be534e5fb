package connection

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// A node is one process of an app with a kept counter, a bound field and a plain one.
type node struct {
	URL      string
	live     *livewire.Server
	news     store.Value[string]
	clicks   atomic.Int64
	loads    atomic.Int64
	connects atomic.Int64
	broken   atomic.Bool // the handler fails at connect
	slow     atomic.Bool // a click runs until its page ends

	log dbtest.Log
}

func (n *node) logged(text string) bool { return strings.Contains(n.log.String(), text) }

func start(t *testing.T, config livewire.Config, around ...func(http.Handler) http.Handler) *node {
	n := new(node)
	config.Secret, config.Logger = []byte(strings.Repeat("s", 32)), slog.New(slog.NewTextHandler(&n.log, nil))
	n.live = livewire.New(config)
	handler := n.live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Sec-Fetch-Dest") == "document" {
			n.loads.Add(1)
		} else if n.connects.Add(1); n.broken.Load() {
			http.Error(w, "the database is away", http.StatusServiceUnavailable)
			return
		}
		templ.Handler(scene.Document("Form", "", n.form(user(r)))).ServeHTTP(w, r)
	}))
	for _, wrap := range around {
		handler = wrap(handler)
	}
	server := httptest.NewServer(handler)
	t.Cleanup(func() { n.crash(); server.Close() })
	n.URL = server.URL
	return n
}

func (n *node) crash() {
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	n.live.Shutdown(ended)
}

func (n *node) form(name string) templ.Component {
	return scene.Component(func(ctx context.Context) scene.View {
		count, text := store.New(0), store.New("")
		component.Keep(ctx, "count", count)
		click := func(ctx context.Context) error {
			if n.clicks.Add(1); n.slow.Load() {
				<-ctx.Done()
			}
			count.Update(ctx, func(n int) int { return n + 1 })
			return nil
		}
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`<h1>%v</h1><p>%v</p><svg height="3000"></svg><button %v>%v</button>`+
				`<input name="bound" %v><output>%v</output><textarea name="plain"></textarea>`,
				name, n.news.Get(ctx), on.Click(ctx, click), count.Get(ctx), on.Bind(ctx, text), text.Get(ctx))
		}
	})
}

func user(r *http.Request) string {
	if cookie, err := r.Cookie("user"); err == nil {
		return cookie.Value
	}
	return ""
}

func expect(t *testing.T, what string, got *atomic.Int64, want int64) {
	t.Helper()
	if got.Load() != want {
		t.Errorf("%s: got %d, want %d", what, got.Load(), want)
	}
}

func status(page *browser.Page, want string) {
	page.Wait(`document.documentElement.dataset.live === "` + want + `"`)
}

func notice(page *browser.Page, want string) {
	page.Wait(`$("[data-live-notice]").checkVisibility() && $("[data-live-notice]").textContent.includes("` + want + `")`)
}

// fillHalf leaves state of every kind on the page.
func fillHalf(page *browser.Page) {
	page.Click("button")
	page.Type("textarea", "plain")
	page.Type("input", "half")
	page.ExpectText("output", "half")
}

func expectHalf(page *browser.Page, bound string) {
	page.ExpectText("output", bound)
	page.ExpectValue("input", bound)
	page.ExpectValue("textarea", "plain")
	page.ExpectText("button", "1")
}

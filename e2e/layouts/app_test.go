package layouts

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

var html, around = scene.HTML, scene.Around

// An app is one test's site. Its middleware puts the query's "via" in the request's context.
type app struct {
	t       *testing.T
	config  livewire.Config
	routes  *http.ServeMux
	server  atomic.Pointer[livewire.Server]
	outer   func(w http.ResponseWriter, r *http.Request, next http.Handler) // around Mount
	open    func(path string) livetest.Page
	answer  func(question string) bool
	real    bool // it is in a browser
	sockets atomic.Int32
	ticks   store.Value[int]

	mu       sync.Mutex
	mounted  map[string]int
	setups   map[string]int
	failures []string
}

type viaKey struct{}

func via(ctx context.Context) string { return fmt.Sprint(ctx.Value(viaKey{})) }

// both runs a test without a browser, and in one that is 60 ms away.
func both(t *testing.T, test func(a *app)) {
	t.Parallel()
	t.Run("livetest", func(t *testing.T) { t.Parallel(); test(newApp(t, false)) })
	t.Run("browser", func(t *testing.T) { t.Parallel(); test(newApp(t, true)) })
}

func newApp(t *testing.T, real bool) *app {
	a := &app{t: t, real: real, routes: http.NewServeMux(), mounted: map[string]int{}, setups: map[string]int{}}
	a.outer = func(w http.ResponseWriter, r *http.Request, next http.Handler) { next.ServeHTTP(w, r) }
	a.config = livewire.Config{Secret: []byte(strings.Repeat("s", 32)), Logger: slog.New(slog.DiscardHandler)}
	a.config.OnError = func(_ context.Context, f livewire.Failure) {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.failures = append(a.failures, f.Err.Error())
	}
	t.Cleanup(func() { a.expectFailures() })
	a.open = func(path string) livetest.Page {
		a.deploy()
		if !real {
			return livetest.Open(t, a, path, livetest.OnDialog(a.answer))
		}
		p := browser.Open(t, a, path, browser.Latency(60*time.Millisecond))
		if a.answer != nil {
			p.OnDialog(a.answer)
		}
		p.AllowErrors("status of", "WebSocket connection to", "net::ERR_")
		return p
	}
	return a
}

// deploy has a new server take all requests from now on, and returns the last.
func (a *app) deploy() *livewire.Server {
	live := livewire.New(a.config)
	a.t.Cleanup(func() { _ = live.Shutdown(context.Background()) }) // it fails only for its context
	return a.server.Swap(live)
}

func (a *app) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("Upgrade") != "" {
		a.sockets.Add(1)
	}
	a.outer(w, r.WithContext(context.WithValue(r.Context(), viaKey{}, r.URL.Query().Get("via"))), a.server.Load().Mount(a.routes))
}

// track counts a component among those that are mounted.
func (a *app) track(ctx context.Context, name string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.mounted[name]++
	a.setups[name]++
	component.OnUnmount(ctx, func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.mounted[name]--; a.mounted[name] == 0 {
			delete(a.mounted, name)
		}
	})
}

func (a *app) eventually(what string, got func() string, want string) {
	a.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); got() != want; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			a.t.Fatalf("%s: got %s, want %s", what, got(), want)
		}
	}
}

// expectMounted waits until there is one instance of each name, and no other.
func (a *app) expectMounted(names ...string) {
	a.t.Helper()
	a.eventually("mounted", func() string {
		a.mu.Lock()
		defer a.mu.Unlock()
		var all []string
		for _, name := range slices.Sorted(maps.Keys(a.mounted)) {
			all = append(all, slices.Repeat([]string{name}, a.mounted[name])...)
		}
		return fmt.Sprint(all)
	}, fmt.Sprint(slices.Sorted(slices.Values(names))))
}

func (a *app) setupsOf(name string) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.setups[name]
}

// expectFailures checks all that has gone to OnError since the last check, each by a part of its text.
func (a *app) expectFailures(want ...string) {
	a.t.Helper()
	a.mu.Lock()
	defer a.mu.Unlock()
	if !slices.EqualFunc(a.failures, want, strings.Contains) {
		a.t.Errorf("failures: got %q, want %q", a.failures, want)
	}
	a.failures = nil
}

func same[T comparable](a *app, what string, got, want T) {
	a.t.Helper()
	if got != want {
		a.t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// route serves a page that has a link to each address, with the address's letters as its id.
func (a *app) route(path string, body func(r *http.Request) templ.Component) {
	a.routes.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
		if c := body(r); c != nil {
			templ.Handler(scene.Document(path, `<meta name="description" content="the site">`, c)).ServeHTTP(w, r)
		}
	})
}

// routePage serves a counter of that name in the shell.
func (a *app) routePage(names ...string) {
	for _, name := range names {
		a.route("/"+name, func(*http.Request) templ.Component { return a.inShell(a.counter(name)) })
	}
}

func adding(v *store.Value[int]) on.Handler {
	return func(ctx context.Context) error {
		v.Update(ctx, func(n int) int { return n + 1 })
		return nil
	}
}

var page = scene.Define("x-page")

// counter is a page's own component.
func (a *app) counter(name string) templ.Component {
	return page(func(ctx context.Context) scene.View {
		a.track(ctx, name)
		count, tab := kept(ctx, "count"), nav.Query(ctx, "tab", "first")
		provided, _ := theme.Lookup(ctx)
		first := fmt.Sprint(via(ctx), " ", tab.Get(store.Untracked(ctx)), " ", provided)
		return func(ctx context.Context) templ.Component {
			return html(`<h1>%v</h1><button id="count" %v>%v</button><p id="seen">%v</p><p id="tab" %v>%v</p><i>%v</i>`, name,
				on.Click(ctx, adding(count)), count.Get(ctx), first,
				on.Click(ctx, func(ctx context.Context) error { tab.Set(ctx, "next"); return nil }), tab.Get(ctx), a.ticks.Get(ctx))
		}
	})
}

var theme component.Context[string]

type shellProps struct {
	app  *app
	user string
}

const links = `<a id="a" href="/a">a</a> <a id="b" href="/b?via=link&tab=second">b</a> <a id="c" href="/c">c</a>`

var shell = component.New("x-shell", func(ctx context.Context, props shellProps) (templ.Component, error) {
	a := props.app
	a.track(ctx, "shell"+props.user)
	clicks, address, messages := kept(ctx, "clicks"), nav.URL(ctx), nav.Messages(ctx)
	return scene.View(func(ctx context.Context) templ.Component {
		return html(`<nav>%v<button id="shell" %v>%v</button><b id="at">%v</b> <b id="via">%v</b> <b id="user">%v</b> <b id="ticks">%v</b></nav><main>%v</main>%v`,
			templ.Raw(links), on.Click(ctx, adding(clicks)), clicks.Get(ctx), address.Get(ctx).Path, via(ctx), props.user, a.ticks.Get(ctx),
			around(theme.Provide(func(context.Context) string { return "dark" }), templ.GetChildren(ctx)), toasts(messages))
	}), nil
}, component.Persist())

func (a *app) inShell(children templ.Component) templ.Component {
	return around(shell(shellProps{app: a}), children)
}

func toasts(messages *store.List[nav.Message]) templ.Component {
	return component.For(messages, func(m nav.Message) string { return m.ID }, func(m nav.Message) templ.Component {
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`<output class="%v" %v>%v</output>`, m.Kind, on.Click(ctx, func(ctx context.Context) error {
				messages.RemoveFunc(ctx, func(other nav.Message) bool { return other == m })
				return nil
			}), m.Text)
		})
	})
}

// begin opens /a, and gives the shell a state by which it can be known.
func (a *app) begin() livetest.Page {
	a.t.Helper()
	p := a.open("/a?via=load")
	p.Click("#shell")
	p.ExpectText("#shell", "1")
	return p
}

// expectPage checks that a page shows and is live, in a shell that has had that many clicks.
func expectPage(p livetest.Page, name, clicks string) {
	p.ExpectText("h1", name)
	p.Click("#count")
	p.ExpectText("#count", "1")
	p.ExpectText("#at", "/"+name)
	p.ExpectText("#shell", clicks)
}

func isLink(r *http.Request) bool { return r.Header.Get("Wirelet-Link") != "" }

func kept(ctx context.Context, name string) *store.Value[int] {
	v := new(store.Value[int])
	component.Keep(ctx, name, v)
	return v
}

package connection

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// A desk is an app whose data outlives its servers. Each server shows its own number, so no two pages are the same.
type desk struct {
	*browser.Page
	t       *testing.T
	view    scene.Setup
	config  livewire.Config
	live    *livewire.Server
	servers int
	rows    store.Value[[]string]
	hang    atomic.Bool // a handler does its work, and then never answers
	fail    atomic.Bool

	mu   sync.Mutex
	runs []run
}

type run struct{ id, what string }

func newDesk(t *testing.T, config livewire.Config) *desk {
	t.Parallel()
	config.Secret, config.Logger = []byte(strings.Repeat("s", 32)), slog.New(slog.DiscardHandler)
	return &desk{t: t, config: config}
}

const recordErrors = `window.errors = []; addEventListener("wirelet:error", (event) => errors.push(event.detail.reason));`

func (d *desk) show(view scene.View, options ...browser.Option) {
	d.showWithSetup(func(context.Context) scene.View { return view }, options...)
}

func (d *desk) showWithSetup(setup scene.Setup, options ...browser.Option) {
	d.view = setup
	d.Page = browser.OpenURL(d.t, d.start(), append(options, browser.BeforeLoad(recordErrors))...)
}

func (d *desk) start() string {
	d.servers++
	live, number := livewire.New(d.config), d.servers
	page := scene.Document("Desk", "", scene.Component(func(ctx context.Context) scene.View {
		view := d.view(ctx)
		return func(ctx context.Context) templ.Component { return scene.HTML(`<h1>%v</h1>%v`, number, view(ctx)) }
	}))
	server := httptest.NewServer(live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "script-src 'self'; style-src 'self'")
		if user(r) == "banned" {
			http.NotFound(w, r)
			return
		}
		templ.Handler(page).ServeHTTP(w, r)
	})))
	d.t.Cleanup(func() { (&node{live: live}).crash(); server.Close() })
	d.live = live
	return server.URL
}

// restart brings the page, which is cut off, to another server, and waits until it has settled there.
func (d *desk) restart() {
	d.t.Helper()
	(&node{live: d.live}).crash()
	d.hang.Store(false)
	d.Reroute(d.start())
	d.Resume()
	dbtest.Await(d.t, "the page connects", func() bool { return d.live.Stats().Connected == 1 })
	status(d.Page, "connected")
	d.Settle()
}

// crashDuring does something whose handler runs and is never acknowledged, and leaves the page cut off.
func (d *desk) crashDuring(act func()) {
	d.t.Helper()
	before := len(d.ran())
	d.hang.Store(true)
	act()
	dbtest.Await(d.t, "the handler runs", func() bool { return len(d.ran()) > before })
	d.Cut()
}

func (d *desk) note(ctx context.Context, what string) error {
	if d.fail.Load() {
		return errors.New("the disk is full")
	}
	d.mu.Lock()
	d.runs = append(d.runs, run{on.ID(ctx), what})
	d.mu.Unlock()
	if d.hang.Load() {
		<-ctx.Done()
	}
	return nil
}

func (d *desk) post(ctx context.Context, fields url.Values) error {
	return d.note(ctx, fields.Encode())
}

func (d *desk) remove(row string) on.Handler {
	return func(ctx context.Context) error { return d.note(ctx, "remove "+row) }
}

func (d *desk) ran() []run {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.Clone(d.runs)
}

// expectRuns checks what has run, with "again" for each run whose ID an earlier one had.
func (d *desk) expectRuns(want ...string) {
	d.t.Helper()
	var got []string
	seen := map[string]bool{}
	for _, r := range d.ran() {
		if got = append(got, r.what); seen[r.id] {
			got[len(got)-1] += " again"
		}
		seen[r.id] = true
	}
	if !slices.Equal(got, want) {
		d.t.Fatalf("ran %q, want %q", got, want)
	}
}

func (d *desk) expectErrors(want string) {
	d.t.Helper()
	d.Wait(`errors.join() === "` + want + `"`)
}

func (d *desk) expectOnShow(texts ...string) {
	d.t.Helper()
	d.ExpectTexts("[data-live-unsent] p", texts...)
	if len(texts) > 0 {
		d.Wait(`$("[data-live-unsent]").checkVisibility()`)
	}
}

func (d *desk) write(text string) {
	d.t.Helper()
	d.Fill("[name=text]", text)
	d.Press("[name=text]", "Enter")
}

// form shows a form with one field, which is reset as it is submitted.
func (d *desk) form(options ...on.Option) scene.View {
	return func(ctx context.Context) templ.Component {
		return scene.HTML(`<form %v><input name="text"></form>`, on.Submit(ctx, d.post, append(options, on.Reset())...))
	}
}

func (d *desk) signIn(name string) { d.Eval(`document.cookie = "user=`+name+`"`, nil) }

func (d *desk) signInWhileCut(name string) { changeCookie(d.Page, `document.cookie = "user=`+name+`"`) }

// expectOnScreen waits until a text is on show, or in a field that can be seen.
func (d *desk) expectOnScreen(text string) {
	d.t.Helper()
	d.Wait(fmt.Sprintf(`$$("[data-live-unsent] p, input").some((e) => e.checkVisibility() && (e.value ?? e.textContent).includes(%q))`, text))
}

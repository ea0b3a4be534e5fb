package livewire

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// An app is a server with one page: a button that counts, and a text that all pages share.
type app struct {
	*testing.T
	live    *Server
	handler http.Handler

	shared                          store.Value[string]
	setups, mounted, renders, pages atomic.Int64
	log                             journal

	// A test sets these while nothing runs.
	gate  func(http.ResponseWriter, *http.Request) (answered bool)
	setup func(ctx context.Context, count *store.Value[int]) error
	event func(ctx context.Context, payload string) error
}

type journal struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(p)
}

func (j *journal) String() string {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.String()
}

var counter = component.Define("x-counter", func(ctx context.Context, props store.Readable[*app]) (templ.Component, error) {
	a, count := props.Get(store.Untracked(ctx)), store.New(0)
	a.setups.Add(1)
	a.mounted.Add(1)
	component.OnUnmount(ctx, func() { a.mounted.Add(-1) })
	if a.setup != nil {
		if err := a.setup(ctx, count); err != nil {
			return nil, err
		}
	}
	poke := func(ctx context.Context, payload string) error {
		count.Update(ctx, func(n int) int { return n + 1 })
		if a.event != nil {
			return a.event(ctx, payload)
		}
		return nil
	}
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		a.renders.Add(1)
		if a.shared.Get(ctx) == "panic" {
			panic("in a render")
		}
		io.WriteString(w, "<button")
		runtime.RenderAttributes(ctx, w, io.Discard, "button", on.Event(ctx, "poke", poke))
		_, err := fmt.Fprintf(w, ">%d</button><p>%s</p>", count.Get(ctx), templ.EscapeString(a.shared.Get(ctx)))
		return err
	}), nil
})

func newApp(t *testing.T, config Config) *app {
	a := &app{T: t}
	config.Logger = slog.New(slog.NewTextHandler(&a.log, nil))
	a.live = New(config)
	a.handler = a.live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if a.pages.Add(1); a.gate == nil || !a.gate(w, r) {
			a.page(r.Context(), w)
		}
	}))
	t.Cleanup(func() { a.live.Shutdown(context.Background()) })
	return a
}

// page ignores errors, as a careless handler would.
func (a *app) page(ctx context.Context, w io.Writer) {
	templ.Join(templ.Raw("<!DOCTYPE html><html>\n  <head>"), Script(), templ.Raw("</head>\n  <body><!-- shell -->"),
		counter(a), templ.Raw("</body></html>")).Render(ctx, w)
}

// bubble runs a test under a fake clock. It fails if any goroutine outlives the test.
func bubble(t *testing.T, config Config, test func(a *app)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newApp(t, config)) })
}

func request(method, target string, header ...string) *http.Request {
	r := httptest.NewRequest(method, target, nil)
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	return r
}

func (a *app) serve(r *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	a.handler.ServeHTTP(w, r)
	return w
}

func (a *app) share(text string) {
	a.shared.Set(context.Background(), text)
	synctest.Wait()
}

func (a *app) expectSessions(connected, disconnected, unclaimed int64) {
	a.Helper()
	synctest.Wait()
	s := a.live.Stats()
	same(a, "connected, disconnected, unclaimed and mounted", [4]int64{s.Connected, s.Disconnected, s.Unclaimed, a.mounted.Load()},
		[4]int64{connected, disconnected, unclaimed, connected + disconnected + unclaimed})
}

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %+v, want %+v", what, got, want)
	}
}

func contains(t testing.TB, text, part string, want bool) {
	t.Helper()
	if strings.Contains(text, part) != want {
		t.Fatalf("want %q present: %v, in %.2000q", part, want, text)
	}
}

func byCookie(r *http.Request) string {
	if cookie, err := r.Cookie("user"); err == nil {
		return cookie.Value
	}
	return ""
}

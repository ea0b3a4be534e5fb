package components

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const (
	npm = "../fixtures/node_modules"

	selfPolicy  = "script-src 'self'; style-src 'self'"
	nonce       = "c29tZSBub25jZQ"
	noncePolicy = "script-src 'nonce-" + nonce + "'; style-src 'nonce-" + nonce + "'"
)

// vigilance makes errors of what would otherwise be mended or refused in silence.
const vigilance = `
	addEventListener("securitypolicyviolation", (event) => console.error("violates " + event.violatedDirective));
	const send = WebSocket.prototype.send;
	WebSocket.prototype.send = function (message) {
		if (message.startsWith("[2,")) console.error("the client asked for a repair");
		send.call(this, message);
	};`

// An app serves one page under a content security policy. A failure that the test does not expect fails it.
type app struct {
	t      *testing.T
	body   templ.Component
	policy string
	mux    *http.ServeMux

	mu       sync.Mutex
	failures []string
	requests []string
}

func newApp(t *testing.T, body templ.Component, policy string) *app {
	a := &app{t: t, body: body, policy: policy, mux: http.NewServeMux()}
	live := livewire.New(livewire.Config{Secret: make([]byte, 32), OnError: func(_ context.Context, f livewire.Failure) {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.failures = append(a.failures, fmt.Sprintf("%s %s: %v", f.Phase, f.Tag, f.Err))
	}})
	a.mux.Handle("/{$}", live.Mount(templ.Handler(document(body))))
	a.mux.Handle("/testdata/", http.FileServer(http.Dir(".")))
	a.mux.Handle("/npm/", http.StripPrefix("/npm", http.FileServer(http.Dir(npm))))
	t.Cleanup(func() {
		if err := live.Shutdown(context.Background()); err != nil {
			t.Error(err)
		}
		a.mu.Lock()
		defer a.mu.Unlock()
		for _, failure := range a.failures {
			t.Error(failure)
		}
	})
	return a
}

func (a *app) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	a.mu.Lock()
	a.requests = append(a.requests, r.URL.RequestURI())
	a.mu.Unlock()
	w.Header().Set("Content-Security-Policy", a.policy)
	if a.policy == noncePolicy {
		r = r.WithContext(templ.WithNonce(r.Context(), nonce))
	}
	a.mux.ServeHTTP(w, r)
}

func (a *app) open(options ...browser.Option) *browser.Page {
	a.t.Helper()
	return browser.Open(a.t, a, "/", append(options, browser.BeforeLoad(vigilance))...)
}

// expectFailure waits for OnError to have been given a failure that contains text.
func (a *app) expectFailure(text string) {
	a.t.Helper()
	eventually(a.t, "a failure with "+text, func() bool {
		a.mu.Lock()
		defer a.mu.Unlock()
		i := slices.IndexFunc(a.failures, func(failure string) bool { return strings.Contains(failure, text) })
		if i >= 0 {
			a.failures = slices.Delete(a.failures, i, i+1)
		}
		return i >= 0
	})
}

// show opens a view as that of the page's one root.
func show(t *testing.T, view templ.Component, options ...browser.Option) *browser.Page {
	t.Helper()
	return newApp(t, root(showing(view)), selfPolicy).open(options...)
}

// deploy moves the page to a server that knows nothing of its session.
func deploy(t *testing.T, page *browser.Page, next *app) {
	server := httptest.NewServer(next)
	t.Cleanup(server.Close)
	page.Cut()
	page.Reroute(server.URL)
	page.Resume()
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// expect waits until a JavaScript expression has a value, which is given as JSON.
func expect(t *testing.T, page *browser.Page, expression, want string) {
	t.Helper()
	var got string
	defer func() {
		if got != want {
			t.Logf("%s\n got %s\nwant %s", expression, got, want)
		}
	}()
	eventually(t, "an expression's value", func() bool {
		page.Eval("(async () => `${JSON.stringify(await ("+expression+"))}`)().catch(String)", &got)
		return got == want
	})
}

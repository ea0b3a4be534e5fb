package scenarios

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

var (
	html = scene.HTML
	when = scene.If
)

// A stage is one test's server, and the tab that shows it.
type stage struct {
	*browser.Page
	t       *testing.T
	engine  string // "chromium", "firefox" or "webkit"
	latency time.Duration
	config  livewire.Config
	head    string
	policy  string // for content security, if any
	routes  *http.ServeMux
	live    *livewire.Server
	app     http.Handler
	mounted atomic.Pointer[http.Handler] // the routes under the present server
	allowed []string                     // in the console's errors

	heard store.Value[string] // what handlers have noted
	ticks store.Value[int]
	log   lockedText
	// expected is the text of a failure that the test provokes.
	expected string
}

// play runs a scenario near and far.
func play(t *testing.T, scenario func(s *stage)) {
	t.Parallel()
	for _, latency := range []time.Duration{0, 200 * time.Millisecond} {
		t.Run(latency.String(), func(t *testing.T) {
			t.Parallel()
			scenario(newStage(t, latency))
		})
	}
}

func newStage(t *testing.T, latency time.Duration) *stage {
	s := &stage{t: t, engine: *engine, latency: latency, routes: http.NewServeMux()}
	s.config.Logger = slog.New(slog.NewTextHandler(&s.log, nil))
	s.config.OnError = func(_ context.Context, failure livewire.Failure) {
		fmt.Fprintln(&s.log, failure.Err)
		if s.expected == "" || !strings.Contains(failure.Err.Error(), s.expected) {
			t.Errorf("%s of %s: %v", failure.Phase, failure.Tag, failure.Err)
		}
	}
	return s
}

// show opens a page that has one component.
func (s *stage) show(view scene.View, options ...browser.Option) {
	s.t.Helper()
	s.route("/{$}", "Scene", scene.Live(view))
	s.open("/", options...)
}

var journal = scene.Define("x-journal")

// route serves body, and after it what handlers have noted.
func (s *stage) route(pattern, title string, body templ.Component) {
	notes := journal(func(context.Context) scene.View {
		return func(ctx context.Context) templ.Component {
			return html(`<p id="heard" data-ticks="%v">%v</p>`, s.ticks.Get(ctx), s.heard.Get(ctx))
		}
	})
	s.routes.Handle(pattern, templ.Handler(scene.Document(title, s.head, html(`%v%v`, body, notes))))
}

// helpers are what the tests' scripts may call.
const helpers = `
	window.errors = [];
	addEventListener("wirelet:error", (event) => errors.push(event.detail.reason));
	for (const type of ["click", "keydown"]) addEventListener(type, () => { if (window.reel) reel.acted = reel.frame }, true);
	window.record = (node) => {
		window.observer?.disconnect();
		window.writes = [];
		window.observer = new MutationObserver((records) => {
			for (const { attributeName, type, addedNodes, removedNodes } of records) {
				if (type === "characterData") writes.push("text");
				if (attributeName && attributeName !== "data-pending") writes.push("@" + attributeName);
				for (const node of removedNodes) writes.push("-" + node.textContent);
				for (const node of addedNodes) writes.push("+" + node.textContent);
			}
		});
		observer.observe(node, { subtree: true, childList: true, attributes: true, characterData: true });
	};`

// open starts the server and visits it. With options, it needs a tab of its own.
func (s *stage) open(path string, options ...browser.Option) {
	s.t.Helper()
	s.start()
	s.app = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if s.policy != "" {
			w.Header().Set("Content-Security-Policy", s.policy)
		}
		(*s.mounted.Load()).ServeHTTP(w, r)
	})
	if len(options) > 0 {
		s.Page = browser.Open(s.t, s.app, path, append(options, browser.Latency(s.latency), browser.BeforeLoad(helpers))...)
		return
	}
	s.Page = borrowTab(s.t, s.app, s.allowed...)
	s.Visit(path)
	s.Settle()
	s.SetLatency(s.latency)
}

// ownTab is an option that changes nothing, for a scenario that needs a new tab.
var ownTab = browser.BeforeLoad("")

func (s *stage) start() {
	live := livewire.New(s.config)
	s.t.Cleanup(func() {
		if err := live.Shutdown(context.Background()); err != nil {
			s.t.Error(err)
		}
	})
	s.live = live
	s.mounted.Store(new(live.Mount(s.routes)))
}

// restart puts a new server in the place of the present one, and waits until the page has been mounted afresh there.
func (s *stage) restart() {
	s.t.Helper()
	s.Settle()
	s.Cut()
	s.start()
	s.Resume()
	s.tick()
	s.Settle()
}

func (s *stage) note(ctx context.Context, what ...any) error {
	s.heard.Update(ctx, func(text string) string { return text + fmt.Sprintln(what...) })
	return nil
}

// noting is a handler that notes a word.
func (s *stage) noting(word string) on.Handler {
	return func(ctx context.Context) error { return s.note(ctx, word) }
}

// noted is a handler that notes what its event carries.
func noted[T any](s *stage) func(context.Context, T) error {
	return func(ctx context.Context, value T) error { return s.note(ctx, value) }
}

func setting[T any](v store.Writable[T], value T) on.Handler {
	return func(ctx context.Context) error {
		v.Set(ctx, value)
		return nil
	}
}

// expectHeard checks all that handlers have noted since the last such check.
func (s *stage) expectHeard(want string) {
	s.t.Helper()
	s.ExpectText("#heard", want)
	s.heard.Set(s.t.Context(), "")
	s.Wait(`!$("#heard").textContent`)
}

// tick updates the page from the server's side, and waits until that and every earlier write show.
func (s *stage) tick() {
	s.t.Helper()
	s.ticks.Update(s.t.Context(), func(n int) int { return n + 1 })
	s.Wait(fmt.Sprintf(`$("#heard").dataset.ticks === "%d"`, s.ticks.Peek()))
}

// push writes a value as another user would, and waits until the page has that.
func push[T any](s *stage, v *store.Value[T], value T) {
	s.t.Helper()
	v.Set(s.t.Context(), value)
	s.tick()
}

// expect checks an expression, as a string, on the page as it is now.
func (s *stage) expect(expression, want string) {
	s.t.Helper()
	var got string
	if s.Eval("String("+expression+")", &got); got != want {
		s.t.Fatalf("%s is %q, want %q", expression, got, want)
	}
}

func expectState[T any](s *stage, v *store.Value[T], want string) {
	s.t.Helper()
	s.Settle()
	if got := fmt.Sprint(v.Peek()); got != want {
		s.t.Fatalf("the server has %q, want %q", got, want)
	}
}

func (s *stage) run(script string) {
	s.t.Helper()
	s.Eval(script, nil)
}

// keys focuses an element, unless the selector is empty, and presses one key after another.
func (s *stage) keys(selector string, keys ...string) {
	s.t.Helper()
	for _, key := range keys {
		s.Press(selector, key)
		selector = ""
	}
}

// style gives the pages a stylesheet.
func (s *stage) style(css string) {
	s.head += `<link rel="stylesheet" href="/style.css">`
	s.routes.HandleFunc("/style.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		fmt.Fprint(w, css)
	})
}

// skipStep reports a step that the engine cannot do as a skipped subtest. The scenario goes on.
func (s *stage) skipStep(step, reason string) {
	s.t.Run(step, func(t *testing.T) { t.Skip(reason) })
}

func (s *stage) expectLogged(texts ...string) {
	s.t.Helper()
	for _, text := range texts {
		if log := s.log.String(); !strings.Contains(log, text) {
			s.t.Errorf("the log lacks %q:\n%s", text, log)
		}
	}
}

// command sends a command of the DevTools protocol.
func command[P, R any](s *stage, c cdp.Command[P, R], params P) {
	s.t.Helper()
	if _, err := chromedp.Call(s.Context(), c, params); err != nil {
		s.t.Fatal(err)
	}
}

type lockedText struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *lockedText) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

package component_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
)

type (
	ctx  = context.Context
	none = component.None
)

// view renders the components that f returns. f runs in each render.
func view(f func(ctx) []templ.Component) templ.Component {
	return templ.ComponentFunc(func(c ctx, w io.Writer) error { return templ.Join(f(c)...).Render(c, w) })
}

func all(components ...templ.Component) []templ.Component { return components }

func tagged(tag string, value any) templ.Component {
	return templ.Raw("<" + tag + ">" + templ.EscapeString(fmt.Sprint(value)) + "</" + tag + ">")
}

func button(id string, h on.Handler, options ...on.Option) templ.Component {
	return templ.ComponentFunc(func(c ctx, w io.Writer) error {
		fmt.Fprintf(w, `<button id="%s"`, id)
		if err := runtime.RenderAttributes(c, w, io.Discard, "button", on.Click(c, h, options...)); err != nil {
			return err
		}
		_, err := io.WriteString(w, "></button>")
		return err
	})
}

// around gives outer templ children.
func around(outer, children templ.Component) templ.Component {
	return templ.ComponentFunc(func(c ctx, w io.Writer) error { return outer.Render(templ.WithChildren(c, children), w) })
}

// root is a component that has only a view.
func root(f func(ctx) []templ.Component) templ.Component {
	return component.New("x-root", func(ctx, none) (templ.Component, error) { return view(f), nil })(none{})
}

// A site serves one page, and fails the test at a failure that the test has not taken.
type site struct {
	t    *testing.T
	body templ.Component

	mu       sync.Mutex
	handler  http.Handler
	failures []string
}

func newSite(t *testing.T, body templ.Component) *site {
	s := &site{t: t, body: body}
	s.restart()
	t.Cleanup(func() { s.expectFailures() })
	return s
}

// restart puts a new server, with no sessions, in the old one's place.
func (s *site) restart() {
	live := livewire.New(livewire.Config{Secret: make([]byte, 32), Logger: slog.New(slog.DiscardHandler), OnError: func(_ ctx, f livewire.Failure) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.failures = append(s.failures, fmt.Sprintf("%s %s: %v", f.Phase, f.Tag, f.Err))
	}})
	s.t.Cleanup(func() { _ = live.Shutdown(context.Background()) })
	s.mu.Lock()
	defer s.mu.Unlock()
	s.handler = live.Mount(templ.Handler(templ.Join(livewire.Script(), templ.Raw("<body>"), s.body)))
}

type userKey struct{}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	h := s.handler
	s.mu.Unlock()
	h.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), userKey{}, r.URL.Query().Get("user"))))
}

func (s *site) open(path string) livetest.Page {
	s.t.Helper()
	return livetest.Open(s.t, s, path)
}

// expectFailures takes what has gone to OnError: one failure for each pattern, in which * stands for any text.
func (s *site) expectFailures(patterns ...string) {
	s.t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	fits := len(s.failures) == len(patterns)
	for i := 0; fits && i < len(patterns); i++ {
		for part := range strings.SplitSeq(patterns[i], "*") {
			fits = fits && strings.Contains(s.failures[i], part)
		}
	}
	if !fits {
		s.t.Errorf("the failures are %q, want %q", s.failures, patterns)
	}
	s.failures = nil
}

func expect(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

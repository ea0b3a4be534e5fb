package forms

import (
	"context"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
)

// A site is one server of the app under test.
type site struct {
	http.Handler
	dir      string
	failures chan error
}

// newSite serves the order form. around, if not nil, stands between it and the requests that carry files.
func newSite(t *testing.T, around func(w http.ResponseWriter, r *http.Request, next http.Handler)) *site {
	s := &site{dir: t.TempDir(), failures: make(chan error, 16)}
	live := livewire.New(livewire.Config{
		Logger:  slog.New(slog.DiscardHandler),
		OnError: func(_ context.Context, failure livewire.Failure) { s.failures <- failure.Err },
	})
	t.Cleanup(func() {
		live.Shutdown(context.Background())
		if len(s.failures) > 0 {
			t.Errorf("the server reported: %v", <-s.failures)
		}
	})
	mux := http.NewServeMux()
	mux.Handle("/{$}", live.Mount(templ.Handler(page(orderForm(s.dir)))))
	mux.Handle("/other", live.Mount(templ.Handler(page(otherPage(component.None{})))))
	s.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if around != nil && r.Method == http.MethodPost {
			around(w, r, mux)
		} else {
			mux.ServeHTTP(w, r)
		}
	})
	return s
}

func (s *site) expectFailure(t *testing.T, want string) {
	t.Helper()
	select {
	case err := <-s.failures:
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the server reported %q, want %q", err, want)
		}
	case <-time.After(20 * time.Second):
		t.Errorf("the server did not report %q", want)
	}
}

func nearAndFar(t *testing.T, body func(t *testing.T, latency time.Duration)) {
	t.Parallel()
	for _, latency := range []time.Duration{0, 200 * time.Millisecond} {
		t.Run(latency.String(), func(t *testing.T) {
			t.Parallel()
			body(t, latency)
		})
	}
}

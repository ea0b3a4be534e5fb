package scenarios

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// A tab serves one test after another, since a new window costs more than most scenarios do.
// To its page it is a test that lasts until one of those fails.
type tab struct {
	testing.TB
	page     *browser.Page
	app      atomic.Pointer[http.Handler]
	cleanups []func()
	logged   int // how many lines of the console have been looked at
}

var idleTabs = make(chan *tab, 64)

const idlePath = "/idle"

func (t *tab) Cleanup(f func()) { t.cleanups = append(t.cleanups, f) }

func (t *tab) Context() context.Context { return context.Background() }

func (t *tab) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == idlePath {
		_, _ = io.WriteString(w, `<!DOCTYPE html><link rel="icon" href="data:,">`)
		return
	}
	(*t.app.Load()).ServeHTTP(w, r)
}

// borrowTab returns an idle tab whose server runs app until the test ends. Console errors
// fail the test, but for those of a cut and those that have one of the allowed texts.
func borrowTab(t *testing.T, app http.Handler, allowed ...string) *browser.Page {
	t.Helper()
	var own *tab
	select {
	case own = <-idleTabs:
		own.TB = t
	default:
		own = &tab{TB: t}
		own.page = browser.Open(own, own, idlePath, browser.BeforeLoad(helpers))
		own.page.AllowErrors("")
	}
	own.app.Store(&app)
	t.Cleanup(func() {
		own.release(append(allowed, "WebSocket connection to", "net::ERR_CONNECTION", "net::ERR_EMPTY_RESPONSE"))
	})
	return own.page
}

func (t *tab) release(allowed []string) {
	console := t.page.Console()
	for _, line := range console[t.logged:] {
		if strings.HasPrefix(line, "error:") && !slices.ContainsFunc(allowed, func(text string) bool { return strings.Contains(line, text) }) {
			t.Error("console", line)
		}
	}
	t.logged = len(console)
	if t.Failed() {
		for _, cleanup := range slices.Backward(t.cleanups) {
			cleanup()
		}
		return
	}
	t.page.SetLatency(0)
	// The page stays, but ends its session as if it had been left.
	t.page.Eval(`scrollTo(0, 0); dispatchEvent(new PageTransitionEvent("pagehide"))`, nil)
	idleTabs <- t
}

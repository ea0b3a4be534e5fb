package connection

import (
	"net/http"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestAPageThatOutsleptItsSessionIsLiveAgainInPlace(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Limits: livewire.Limits{DisconnectedTime: time.Millisecond}})
	page := browser.OpenURL(t, n.URL+"/form?step=2")
	fillHalf(page)
	page.Eval(`window.before = {y: scrollY, input: $("input")}`, nil)
	page.Cut()
	dbtest.Await(t, "the session ends", func() bool { s := n.live.Stats(); return s.Connected+s.Disconnected == 0 })
	page.Type("input", " more")
	page.Resume()
	expectHalf(page, "half more")
	page.ExpectURL("/form?step=2")
	page.Wait(`before.y > 1000 && scrollY === before.y && document.activeElement === before.input`)
}

func TestADeployKeepsAHalfFilledFormAndKeptState(t *testing.T) {
	t.Parallel()
	old, next := start(t, livewire.Config{}), start(t, livewire.Config{})
	page := browser.OpenURL(t, old.URL)
	fillHalf(page)
	page.Reroute(next.URL)
	if err := old.live.Shutdown(t.Context()); err != nil {
		t.Fatal(err)
	}
	dbtest.Await(t, "the page moves", func() bool { return next.live.Stats().Connected == 1 })
	expectHalf(page, "half")
	page.Click("button")
	page.ExpectText("button", "2")
	expect(t, "loads", &next.loads, 0)
}

func TestAnEventThatMayHaveRunIsNotRunAgainAndThePageIsTold(t *testing.T) {
	t.Parallel()
	old, next := start(t, livewire.Config{}), start(t, livewire.Config{})
	page := browser.OpenURL(t, old.URL)
	fillHalf(page)
	old.slow.Store(true)
	page.Eval(`addEventListener("wirelet:error", (event) => window.told = event.detail.reason)`, nil)
	page.Click("button")
	dbtest.Await(t, "the click runs", func() bool { return old.clicks.Load() == 2 })
	page.Cut()
	page.Type("input", " more")
	page.Reroute(next.URL)
	page.Resume()
	notice(page, "did not go through")
	expectHalf(page, "half more")
	page.Wait(`told === "lost"`)
	expect(t, "clicks on the new server", &next.clicks, 0)
}

func TestANewVersionReloadsOnceAndRestoresTypedText(t *testing.T) {
	t.Parallel()
	old, next := start(t, livewire.Config{Version: "1"}), start(t, livewire.Config{Version: "2"})
	page := browser.OpenURL(t, old.URL)
	fillHalf(page)
	page.Cut()
	page.Reroute(next.URL)
	page.Resume()
	dbtest.Await(t, "the page connects", func() bool { return next.live.Stats().Connected == 1 })
	expectHalf(page, "half")
	expect(t, "loads", &next.loads, 1)
}

func TestAClickBeforeConnectingRunsOnTheNodeWhereTheSocketLands(t *testing.T) {
	t.Parallel()
	served, other := start(t, livewire.Config{}), start(t, livewire.Config{})
	page := browser.OpenURL(t, served.URL, browser.HoldSocket())
	page.Click("button")
	page.Cut()
	page.Reroute(other.URL)
	page.Resume()
	page.ExpectText("button", "1")
	expect(t, "clicks there", &other.clicks, 1)
	expect(t, "clicks where it was served", &served.clicks, 0)
}

func TestAnOfflineClickDoesNotRunOnAPageThatHasChanged(t *testing.T) {
	t.Parallel()
	old, next := start(t, livewire.Config{}), start(t, livewire.Config{})
	next.news.Set(t.Context(), "The price has doubled")
	page := browser.OpenURL(t, old.URL)
	page.Cut()
	page.Click("button")
	page.Reroute(next.URL)
	page.Resume()
	notice(page, "did not go through")
	page.ExpectText("p", "The price has doubled")
	expect(t, "clicks", &next.clicks, 0)
}

func TestNodesOfTwoVersionsCauseNoReloadLoop(t *testing.T) {
	t.Parallel()
	next, _ := url.Parse(start(t, livewire.Config{Version: "2"}).URL)
	var connections atomic.Int64
	old := start(t, livewire.Config{Version: "1"}, func(h http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			name, upgrades := r.Header.Get("Wirelet-Request"), r.Header.Get("Upgrade") != ""
			if (upgrades || name == "open") && connections.Add(1) <= 4 || (name == "poll" || name == "send") && connections.Load() <= 4 {
				httputil.NewSingleHostReverseProxy(next).ServeHTTP(w, r)
				return
			}
			h.ServeHTTP(w, r)
		})
	})
	page := browser.OpenURL(t, old.URL, browser.NoWait())
	dbtest.Await(t, "the page connects", func() bool { return old.live.Stats().Connected == 1 })
	status(page, "connected")
	expect(t, "loads", &old.loads, 2)
}

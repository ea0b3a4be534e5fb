package connection

import (
	"net/http"
	"strconv"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// countConnections counts sockets, which each attempt to connect makes. It also counts the connections of either transport that have opened, and their heartbeats.
const countConnections = `window.sockets = 0; window.opened = 0; window.beats = 0;
window.WebSocket = class extends WebSocket {
	constructor(...all) {
		super(...all);
		sockets++;
		this.addEventListener("open", () => opened++);
		this.addEventListener("message", ({data}) => beats += data === "[]");
	}
};
{
	const original = fetch;
	window.fetch = async (url, options) => {
		const response = await original(url, options);
		opened += options?.headers?.["Wirelet-Request"] === "open";
		const text = await response.clone().text();
		beats += text.endsWith("\n[]");
		return response;
	};
}`

func TestEventsMadeOfflineRunOnceBehindANotice(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{})
	page := browser.OpenURL(t, n.URL)
	page.Cut()
	page.Click("button")
	page.Type("input", "offline")
	page.Click("button")
	notice(page, "Reconnecting")
	page.Eval(`document.head.append(Object.assign(document.createElement("style"), {textContent: "[data-live-notice]{display:none}"}))`, nil)
	page.Wait(`!$("[data-live-notice]").checkVisibility()`)
	page.Resume()
	page.ExpectText("button", "2")
	page.ExpectText("output", "offline")
	page.ExpectCount("[data-live-notice]", 0)
	expect(t, "clicks", &n.clicks, 2)
}

func TestADeadLinkIsNoticedAtBothEnds(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Heartbeat: time.Second})
	page := browser.OpenURL(t, n.URL)
	page.Stall()
	page.Click("button")
	status(page, "disconnected")
	dbtest.Await(t, "the server notices", func() bool { return n.live.Stats().Disconnected == 1 })
	page.Resume()
	page.ExpectText("button", "1")
	expect(t, "clicks", &n.clicks, 1)
}

// A hidden tab gets no animation frames and, at worst, one timer a minute.
func TestAHiddenTabStaysConnectedAndCurrent(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Heartbeat: 2 * time.Second})
	page := browser.OpenURL(t, n.URL, browser.BeforeLoad(countConnections))
	page.Eval(`Object.defineProperty(document, "hidden", {value: true});
		document.dispatchEvent(new Event("visibilitychange"));
		window.requestAnimationFrame = () => 0;
		{
			const set = setTimeout;
			window.setTimeout = (f, wait, ...rest) => set(f, /wirelet=/.test(new Error().stack) ? 60000 : wait, ...rest);
		}`, nil)
	for i := range 50 { // more than may go unconfirmed
		patches := n.live.Stats().Patches
		n.news.Set(t.Context(), strconv.Itoa(i))
		dbtest.Await(t, "a push", func() bool { return n.live.Stats().Patches > patches })
	}
	page.Wait(`beats >= 3 && opened === 1 && $("p").textContent === "49"`)
}

func TestReauthorisingGoesUnnoticed(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{Heartbeat: time.Second, Reauthorize: time.Second})
	page := browser.OpenURL(t, n.URL)
	fillHalf(page)
	before := n.connects.Load()
	dbtest.Await(t, "the handler is asked again", func() bool { return n.connects.Load() > before+1 })
	expectHalf(page, "half")
	expect(t, "loads", &n.loads, 1)
}

func TestAMountThatKeepsFailingBacksOffAndNeverReloads(t *testing.T) {
	t.Parallel()
	n := start(t, livewire.Config{})
	n.broken.Store(true)
	page := browser.OpenURL(t, n.URL, browser.NoWait(), browser.BeforeLoad(`window.waits = [];
		{
			const set = setTimeout;
			window.setTimeout = (f, wait, ...rest) => {
				if (wait % 1 && /wirelet=/.test(new Error().stack)) waits.push(wait);
				return set(f, wait, ...rest);
			};
		}`))
	notice(page, "Reconnecting")
	page.Wait(`waits.length >= 5 && waits[4] > 4 * waits[0] && $("button").textContent === "0"`)
	if !n.logged("answered 503") {
		t.Error("the log does not name the cause")
	}
	n.broken.Store(false)
	page.Eval(`dispatchEvent(new Event("online"))`, nil)
	status(page, "connected")
	expect(t, "loads", &n.loads, 1)
}

func TestAProxyThatRewritesHostWorksOrIsNamed(t *testing.T) {
	t.Parallel()
	rewrite := func(forward bool) func(http.Handler) http.Handler {
		return func(h http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if forward {
					r.Header.Set("X-Forwarded-Host", r.Host)
				}
				r.Host = "backend"
				r.Header.Del("Sec-Fetch-Site") // as over plain HTTP to any host but localhost
				h.ServeHTTP(w, r)
			})
		}
	}
	page := browser.OpenURL(t, start(t, livewire.Config{}, rewrite(true)).URL)
	page.Click("button")
	page.ExpectText("button", "1")
	page.AllowErrors("403")
	blind := start(t, livewire.Config{}, rewrite(false))
	page.Cut()
	page.Reroute(blind.URL)
	page.Resume()
	dbtest.Await(t, "the log names the setting", func() bool { return blind.logged("X-Forwarded-Host") })
	notice(page, "Reconnecting")
}

func TestAStrictContentSecurityPolicyBreaksNothing(t *testing.T) {
	t.Parallel()
	for name, source := range map[string]string{"self": "'self'", "nonce": "'nonce-abc123'"} {
		t.Run(name, func(t *testing.T) {
			strict := func(h http.Handler) http.Handler {
				return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					w.Header().Set("Content-Security-Policy", "script-src "+source+"; style-src "+source)
					if name == "nonce" {
						r = r.WithContext(templ.WithNonce(r.Context(), "abc123"))
					}
					h.ServeHTTP(w, r)
				})
			}
			page := browser.OpenURL(t, start(t, livewire.Config{}, strict).URL) // a violation is a console error
			fillHalf(page)
			page.Cut()
			notice(page, "Reconnecting")
			page.Wait(`getComputedStyle($("[data-live-notice]")).position === "fixed"`)
			page.Reroute(start(t, livewire.Config{}, strict).URL) // mounting afresh loads a module
			page.Resume()
			expectHalf(page, "half")
			page.ExpectCount("body [nonce]", 0)
		})
	}
}

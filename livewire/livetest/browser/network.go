package browser

import (
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/chaos"
	"github.com/wirelet/wirelet/internal/testing/driver"
)

// A user has cookies and storage in the browser, and a network that their tabs share.
type user struct {
	t       testing.TB
	browser driver.User
	tabs    []*Page

	proxy   *chaos.Proxy
	backend string
	latency time.Duration
	cut     bool // offline or stalled
	held    bool
}

func newUser(t testing.TB, backend string) *user {
	t.Helper()
	engine := driver.Chosen
	if engine == nil {
		engine = chromeEngine{}
	}
	proxy, err := chaos.New(backend)
	if err != nil {
		t.Fatalf("browser: %v", err)
	}
	if t.Cleanup(proxy.Close); driver.NoSockets {
		proxy.RefuseUpgrades()
	}
	browser, err := engine.NewUser()
	if err != nil {
		t.Fatalf("browser: %v", err)
	}
	t.Cleanup(func() {
		if err := browser.Close(); err != nil {
			t.Logf("browser: remove a user: %v", err)
		}
	})
	return &user{t: t, browser: browser, proxy: proxy, backend: backend}
}

// SetLatency changes the round-trip delay of the user's traffic, on open connections too.
func (p *Page) SetLatency(roundTrip time.Duration) {
	p.user.latency = roundTrip
	p.user.proxy.SetLatency(roundTrip)
}

// Cut takes the user off the network until [Page.Resume], and returns once their tabs have noticed.
// The failed connections that the console reports meanwhile do not fail the test.
func (p *Page) Cut() {
	p.t.Helper()
	p.user.expectFaults()
	p.user.proxy.SetOffline(true)
	for _, tab := range p.user.tabs {
		if !tab.closed {
			tab.Wait(`$("html").dataset.live !== "connected"`)
		}
	}
}

// Stall loses all of the user's traffic until [Page.Resume], and tells neither end: a dead link,
// where [Page.Cut] is a closed one.
func (p *Page) Stall() {
	p.user.expectFaults()
	p.user.proxy.SetBlackHole(true)
}

func (u *user) expectFaults() {
	u.cut = true
	for _, tab := range u.tabs {
		tab.events.expectFaults(true)
	}
}

// Resume ends a [Page.Cut], a [Page.Stall] or a [HoldSocket]. It does not wait for the page to connect.
func (p *Page) Resume() {
	p.user.cut, p.user.held = false, false
	p.user.proxy.SetBlackHole(false)
	p.user.proxy.SetOffline(false)
	p.user.proxy.HoldUpgrades(false)
}

// Reroute sends the user's new connections to the server at another http URL, while the page keeps
// its address. Between [Page.Cut] and [Page.Resume], that is a deploy or a move to another node.
func (p *Page) Reroute(address string) {
	p.t.Helper()
	p.user.backend, _ = splitURL(p.t, address)
	p.user.proxy.SetBackend(p.user.backend)
}

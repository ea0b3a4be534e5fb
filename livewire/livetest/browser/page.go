package browser

import (
	"context"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"regexp"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/driver"
	"github.com/wirelet/wirelet/livewire/livetest"
)

// A Page is a tab in the browser. [livetest.Page] explains selectors, waiting, and the verbs it shares.
type Page struct {
	t      testing.TB
	config config
	user   *user
	tab    driver.Tab
	events events
	closed bool
}

var _ livetest.Page = (*Page)(nil)

// Open serves handler on a loopback port, opens path as a new user, and waits for the page to settle.
// The end of the test closes both.
func Open(t testing.TB, handler http.Handler, path string, options ...Option) *Page {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return newUser(t, server.Listener.Addr().String()).open(path, defaults().with(options))
}

// OpenURL is like [Open] for a server that runs already, at an http URL.
// The browser reaches it through a proxy, so the server sees the proxy's address as its Host.
func OpenURL(t testing.TB, address string, options ...Option) *Page {
	t.Helper()
	backend, path := splitURL(t, address)
	return newUser(t, backend).open(path, defaults().with(options))
}

// splitURL returns the host:port of address, and all that follows it.
func splitURL(t testing.TB, address string) (backend, path string) {
	t.Helper()
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" || u.Host == "" {
		t.Fatalf("browser: %q is not a URL like http://localhost:8080/", address)
	}
	backend = u.Host
	if u.Port() == "" {
		backend += ":80"
	}
	u.Scheme, u.Host, u.User = "", "", nil
	return backend, u.String()
}

// OpenTab opens path in another tab of the same user.
func (p *Page) OpenTab(path string, options ...Option) *Page {
	p.t.Helper()
	return p.user.open(path, p.inherit(options))
}

// OpenUser opens path on the same server as a new user, whose network is apart from this one's.
func (p *Page) OpenUser(path string, options ...Option) *Page {
	p.t.Helper()
	return newUser(p.t, p.user.backend).open(path, p.inherit(options))
}

func (p *Page) inherit(options []Option) config {
	c := p.config
	c.latency, c.holdSocket = p.user.latency, p.user.held
	return c.with(options)
}

// NewTab is [Page.OpenTab] for test bodies that also run without a browser.
func (p *Page) NewTab(path string) livetest.Page {
	p.t.Helper()
	return p.OpenTab(path)
}

// NewUser is [Page.OpenUser] for test bodies that also run without a browser.
func (p *Page) NewUser(path string) livetest.Page {
	p.t.Helper()
	return p.OpenUser(path)
}

func (u *user) open(path string, c config) *Page {
	u.t.Helper()
	p := &Page{t: u.t, config: c, user: u}
	var err error
	p.tab, err = u.browser.NewTab(driver.Setup{
		Width: c.width, Height: c.height, Scripts: c.scripts, NoScript: c.noScript, TimeZone: c.zone,
		Timeout: max(c.timeout, defaults().timeout),
		Log:     p.events.record, Dialog: p.events.answer,
	})
	p.must("open a tab", err)
	u.tabs = append(u.tabs, p)
	p.t.Cleanup(p.Close)
	p.SetLatency(c.latency)
	if c.holdSocket {
		u.held = true
		u.proxy.HoldUpgrades(true)
	}
	p.Visit(path)
	if !c.noWait {
		p.Settle()
	}
	return p
}

// Close closes the tab, and fails the test if its console holds an error that was not allowed.
func (p *Page) Close() {
	p.t.Helper()
	if p.closed {
		return
	}
	// An answer from the page means that all it logged before has arrived.
	_, _ = p.tab.Evaluate("0", false)
	for _, message := range p.events.unexpected() {
		p.t.Errorf("browser: %s", message)
	}
	if p.t.Failed() {
		p.saveEvidence()
	}
	p.closed = true
	p.tab.Close()
}

// Context returns the tab's chromedp context, for whatever this package has no verb for.
func (p *Page) Context() context.Context {
	p.t.Helper()
	tab, ok := p.tab.(*chromeTab)
	if !ok {
		p.t.Fatalf("browser: only a tab of Chromium has a chromedp context")
	}
	return tab.ctx
}

// SetColorScheme makes the page prefer "light" or "dark". Pages open light.
func (p *Page) SetColorScheme(scheme string) {
	p.t.Helper()
	if scheme != "light" && scheme != "dark" {
		p.t.Fatalf(`browser: the colour scheme is "light" or "dark", not %q`, scheme)
	}
	p.mustBeOpen()
	p.must("SetColorScheme", p.tab.SetColorScheme(scheme))
}

// Screenshot saves the viewport, as it is now, in a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	if err := p.screenshot(path); err != nil {
		p.t.Fatalf("browser: screenshot: %v", err)
	}
}

func (p *Page) screenshot(path string) error {
	shot, err := p.tab.Screenshot()
	if err != nil {
		return err
	}
	return os.WriteFile(path, shot, 0o644)
}

var unsafeInFileName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// saveEvidence leaves a screenshot where it outlives the test.
func (p *Page) saveEvidence() {
	p.t.Helper()
	name := unsafeInFileName.ReplaceAllString(p.t.Name(), "-")
	file, err := os.CreateTemp("", name[:min(len(name), 100)]+"-*.png")
	if err == nil {
		file.Close()
		if err = p.screenshot(file.Name()); err == nil {
			p.t.Logf("browser: screenshot in %s", file.Name())
			return
		}
		os.Remove(file.Name())
	}
	p.t.Logf("browser: no screenshot: %v", err)
}

// must fails the test if a command to the tab has failed.
func (p *Page) must(what string, err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatalf("browser: %s: %v", what, err)
	}
}

func (p *Page) mustBeOpen() {
	p.t.Helper()
	if p.closed {
		p.t.Fatalf("browser: the page is closed")
	}
}

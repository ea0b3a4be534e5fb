package browser

import (
	"errors"
	"net/url"
	"strings"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
)

// Visit loads a path on the page's server, or a whole URL. It waits for the document, not for its socket.
func (p *Page) Visit(path string) {
	p.t.Helper()
	address, err := addressOf(p.user.proxy.Addr(), path)
	if err != nil {
		p.t.Fatalf("browser: Visit: %v", err)
	}
	p.navigate("Visit("+path+")", func() {
		p.t.Helper()
		failure := call(p, page.Navigate, page.NavigateParams{URL: address.String()}).ErrorText
		// An error status with no body is still the server's answer.
		if failure != "" && failure != "net::ERR_HTTP_RESPONSE_CODE_FAILURE" {
			p.t.Fatalf("browser: Visit(%s): %s", path, failure)
		}
	})
}

// addressOf makes the URL of a path on host. A whole URL stays as it is.
func addressOf(host, path string) (*url.URL, error) {
	if strings.HasPrefix(path, "//") { // by itself it would name a host
		return url.Parse("http://" + host + path)
	}
	root := url.URL{Scheme: "http", Host: host, Path: "/"}
	return root.Parse(path)
}

// Reload loads the current URL again.
func (p *Page) Reload() {
	p.t.Helper()
	p.navigate("Reload", func() { call(p, page.Reload, page.ReloadParams{}) })
}

// Back goes one step back in the tab's history.
func (p *Page) Back() {
	p.t.Helper()
	p.travel("Back", -1)
}

// Forward goes one step forward in the tab's history.
func (p *Page) Forward() {
	p.t.Helper()
	p.travel("Forward", 1)
}

func (p *Page) travel(what string, step int) {
	p.t.Helper()
	var history page.GetNavigationHistoryResult
	p.poll(what, "body", func() (err error) {
		if err = p.loaded(); err == nil {
			history, err = try(p, page.GetNavigationHistory, cdp.Empty{})
		}
		return err
	})
	to := int(history.CurrentIndex) + step
	if to < 0 || to >= len(history.Entries) || history.Entries[to].URL == "about:blank" {
		p.t.Fatalf("browser: %s: the history ends here", what)
	}
	p.navigate(what, func() {
		call(p, page.NavigateToHistoryEntry, page.NavigateToHistoryEntryParams{EntryID: history.Entries[to].ID})
	})
}

// navigate starts a navigation, and waits until it has committed and loaded.
func (p *Page) navigate(what string, start func()) {
	p.t.Helper()
	before, _ := p.events.navigation()
	start()
	p.poll(what, "body", func() error {
		if now, _ := p.events.navigation(); now == before {
			return errors.New("the browser has not navigated")
		}
		return p.loaded()
	})
}

func (p *Page) loaded() error { return p.readSettled(false, nil, "url") }

package browser

import (
	"errors"
	"net/url"
	"strings"
)

// Visit loads a path on the page's server, or a whole URL. It waits for the document, not for its socket.
func (p *Page) Visit(path string) {
	p.t.Helper()
	address, err := addressOf(p.user.proxy.Addr(), path)
	if err != nil {
		p.t.Fatalf("browser: Visit: %v", err)
	}
	p.navigate("Visit("+path+")", func() error { return p.tab.Visit(address.String()) })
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
	p.navigate("Reload", p.tab.Reload)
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
	p.poll(what, "body", p.loaded)
	p.navigate(what, func() error { return p.tab.Travel(step) })
}

// navigate starts a navigation, and waits until it has committed and loaded.
func (p *Page) navigate(what string, start func() error) {
	p.t.Helper()
	p.mustBeOpen()
	before, _ := p.tab.Navigation()
	p.must(what, start())
	p.poll(what, "body", func() error {
		if now, _ := p.tab.Navigation(); now == before {
			return errors.New("the browser has not navigated")
		}
		return p.loaded()
	})
}

func (p *Page) loaded() error { return p.readSettled(false, nil, "url") }

package livetest

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A visit is an entry of a tab's history. Entries of one document share a key.
type visit struct {
	url *url.URL
	key *int
}

func (p *tab) location() *url.URL {
	if p.at < 0 {
		return origin
	}
	return p.history[p.at].url
}

func (p *tab) shownURL() string {
	address := p.location()
	if address.Fragment != "" {
		return address.RequestURI() + "#" + address.EscapedFragment()
	}
	return address.RequestURI()
}

// resolve makes an absolute URL of a reference in the page, such as an href.
func (p *tab) resolve(reference string) *url.URL {
	p.t.Helper()
	base := p.location()
	if tag := p.first("base"); tag != nil && reference != "" {
		if declared, err := resolve(base, attribute(tag, "href")); err == nil {
			base = declared
		}
	}
	address, err := resolve(base, strings.TrimSpace(reference))
	p.must(err)
	return address
}

func (p *tab) push(v visit) {
	p.at++
	p.history = append(p.history[:p.at], v)
}

func (p *tab) Visit(path string) {
	p.t.Helper()
	p.catchUp()
	if strings.HasPrefix(path, "//") { // by itself it would name a host
		path = origin.Scheme + "://" + origin.Host + path
	}
	address, err := resolve(origin, path)
	p.must(err)
	p.navigate(get(address))
}

func (p *tab) Reload() {
	p.t.Helper()
	p.catchUp()
	p.load(get(p.location()), true)
	p.client.NoteReload()
	p.start()
}

func (p *tab) Back() {
	p.t.Helper()
	p.traverse(-1, "Back")
}

func (p *tab) Forward() {
	p.t.Helper()
	p.traverse(1, "Forward")
}

func (p *tab) traverse(step int, what string) {
	p.t.Helper()
	p.catchUp()
	if p.at+step < 0 || p.at+step >= len(p.history) {
		p.t.Fatalf("livetest: %s at %s: the tab's history ends here", what, p.shownURL())
	}
	from := p.history[p.at]
	if p.history[p.at+step].key != from.key && !p.mayLeave() {
		return
	}
	p.at += step
	if to := p.history[p.at]; to.key != from.key {
		p.link(to.url, true)
	} else if to.url.RequestURI() != from.url.RequestURI() {
		p.client.ReportURL()
	}
}

// isPlainLink reports whether a link leads to this site, in this tab.
func (p *tab) isPlainLink(link *html.Node) bool {
	address, err := resolve(p.location(), attribute(link, "href"))
	return err == nil && isOurs(address) && !has(link, "download") && slices.Contains([]string{"", "_self"}, attribute(link, "target"))
}

// follow follows a link. One that a browser would open elsewhere leaves the tab as it is.
func (p *tab) follow(link *html.Node) {
	p.t.Helper()
	address := p.resolve(attribute(link, "href"))
	switch {
	case has(link, "download") || attribute(link, "target") == "_blank" || !strings.HasPrefix(address.Scheme, "http"):
	case strings.Contains(attribute(link, "href"), "#") && isOurs(address) && address.RequestURI() == p.location().RequestURI():
		p.pushURL(address)
	case p.mayLeave():
		p.awaitAnswers() // let the click's handlers run before the page goes
		if asksForReload(link) {
			p.navigate(get(address))
		} else {
			p.link(address, false)
		}
	}
}

// asksForReload reports whether the client leaves a link to the browser.
func asksForReload(link *html.Node) bool {
	marked := func(n *html.Node) bool { return has(n, "data-reload") }
	return marked(link) || slices.ContainsFunc(slices.Collect(link.Ancestors()), marked) || has(link, "ping") ||
		slices.Contains(strings.Fields(attribute(link, "rel")), "external")
}

// pushURL adds an entry for the same document, and reports whether the URL is new.
func (p *tab) pushURL(address *url.URL) bool {
	if address.String() == p.location().String() {
		return false
	}
	p.push(visit{address, p.history[p.at].key})
	return true
}

func (p *tab) navigate(r request) {
	p.t.Helper()
	p.loadAndStart(r, false)
}

func (p *tab) loadAndStart(r request, inPlace bool) {
	p.t.Helper()
	if p.load(r, inPlace) {
		p.start()
	}
}

// load puts the answer to a request in the tab, and reports whether it was a page.
func (p *tab) load(r request, inPlace bool) bool {
	p.t.Helper()
	response, address, err := p.fetch(r)
	p.must(err)
	if !inPlace && (response.Code == http.StatusNoContent || strings.HasPrefix(response.Header().Get("Content-Disposition"), "attachment")) {
		return false
	}
	markup, kind := response.Body.String(), response.Header().Get("Content-Type")
	if kind != "" && !strings.Contains(kind, "html") {
		markup = "<pre>" + html.EscapeString(markup)
	}
	d, err := newDocument(markup)
	p.must(err)
	p.client.Load(d.dom)
	p.document, d.assets = d, assetsOf(d.dom.Document, address)
	p.enter(r, address, inPlace)
	return true
}

// enter gives the history an entry for the page that a request has led to.
func (p *tab) enter(r request, address *url.URL, inPlace bool) {
	switch {
	case inPlace:
		p.history[p.at].url = address
	case p.at >= 0 && r.method == http.MethodGet && address.String() == p.location().String():
		p.history[p.at].key = new(int)
	default:
		p.push(visit{address, new(int)})
	}
}

// start makes a loaded document live.
func (p *tab) start() {
	p.t.Helper()
	p.client.Start()
	p.autofocus(nil)
	p.showEffects()
}

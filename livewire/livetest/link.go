package livetest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// link goes to another page as the client does: with one request, whose answer is swapped in if it can be.
func (p *tab) link(address *url.URL, inPlace bool) {
	p.t.Helper()
	r := get(address)
	if r.header = p.client.BeginLink(); r.header == nil || !isOurs(address) {
		p.loadAndStart(get(address), inPlace)
		return
	}
	response, address, err := p.fetch(r)
	p.must(err)
	if response.Code == http.StatusNoContent && !inPlace {
		return
	}
	if response.Header().Get(wire.HeaderBuild) == p.client.Stamp().Build && p.swap(response.Body.String(), address, inPlace) {
		return
	}
	if ticket := response.Header().Get(wire.HeaderKept); ticket != "" {
		p.jar.SetCookies(origin, []*http.Cookie{{Name: wire.CookieLink, Value: ticket, Path: "/", MaxAge: 10}})
	}
	p.loadAndStart(get(address), inPlace)
}

// swap shows a live page with no load, and reports whether it could.
func (p *tab) swap(markup string, address *url.URL, inPlace bool) bool {
	p.t.Helper()
	page, err := html.Parse(strings.NewReader(markup))
	p.must(err)
	var stamp wire.Page
	for n := range page.Descendants() {
		if has(n, "data-live-page") {
			stamp = wire.Page{}
			p.must(json.Unmarshal([]byte(attribute(n, "data-live-page")), &stamp))
		}
	}
	if stamp.Build == "" || stamp.Policy != p.client.Stamp().Policy || !p.fits(page, address) {
		return false
	}
	p.lift()
	defer p.showEffects()
	if stamp.Link == 0 {
		d, err := newDocument(markup)
		p.must(err)
		d.assets = p.assets
		p.client.Swap(d.dom, stamp, func() { p.document = d; p.enter(get(address), address, inPlace) })
	} else if !p.client.Graft(page, stamp, func() { p.enter(get(address), address, inPlace) }) {
		return false
	}
	// The focus stays in a persistent component, unless it is on a link there.
	if p.focused == nil || !p.holds(p.focused) || is(p.focused, "a") {
		p.focused = nil
		p.autofocus(nil)
	}
	return true
}

// fits reports whether a page would do after a swap all that it would after a load.
func (p *tab) fits(page *html.Node, address *url.URL) bool {
	for n := range page.Descendants() {
		if !is(n.Parent, "head") && (isCode(n) || is(n, "base") || is(n, "meta") && has(n, "http-equiv")) || is(n, "body") && has(n, "onload") {
			return false
		}
	}
	return slices.Equal(p.assets, assetsOf(page, address))
}

var (
	codeType     = regexp.MustCompile(`(?i)^(|module|importmap|speculationrules)$|(java|ecma|j|live)script`)
	clientScript = regexp.MustCompile(`[0-9a-f]{12}-(client|plain)\.js$`)
)

func isCode(n *html.Node) bool {
	return is(n, "script") && codeType.MatchString(strings.TrimSpace(attribute(n, "type")))
}

// assetsOf describes what a page's head runs and applies, which a swap cannot change.
func assetsOf(page *html.Node, address *url.URL) (assets []string) {
	for n := range page.Descendants() {
		applies := is(n, "style", "base") || is(n, "link") && slices.Contains(strings.Fields(attribute(n, "rel")), "stylesheet") ||
			is(n, "meta") && (has(n, "http-equiv") || attribute(n, "name") == "referrer")
		if !is(n.Parent, "head") || !applies && !isCode(n) || clientScript.MatchString(attribute(n, "src")) {
			continue
		}
		parts := []string{n.Data}
		for _, a := range n.Attr {
			if target, err := resolve(address, a.Val); err == nil && (a.Key == "src" || a.Key == "href") {
				a.Val = target.String()
			}
			if a.Key != "nonce" {
				parts = append(parts, a.Key+"="+a.Val)
			}
		}
		if slices.Sort(parts); n.FirstChild != nil {
			parts = append(parts, n.FirstChild.Data)
		}
		assets = append(assets, fmt.Sprintf("%q", parts))
	}
	return assets
}

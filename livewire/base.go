package livewire

import (
	"bytes"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A page's own files have addresses with only a query, which are right behind
// any proxy. A <base> element would send them elsewhere. So the script moves in
// front of it, and stylesheets, which cannot move, get the page's path.

// escapeBase edits what is held of a page, if that has a base element.
func (res *response) escapeBase() {
	if res.server.config.AssetPrefix != ownURL || res.body == nil || !res.isEditable() || !res.hasScript && !res.hasComponent {
		return
	}
	page := *res.body
	if res.base == nil {
		var at int
		if at, res.base = findBase(page); res.base == nil {
			return
		}
		if i := bytes.Index(page[at:], []byte(res.script)); i >= 0 && res.script != "" {
			page = slices.Concat(page[:at], []byte(res.script), page[at:at+i], page[at+i+len(res.script):])
		}
	}
	*res.body = page
	if res.script != "" && !bytes.Contains(page, []byte(`href="`+ownURL)) {
		return
	}
	address, known := publicAddress(res.request, res.base)
	if !known {
		res.Warn("the page has a <base> element and is behind a proxy, so components' stylesheets may come only once it is live: " +
			"set Config.AssetPrefix, or have the proxy send X-Forwarded-Prefix")
		return
	}
	starts := []string{`<link rel="stylesheet" href="`}
	if res.script == "" { // a component has rendered it, and counts on its place
		starts = append(starts, `<script src="`)
	}
	for _, start := range starts {
		relative, absolute := []byte(start+ownURL), []byte(start+html.EscapeString(address)+ownURL)
		*res.body = bytes.ReplaceAll(*res.body, relative, absolute)
		for i, markup := range res.markups {
			res.markups[i] = bytes.ReplaceAll(markup, relative, absolute)
		}
	}
	if len(*res.body) != len(page) {
		res.w.Header().Del("Content-Length")
	}
}

// findBase returns where a page's base element starts, and its address, or nil.
func findBase(page []byte) (at int, base *url.URL) {
	page, _, _ = bytes.Cut(page, []byte(" data-live-root="))
	if !bytes.Contains(page, []byte("<base")) && !bytes.Contains(page, []byte("<BASE")) && !bytes.Contains(page, []byte("<Base")) {
		return 0, nil
	}
	for tokens := html.NewTokenizer(bytes.NewReader(page)); tokens.Next() != html.ErrorToken; {
		size := len(tokens.Raw())
		if token := tokens.Token(); token.Data == "base" {
			for _, attribute := range token.Attr {
				if attribute.Key != "href" {
					continue
				}
				if base, err := url.Parse(strings.TrimSpace(attribute.Val)); err == nil {
					return at, base
				}
				return at, new(url.URL) // a browser reads more than Go does
			}
		}
		at += size
	}
	return 0, nil
}

// publicAddress returns the page's address without its query, to be resolved
// against base. It is not known behind a proxy, which may have changed the path,
// unless that says by how much.
func publicAddress(r *http.Request, base *url.URL) (address string, known bool) {
	prefix, told := r.Header["X-Forwarded-Prefix"]
	proxied := slices.ContainsFunc([]string{"Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto", "X-Real-Ip"},
		func(name string) bool { return r.Header.Get(name) != "" })
	target := targetOf(r)
	if told {
		target = strings.TrimSuffix(prefix[0], "/") + target
	}
	parsed, err := url.ParseRequestURI(target)
	if err != nil || proxied && !told {
		return "", false
	}
	switch path := parsed.EscapedPath(); {
	case base.Host != "":
		return "//" + r.Host + path, true
	case strings.HasPrefix(path, "//"):
		return "/." + path, true // or else it would name a host
	default:
		return path, true
	}
}

package livewire

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"
	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/component"
)

var styledLabel = component.Define("x-styled", showText, component.CSS("p { color: red }"))

// assetsOf resolves a page's script and stylesheets as a browser at that address would, and gives each without its query.
func assetsOf(t *testing.T, page, address string) string {
	document, err := html.Parse(strings.NewReader(page))
	same(t, "parsing", err, nil)
	base, err := url.Parse(address)
	same(t, "the address", err, nil)
	var found []string
	for n := range document.Descendants() {
		for _, attribute := range n.Attr {
			resolved, err := base.Parse(attribute.Val)
			if attribute.Key != "src" && attribute.Key != "href" || err != nil {
				continue
			}
			if n.Data == "base" {
				base = resolved
			} else if strings.HasPrefix(resolved.RawQuery, "wirelet=") {
				found = append(found, resolved.Host+resolved.Path)
			}
		}
	}
	return strings.Join(found, " ")
}

func TestABaseElementDoesNotMoveThePagesOwnFiles(t *testing.T) {
	const base = `<base href="/static/">`
	pause := templ.ComponentFunc(func(context.Context, io.Writer) error { time.Sleep(time.Second); return nil })
	for name, c := range map[string]struct {
		head           templ.Component
		target, public string // as the server and the browser have it
		header         []string
		stylesheet     string // if it is not at the page's address
	}{
		"before the script": {head: markup(base, Script()), target: "/app/page?q=1"},
		"after the script":  {head: markup(Script(), `<BASE target=_top HREF=/static/>`), target: "/app/page"},
		"streamed":          {head: markup(base, Script(), templ.Flush(), pause), target: "/app/page"},
		"another host":      {head: markup(`<base href="https://cdn.example/">`, Script()), target: "/app/page"},
		"two slashes":       {head: markup(base, Script()), target: "//other.example/page"},
		"markup in a path":  {head: markup(base, Script()), target: `/"><script>&amp;\'`},
		"in a comment":      {head: markup("<!--", base, "-->", Script()), target: "/page", public: "/app/page"},
		"none, rewritten":   {head: Script(), target: "/page", public: "/app/page"},
		"a told prefix": {
			head: markup(base, Script()), target: "/page", public: "/app/page",
			header: []string{"X-Forwarded-For", "192.0.2.1", "X-Forwarded-Prefix", "/app"},
		},
		"an untold prefix": {
			head: markup(`<base href="/app/">`, Script()), target: "/page", public: "/app/page",
			header: []string{"X-Forwarded-For", "192.0.2.1"}, stylesheet: "/app/",
		},
	} {
		for _, minify := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				bubble(t, Config{Minify: minify}, func(a *app) {
					page := markup("<!DOCTYPE html><html><head>", c.head, "</head><body>", styledLabel("a"), "</body></html>")
					a.handler = a.live.Mount(templ.Handler(page, templ.WithStreaming()))
					if strings.HasPrefix(c.target, "/app/") {
						a.handler = http.StripPrefix("/app", a.handler)
					}
					body := a.serve(request("GET", c.target, c.header...)).Body.String()
					public := cmp.Or(c.public, c.target)
					path, _, _ := strings.Cut(public, "?")
					same(t, body, assetsOf(t, body, "http://example.com"+public), "example.com"+path+" example.com"+cmp.Or(c.stylesheet, path))
					same(t, "scripts", strings.Count(body, "<script"), 1)
				})
			})
		}
	}
}

func TestAScriptInsideAComponentStaysThereUnderABase(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.handler = a.live.Mount(templ.Handler(markup(`<base href="/static/">`, showing(Script()))))
		body := a.serve(request("GET", "/page")).Body.String()
		same(t, body, assetsOf(t, body, "http://example.com/page"), "example.com/page")
		same(t, "roots that do not match", len(a.fetch().dom.Broken), 0)
	})
}

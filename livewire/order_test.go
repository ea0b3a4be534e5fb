package livewire

import (
	"context"
	"html/template"
	"net/http"
	"testing"
	"testing/synctest"

	"github.com/a-h/templ"
	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

func showText(ctx context.Context, text store.Readable[string]) (templ.Component, error) {
	return templ.Raw("<p>" + text.Get(store.Untracked(ctx)) + "</p>"), nil
}

var label, note = component.Define("x-label", showText), component.Define("x-note", showText)

// byteByByte splits every write, as any buffer between the handler and Mount may.
type byteByByte struct{ http.ResponseWriter }

func (w byteByByte) Write(p []byte) (int, error) {
	for i := range p {
		w.ResponseWriter.Write(p[i : i+1])
	}
	return len(p), nil
}

func TestRootsKeepTheirPlacesInWhateverOrderTheyAreRendered(t *testing.T) {
	layout := template.Must(template.New("").Parse(`<body>{{.a}}<hr>{{.b}}{{.c}}</body>`))
	roots := map[string]templ.Component{"a": label("a"), "b": label("b"), "c": note("c")}
	start := func(t *testing.T, order string) *app {
		a := newApp(t, Config{})
		a.gate = func(w http.ResponseWriter, r *http.Request) bool {
			data := map[string]template.HTML{}
			for _, name := range order {
				data[string(name)], _ = templ.ToGoHTML(r.Context(), roots[string(name)])
			}
			if order[0] == 'c' {
				w = byteByByte{w}
			}
			return layout.Execute(w, data) == nil
		}
		return a
	}
	for _, orders := range [][2]string{{"bac", "bac"}, {"cba", "cba"}, {"abc", "bca"}, {"cab", "abc"}} {
		synctest.Test(t, func(t *testing.T) {
			c := start(t, orders[0]).open()
			c.app = start(t, orders[1])
			c.expectWelcome(true)
			shown := ""
			for n := range c.dom.Document.Descendants() {
				if n.Type == html.TextNode {
					shown += n.Parent.Parent.Data + ":" + n.Data + " "
				}
			}
			same(t, "after "+orders[0]+" and "+orders[1], shown, "x-label:a x-label:b x-note:c ")
			same(t, "the last root", c.notice.Roots[2], "x-note")
		})
	}
}

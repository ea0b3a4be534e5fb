package livewire

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

// markup renders texts, components and a button's attributes through templ's buffer, as generated code does.
func markup(parts ...any) templ.Component {
	return runtime.GeneratedTemplate(func(in runtime.GeneratedComponentInput) error {
		ctx := templ.ClearChildren(in.Context)
		w, shared := runtime.GetBuffer(in.Writer)
		if !shared {
			defer runtime.ReleaseBuffer(w)
		}
		for _, part := range parts {
			switch part := part.(type) {
			case templ.Component:
				if err := part.Render(ctx, w); err != nil {
					return err
				}
			case on.Handler:
				runtime.RenderAttributes(ctx, w, io.Discard, "button", on.Click(ctx, part))
			default:
				fmt.Fprint(w, part)
			}
		}
		return nil
	})
}

// around is @outer { parts }.
func around(outer templ.Component, parts ...any) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return outer.Render(templ.WithChildren(ctx, markup(parts...)), w)
	})
}

var showing = component.Define("x-view", func(ctx context.Context, view store.Readable[templ.Component]) (templ.Component, error) {
	return view.Get(store.Untracked(ctx)), nil
})

func TestARequestForTemplFragmentsGetsInertHTML(t *testing.T) {
	wanted := templ.Fragment("wanted")
	click := func(context.Context) error { return nil }
	long := strings.Repeat("<i>x</i>", 2000)
	const labelled = `<x-label data-live-host=""><p>a</p></x-label>`
	for name, c := range map[string]struct {
		page templ.Component
		want string
	}{
		"in a view": {
			showing(markup("<h1>no</h1>", around(wanted, "<button", click, ">b</button>", label("a")), around(templ.Fragment("other"), "no"))),
			`<button data-on="click">b</button>` + labelled,
		},
		"in a child, in order": {
			markup(around(wanted, "0"), showing(markup(around(wanted, "1"), "no", showing(markup("no", around(wanted, "2"))), around(wanted, "3"))), label("no")),
			"0123",
		},
		"nested": {
			showing(markup(around(wanted, "1", around(component.Observe(), around(wanted, "2"), "3"), around(component.Key(1), around(wanted, "4"))))),
			"1234",
		},
		"a table's row": {
			showing(markup("<table><tbody>", around(wanted, "<tr><td>", label("a"), "</td></tr>"), "</tbody></table>")),
			"<tr><td>" + labelled + "</td></tr>",
		},
		"longer than a buffer": {showing(markup(long, around(wanted, long), long)), long},
		"around a root":        {markup("no", around(wanted, label("a")), label("no")), labelled},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, Config{}, func(a *app) {
				t := a.T
				a.handler = a.live.Mount(templ.Handler(markup(Script(), c.page), templ.WithFragments("wanted")))
				same(t, "the response", a.serve(request("GET", "/")).Body.String(), c.want)
				same(t, "sessions", a.live.Stats().Unclaimed, 0)

				var unmounted strings.Builder
				same(t, "rendering", templ.RenderFragments(t.Context(), &unmounted, c.page, "wanted"), nil)
				same(t, "with no Mount", unmounted.String(), c.want)
			})
		})
	}
}

func TestASetupDecidesTheStatusOfARequestForFragments(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.setup = func(context.Context, *store.Value[int]) error { return component.Status(404) }
		a.handler = a.live.Mount(templ.Handler(counter(a), templ.WithFragments("wanted")))
		same(t, "status", a.serve(request("GET", "/")).Code, http.StatusNotFound)
	})
}

func TestAFragmentThatHoldsTheScriptIsALivePage(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		page := templ.Fragment("page")
		news := templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			return around(page, "<b>", a.shared.Get(ctx), "</b>").Render(ctx, w)
		})
		a.handler = a.live.Mount(templ.Handler(markup(label("no"), around(page, Script(), showing(news))), templ.WithFragments("page")))
		c := a.open()
		a.share("new")
		c.expect("b", "new")
	})
}

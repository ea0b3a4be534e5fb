package layouts

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

var persist = component.Persist()

type boxProps struct {
	app  *app
	name string
}

// boxSetup's view moves its children, and changes what is next to them, at each tick.
func boxSetup(ctx context.Context, props boxProps) (templ.Component, error) {
	props.app.track(ctx, props.name)
	var clicks store.Value[int]
	return scene.View(func(ctx context.Context) templ.Component {
		tick, children := props.app.ticks.Get(ctx), templ.GetChildren(ctx)
		button := html(`<button id="%v" %v>%v</button>`, props.name, on.Click(ctx, adding(&clicks)), clicks.Get(ctx))
		switch (tick + int(props.name[1])) % 4 {
		case 0:
			return html(`%v<section>%v</section>`, button, children)
		case 1:
			return html(`%v<section>%v<hr>%v</section>`, button, children, tick)
		case 2:
			return html(`%v<section><hr>%v%v</section>`, button, tick, children)
		}
		return html(`%v<section></section><aside>%v</aside>`, button, children)
	}), nil
}

var keptBox, pageBox = component.New("x-kept", boxSetup, persist), component.New("x-box", boxSetup)

// A plan is a random page: persistent boxes, the page's own, elements and text, nested in any way.
type plan struct {
	*rand.Rand
	app   *app
	names []string
}

func (p *plan) nodes(depth int) templ.Component {
	var parts []templ.Component
	for range 1 + p.IntN(2) {
		name, kind := fmt.Sprint("k", p.IntN(3)), p.IntN(5)
		switch {
		case depth == 0:
			parts = append(parts, html(`text %v`, p.IntN(9)))
		case kind < 2 && !slices.Contains(p.names, name):
			p.names = append(p.names, name)
			parts = append(parts, around(keptBox(boxProps{p.app, name}), p.nodes(depth-1)))
		case kind == 2:
			name = fmt.Sprint("p", len(p.names))
			p.names = append(p.names, name)
			parts = append(parts, around(pageBox(boxProps{p.app, name}), p.nodes(depth-1)))
		default:
			tag := []string{"div", "article"}[p.IntN(2)]
			parts = append(parts, html(`<`+tag+` class="c%v">%v</`+tag+`>`, p.IntN(2), p.nodes(depth-1)))
		}
	}
	return templ.Join(parts...)
}

var counts = regexp.MustCompile(`>\d+</button>`)

// walk follows links among random pages that keep changing, and compares each with a load of its address.
func walk(a *app, seed uint64, steps int) {
	const pages = 4
	var names [pages][]string
	var anchors strings.Builder
	for i := range pages {
		fmt.Fprintf(&anchors, `<a id="to%d" href="/%d">%d</a> `, i, i, i)
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range pages {
		own := &plan{Rand: random, app: a}
		body := html(`%v<h1>%v</h1>%v%v`, templ.Raw(anchors.String()), i, own.nodes(3), page(func(context.Context) scene.View {
			return func(ctx context.Context) templ.Component { return html(`<i>%v</i>`, a.ticks.Get(ctx)) }
		}))
		names[i] = own.names
		a.route(fmt.Sprint("/", i), func(*http.Request) templ.Component { return body })
	}
	tick := func() { a.ticks.Update(a.t.Context(), func(n int) int { return n + 1 }) }
	var ticksInFlight store.Value[bool]
	a.afterLink(func(http.ResponseWriter, *http.Request) {
		if ticksInFlight.Peek() {
			tick()
		}
	})
	markup := func(p livetest.Page) string {
		p.ExpectText("i", fmt.Sprint(a.ticks.Peek()))
		return counts.ReplaceAllString(p.HTML("body"), "></button>")
	}
	p, at := a.open("/0"), 0
	for range steps {
		at = (at + 1 + random.IntN(pages-1)) % pages
		ticksInFlight.Set(a.t.Context(), random.IntN(2) == 0)
		p.Click(fmt.Sprint("#to", at))
		p.ExpectText("h1", fmt.Sprint(at))
		for _, name := range names[at] {
			before := p.Text("#" + name)
			p.Click("#" + name)
			if after := p.Text("#" + name); after == before {
				a.t.Fatalf("%s does not take a click:\n%s", name, p.HTML("body"))
			}
		}
		tick()
		got := markup(p)
		a.expectMounted(names[at]...)
		loaded := p.NewTab(p.URL())
		want := markup(loaded)
		if loaded.Close(); strings.ReplaceAll(got, ` tabindex="-1"`, "") != want {
			a.t.Fatalf("after a link:\n%s\nafter a load:\n%s", got, want)
		}
		a.expectMounted(names[at]...)
	}
}

func TestALinkGivesThePageThatALoadWould(t *testing.T) {
	t.Parallel()
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { t.Parallel(); walk(newApp(t, false), seed, 8) })
	}
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("browser ", seed), func(t *testing.T) { t.Parallel(); walk(newApp(t, true), seed, 6) })
	}
}

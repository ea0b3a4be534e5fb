package components

import (
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// colours is a function that lists the red of each paragraph of a styledSet.
const colours = `((name) => $$("#" + name + " p").map((p) => p.textContent + ": " + getComputedStyle(p).color[4]).sort())`

const styled = `["hostless, in a shadow root: 7","hostless: 7","light, in a shadow root: 1","light: 1",` +
	`"plain, in a shadow root: 0","plain: 0","shadow: 4"]`

var policies = map[string]string{"self": selfPolicy, "nonces": noncePolicy}

func TestCSSAppliesFromTheFirstPaintAndIsFetchedOnce(t *testing.T) {
	t.Parallel()
	for name, policy := range policies {
		t.Run(name, func(t *testing.T) {
			names := store.New([]string{"a", "b"})
			a := newApp(t, root(showing(component.For(names, itself, styledSet))), policy)
			page := a.open(browser.HoldSocket(), browser.NoWait())
			expect(t, page, colours+`("a")`, styled)
			expect(t, page, colours+`("b")`, styled)

			// No patch may leave an instance unstyled, even for a frame.
			page.Eval(`window.seen = new Set();
				document.addEventListener("wirelet:patch", () => seen.add(JSON.stringify(`+colours+`("b"))))`, nil)
			page.Resume()
			page.Settle()
			names.Set(t.Context(), []string{"c", "b"})
			expect(t, page, colours+`("c")`, styled)
			page.ExpectCount("#a", 0)
			expect(t, page, `[...seen].map(JSON.parse)`, "["+styled+"]")

			a.mu.Lock()
			defer a.mu.Unlock()
			fetched := map[string]int{}
			for _, address := range a.requests {
				if strings.HasSuffix(address, ".css") {
					fetched[address]++
				}
			}
			for address, times := range fetched {
				if times != 1 {
					t.Errorf("%s was fetched %d times", address, times)
				}
			}
			if len(fetched) != 3 {
				t.Errorf("fetched %v, want three stylesheets", fetched)
			}
		})
	}
}

func TestCSSArrivesBeforeAFirstInstanceThatIsPatchedIn(t *testing.T) {
	t.Parallel()
	for name, policy := range policies {
		t.Run(name, func(t *testing.T) {
			shown := store.New(false)
			page := newApp(t, root(showing(when(shown, styledSet("a")))), policy).open()
			page.Eval(`document.addEventListener("wirelet:patch", () => { if ($("#a")) window.first ??= `+colours+`("a") })`, nil)
			shown.Set(t.Context(), true)
			expect(t, page, "window.first", styled)
			expect(t, page, `fetch(performance.getEntriesByType("resource").findLast((r) => r.name.endsWith(".css")).name)
				.then((r) => r.text()).then((css) => /^\S[^\n]*{color:#\w+}$/.test(css))`, "true")
		})
	}
}

func TestStylesPropertiesAndShadowRootsSurviveAFreshMount(t *testing.T) {
	t.Parallel()
	version := func(names []string, width string) *app {
		return newApp(t, root(showing(templ.Join(
			component.For(store.New(names), itself, styledSet),
			styleView(store.New(map[string]string{"height": "9px", "width": width})),
			propertiesView(store.New(map[string]any{"mode": width}), store.New(false)),
		))), selfPolicy)
	}
	page := version([]string{"a"}, "20px").open(browser.BeforeLoad(`customElements.define("x-widget", class extends HTMLElement {})`))
	const given = `[$("[data-style]").style.cssText, $("x-widget").mode]`
	expect(t, page, given, `["height: 9px; width: 20px;","20px"]`)
	deploy(t, page, version([]string{"a", "b"}, "30px"))
	expect(t, page, given, `["height: 9px; width: 30px;","30px"]`)
	expect(t, page, colours+`("a")`, styled)
	expect(t, page, colours+`("b")`, styled)
}

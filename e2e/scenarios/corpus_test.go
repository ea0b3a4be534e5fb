package scenarios

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/corpus"
	"github.com/wirelet/wirelet/store"
)

type sample struct{ name, markup string }

// walker patches a page from each sample to the next, and compares it with a fresh load.
//
// If the browser parses the fresh HTML into the patched tree, attaching would change nothing.
// Otherwise the page is really loaded, so that its client can ask for a repair.
const walker = outline + `
	const shown = (page) => page.querySelector("x-sample") && outline(page.querySelector("x-sample"));
	const load = async (url) => {
		const frame = document.createElement("iframe");
		frame.src = url;
		document.body.append(frame);
		const settled = () => frame.contentDocument.documentElement?.matches("[data-live=connected]:not([data-busy])");
		while (!settled()) await new Promise((resume) => setTimeout(resume, 2));
		const result = shown(frame.contentDocument);
		frame.remove();
		return result;
	};
	const button = document.querySelector("x-stepper button");
	window.walk = async (from, sources) => {
		const results = [];
		for (const [i, source] of sources.entries()) {
			const step = from + i;
			await new Promise((patched) => {
				document.addEventListener("wirelet:patch", patched, { once: true });
				button.click();
			});
			if (button.textContent !== String(step)) throw new Error("step " + step + " met a patch that was not its own");
			const patched = shown(document);
			// The client takes away the comment that ends a root.
			const parsed = new DOMParser().parseFromString(source.replaceAll("<!--/--></x-sample>", "</x-sample>"), "text/html");
			const loaded = patched !== shown(parsed);
			const fresh = loaded && (await load(location.origin + "/?step=" + step));
			if (loaded) results.push({ step, patched, fresh });
		}
		return results;
	};`

var (
	stepper = scene.Define("x-stepper")
	sampled = scene.Define("x-sample")
)

func walk(t *testing.T, samples []sample) {
	t.Helper()
	s := newStage(t, 0)
	s.routes.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		first, err := strconv.Atoi(r.FormValue("step"))
		if err != nil {
			first = -1
		}
		step := store.New(first)
		button := func(ctx context.Context) templ.Component {
			return html(`<button %v>%v</button>`, on.Click(ctx, setting(step, step.Get(ctx)+1)), step.Get(ctx))
		}
		markup := func(ctx context.Context) templ.Component {
			if step.Get(ctx) < 0 {
				return templ.NopComponent
			}
			return templ.Raw(samples[step.Get(ctx)].markup)
		}
		// The samples' own scripts do not run, and they fetch nothing.
		w.Header().Set("Content-Security-Policy",
			"default-src 'none'; script-src 'self'; connect-src 'self'; frame-src 'self'; style-src 'unsafe-inline'; base-uri 'none'")
		templ.Handler(scene.Document("Samples", "", html(`%v<div hidden>%v</div>`,
			stepper(func(context.Context) scene.View { return button }),
			sampled(func(context.Context) scene.View { return markup })))).ServeHTTP(w, r)
	})
	s.allowed = []string{"Content Security Policy", "404", "<svg> attribute"}
	s.open("/")
	s.run(walker)
	const batch = 25
	loads := 0
	for from := 0; from < len(samples); from += batch {
		var results []struct {
			Step           int
			Patched, Fresh string
		}
		var sources []string
		for step := from; step < min(from+batch, len(samples)); step++ {
			response := httptest.NewRecorder()
			s.app.ServeHTTP(response, httptest.NewRequest(http.MethodGet, fmt.Sprint("/?step=", step), nil))
			sources = append(sources, response.Body.String())
		}
		list, err := json.Marshal(sources)
		if err != nil {
			t.Fatal(err)
		}
		s.Eval(fmt.Sprintf("walk(%d, %s)", from, list), &results)
		loads += len(results)
		for _, r := range results {
			if r.Patched != r.Fresh {
				t.Fatalf("%s: %s\nmarkup  %q", samples[r.Step].name, difference(r.Patched, r.Fresh), samples[r.Step].markup)
			}
		}
	}
	t.Logf("%d steps; %d of them had to be loaded to compare", len(samples), loads)
}

// difference shows where two outlines part.
func difference(patched, fresh string) string {
	at := 0
	for at < min(len(patched), len(fresh)) && patched[at] == fresh[at] {
		at++
	}
	at = max(at-60, 0)
	return fmt.Sprintf("\npatched %.160q\nfresh   %.160q", patched[at:], fresh[at:])
}

func TestRandomMarkupIsPatchedAsItLoads(t *testing.T) {
	t.Parallel()
	var samples []sample
	for seed := range uint64(10) {
		tree := corpus.NewTree(seed)
		for step := range 100 {
			samples = append(samples, sample{fmt.Sprintf("seed %d, step %d", seed, step), tree.Step()})
		}
	}
	walk(t, samples)
}

func TestMorphdomsPairsArePatchedBothWays(t *testing.T) {
	t.Parallel()
	var samples []sample
	for _, p := range corpus.Pairs(t) {
		samples = append(samples, sample{p.Name + ", from", p.From}, sample{p.Name + ", to", p.To}, sample{p.Name + ", back", p.From})
	}
	walk(t, samples)
}

// opening is the markup that puts a fragment in its parent.
func opening(parent string) string {
	if space, tag, foreign := strings.Cut(parent, " "); foreign {
		return "<" + space + "><" + tag + ">"
	}
	switch parent {
	case "":
		return ""
	case "td", "th", "tr", "tbody", "thead", "tfoot", "caption", "colgroup":
		return "<table><" + parent + ">"
	}
	return "<" + parent + ">"
}

// No case is left out. Whole documents stand in a component too, where a parser ignores their html, head and body tags.
func TestHTML5LibsInputsArePatchedOneToTheNext(t *testing.T) {
	t.Parallel()
	var samples []sample
	for _, c := range corpus.Cases(t) {
		samples = append(samples, sample{c.Name, opening(c.Parent) + c.Markup})
	}
	walk(t, samples)
}

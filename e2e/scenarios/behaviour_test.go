package scenarios

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

var seeds = flag.Int("seeds", 4, "how many random walks compare behaviour with a load")

// ownElements is a page's script. It defines the custom elements that a generator uses.
const ownElements = `<script>
	customElements.define("x-own", class extends HTMLElement { upgraded = "own" });
	for (const name of ["one", "two"]) customElements.define("x-" + name, class extends HTMLButtonElement { upgraded = name }, { extends: "button" });
</script>`

// behaviour has the functions that spell out what a DOM does, and that compare this with a load of an address.
const behaviour = `
	const member = (node, name) => Reflect.get(Object.getPrototypeOf(node), name, node);
	window.behaviourOf = (parent) => [...member(parent, "childNodes")].map((node) => {
		if (node.nodeType !== 1) return node.nodeType === 3 ? node.data : "";
		const does = ["value", "checked", "selectedIndex", "selected", "open", "muted", "currentSrc", "naturalWidth", "upgraded", "ran"]
			.filter((name) => node[name] !== undefined).map((name) => name + ":" + node[name]);
		if (node.matches("audio,video") && !node.duration) does.splice(does.findIndex((text) => /^currentSrc/.test(text)), 1);
		if (node.matches("audio,video")) does.push("lasts:" + node.duration);
		if (node.matches("iframe,object")) does.push("shows:" + node.contentDocument?.body?.textContent);
		if (node.matches("u")) does.push(["zIndex", "display"].map((name) => getComputedStyle(node)[name]));
		if (node.shadowRoot) does.push("shadow:" + node.shadowRoot.delegatesFocus + behaviourOf(node.shadowRoot));
		if (node.matches(":target")) does.push("target");
		const attributes = [...node.attributes].filter((a) => !/^(tabindex|data-live|data-busy)$/.test(a.name))
			.map((a) => a.name + "=" + a.value.replace(/-(client|plain)/, "")).sort();
		return "<" + [node.localName, ...attributes, ...does].join(" ") + ">" + behaviourOf(node.content?.nodeType ? node.content : node) + "</>";
	}).join("");
	window.compare = async (url, describe) => {
		const frame = Object.assign(document.createElement("iframe"), { src: url });
		await new Promise((loaded) => { frame.onload = loaded; document.documentElement.append(frame) });
		let patched, fresh;
		// Clips, frames and scripts take their time, on both sides.
		for (let same = 0, end = Date.now() + 10000; same < 3 && Date.now() < end; ) {
			await new Promise((resume) => setTimeout(resume, 5));
			[patched, fresh] = [describe(document), describe(frame.contentDocument)];
			const loading = [...frame.contentDocument.querySelectorAll("audio,video")].some((media) => media.networkState === 2 && !media.readyState);
			same = patched === fresh && !loading && frame.contentDocument.querySelector("[data-live=connected]") ? same + 1 : 0;
		}
		// Firefox makes no request for a clip that another document of the origin has.
		for (const media of frame.contentDocument.querySelectorAll("audio,video")) if (media.duration) await frame.contentWindow.fetch(media.currentSrc);
		// Firefox fetches the fallback of a removed picture when it collects the element, so none is left to be collected.
		(window.pictures ??= []).push(...document.querySelectorAll("picture"));
		frame.remove();
		return { patched, fresh };
	}; 0`

// requests notes which files the page under test has asked for, and which the loads that it is compared with.
type requests struct {
	mu          sync.Mutex
	own, loaded map[string]bool
}

func (q *requests) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	q.mu.Lock()
	if strings.Contains(r.Referer(), "fresh") {
		q.loaded[r.URL.Path] = true
	} else {
		q.own[r.URL.Path] = true
	}
	q.mu.Unlock()
	serveFile(w, r)
}

func watchRequests(s *stage) *requests {
	q := &requests{own: map[string]bool{}, loaded: map[string]bool{}}
	s.routes.Handle("/file/{name}", q)
	return q
}

// expectSame checks that the page asked for no file that a load does without. One that it lacks shows in its behaviour.
func (q *requests) expectSame(s *stage) {
	s.t.Helper()
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, file := range slices.Sorted(maps.Keys(q.own)) {
		if !q.loaded[file] {
			s.t.Errorf("no load asked for %s", file)
		}
	}
	if len(q.own) == 0 {
		s.t.Error("no file was asked for")
	}
}

func expectAsLoaded(s *stage, address, describe, what string) {
	s.t.Helper()
	var result struct{ Patched, Fresh string }
	if s.Eval(fmt.Sprintf("compare(%q, %s)", address, describe), &result); result.Patched != result.Fresh {
		s.t.Fatalf("%s: %s", what, difference(result.Patched, result.Fresh))
	}
}

func TestAPatchedPageBehavesAsALoadedOne(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s, g := newStage(t, 0), newGenerator(seed, true)
			steps := []string{""}
			for range 25 {
				steps = append(steps, g.step())
			}
			var present store.Value[int]
			s.head = ownElements
			s.route("/{$}", "Patched", scene.Live(func(ctx context.Context) templ.Component { return templ.Raw(steps[present.Get(ctx)]) }))
			s.routes.HandleFunc("/fresh/{step}", func(w http.ResponseWriter, r *http.Request) {
				step, _ := strconv.Atoi(r.PathValue("step"))
				body := scene.Live(func(context.Context) templ.Component { return templ.Raw(steps[step]) })
				templ.Handler(scene.Document("Fresh", s.head, body)).ServeHTTP(w, r)
			})
			files := watchRequests(s)
			s.open("/", ownTab)
			s.run(behaviour + "; window.entries = history.length")
			for step := 1; step < len(steps); step++ {
				push(s, &present, step)
				expectAsLoaded(s, fmt.Sprint("/fresh/", step), `(page) => behaviourOf(page.querySelector("x-scene"))`, fmt.Sprint("step ", step))
				s.expect("history.length - entries", "0")
			}
			files.expectSame(s)
			if log := s.log.String(); log != "" {
				t.Error(log)
			}
		})
	}
}

// around makes up what a page has around its body.
func around(g *generator, step int) (attributes, head string) {
	p := part{name: fmt.Sprint("step", step)}
	for i := range p.choices {
		p.choices[i] = g.IntN(1000)
	}
	attributes = p.pick(0, ` lang="en"`, ` lang="he" dir="rtl"`, ` class="a b" data-theme="dark"`, ` class="b c" data-theme="light" lang="de"`)
	head = p.pick(1, ``, `<link rel="canonical" href="/@">`, `<link rel="canonical" href="/same"><link rel="alternate" href="/@.xml">`) +
		p.pick(2, ``, `<meta name="description" content="@">`, `<meta name="robots" content="noindex"><meta property="og:title" content="@">`) +
		p.pick(3, ``, `<script type="application/ld+json">{"name":"@"}</script>`, `<noscript><img src="/file/@-never.svg"></noscript>`) +
		p.pick(4, `<link rel="icon" href="data:,">`, `<link rel="icon" href="data:,@">`) +
		p.pick(5, ``, ``, ``, ``, ``, ``, ``, `<style>u{z-index:3}</style>`)
	return attributes, head
}

func TestALinkGivesWhatALoadWould(t *testing.T) {
	t.Parallel()
	for seed := range uint64(*seeds) / 2 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			s, g := newStage(t, 0), newGenerator(seed, seed%2 == 1)
			const steps = 16
			var pages []templ.Component
			for step := range steps {
				attributes, head := around(g, step)
				markup, loose := g.step(), g.newPart()
				outside := loose.markup() // of any component
				pages = append(pages, html(`<!DOCTYPE html><html`+attributes+`><head><title>%v</title>%v%v</head><body class="%v">%v%v</body></html>`,
					step, livewire.Script(), templ.Raw(ownElements+head), step%3, templ.Raw(outside+`<p id="für"></p><a name="old"></a>`),
					scene.Live(func(context.Context) templ.Component { return templ.Raw(markup) })))
			}
			var runs [steps]store.List[string]
			s.routes.HandleFunc("/{kind}/{step}/page", func(w http.ResponseWriter, r *http.Request) {
				step, _ := strconv.Atoi(r.PathValue("step"))
				if r.PathValue("kind") == "own" && r.Header.Get("Origin") == "" { // a connect has one
					runs[step].Append(r.Context(), fmt.Sprintln(time.Now().Format(time.StampMilli), r.Header))
				}
				templ.Handler(pages[step]).ServeHTTP(w, r)
			})
			files := watchRequests(s)
			s.open("/own/0/page", ownTab)
			var entries, swaps int
			s.Eval("history.length", &entries)
			for step := range steps {
				rest := "0/page" // the first is a load itself
				if step > 0 {
					rest = fmt.Sprint(step, "/page", []string{"", "", "#für", "#old", "#none"}[g.IntN(5)])
					s.run(fmt.Sprintf(`%s; document.body.appendChild(Object.assign(document.createElement("a"), { href: "/own/%s" })).click()`, markDocument, rest))
				}
				s.ExpectTitle(fmt.Sprint(step))
				var same bool
				if s.Eval(sameDocument, &same); same {
					swaps++
				}
				s.run(behaviour)
				expectAsLoaded(s, "/fresh/"+rest, `(page) => [page.title, page.location.hash, behaviourOf(page.head), behaviourOf(page.body),
					...[page.documentElement, page.body].map((element) => [...element.attributes].filter((a) => a.name !== "tabindex").map((a) => a.name + "=" + a.value.split(" ").sort()).sort())].join()`,
					fmt.Sprint("step ", step))
				s.expect("history.length", fmt.Sprint(entries+step))
				if got := runs[step].Peek(); len(got) != 1 {
					t.Errorf("step %d: its handler ran %d times:\n%s", step, len(got), got)
				}
			}
			files.expectSame(s)
			if !g.code && swaps < steps/2 {
				t.Errorf("only %d links swapped the page in place", swaps)
			}
		})
	}
}

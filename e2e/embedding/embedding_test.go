package embedding

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/evanw/esbuild/pkg/api"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

type site struct {
	*http.ServeMux
	live    *livewire.Server
	mounted atomic.Int32
}

func newSite(body string, origins ...string) *site {
	s := &site{ServeMux: http.NewServeMux(), live: livewire.New(livewire.Config{})}
	first := props{Step: 1, Secret: "server's", Mounted: &s.mounted}
	s.Handle("/elements.js", s.live.Publish(livewire.Publication{
		Elements: []templ.Component{shadowCounter(first), lightCounter(first)}, Origins: origins,
	}))
	s.Handle("/{$}", static(`<script src="/elements.js"></script>`+body))
	return s
}

func static(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		io.WriteString(w, `<!DOCTYPE html><link rel="icon" href="data:,">`+body)
	}
}

func (s *site) expectMounted(t *testing.T, page *browser.Page, want int32) {
	t.Helper()
	if page.Settle(); s.mounted.Load() != want {
		t.Errorf("%d components are mounted, want %d", s.mounted.Load(), want)
	}
}

func TestAStaticPageUsesPublishedElements(t *testing.T) {
	t.Parallel()
	s := newSite(`<x-counter id="a" class="own" step="2" secret="page's"><u slot="label">Apples</u><s>child</s></x-counter>
		<div></div><x-light id="b"></x-light><x-light id="c"><s>kept</s></x-light>`)
	page := browser.Open(t, s, "/", browser.Latency(50*time.Millisecond))
	page.Eval(`addEventListener("counted", (e) => document.title = e.target.id + e.detail)`, nil)
	page.Click("#a button")
	page.Click("#b button")
	page.ExpectTexts("output", "2", "1", "0")
	page.ExpectTitle("b1")
	page.ExpectText("#a i", "server's 0")
	page.Wait(`$("#a u").assignedSlot?.name === "label" && $("#a s").assignedSlot && $("#c s").assignedSlot && !$("#b").shadowRoot`)
	page.Wait(`getComputedStyle($("#a output")).color === "rgb(1, 2, 3)" && $("#a").className === "own"`)
	if got := s.live.Stats().Connected; got != 1 {
		t.Errorf("%d sockets", got)
	}

	page.Eval(`$("#a").setAttribute("step", "5"); $("#a").tagList = ["x", "y"]; $("#b").step = 7; $("div").append($("#a"))`, nil)
	page.ExpectTexts("button", "+5", "+7", "+1")
	page.ExpectText("#a i", "server's 2")
	page.ExpectText("#a output", "2")

	page.Eval(`window.errors = []; addEventListener("wirelet:error", (e) => errors.push(e.target.id + " " + e.detail.message));
		$("#a").step = "many"; $("#b").step = 101`, nil)
	page.Wait(`errors.length === 2 && errors[0].startsWith("a step:") && errors[1] === "b step is at most 100"`)
	page.ExpectTexts("button", "+5", "+7", "+1")

	page.Eval(`window.b = $("#b"); b.step = 3; b.remove()`, nil)
	s.expectMounted(t, page, 2)
	page.Eval(`document.body.append(b)`, nil)
	page.Click("#b button")
	page.ExpectTexts("#b output", "3")

	page.Eval(`document.body.replaceChildren()`, nil)
	s.expectMounted(t, page, 0)
	page.Wait(`window[Symbol.for("wirelet")].nodes.size === 0`)
}

func TestAPublishedElementSubmitsWithItsForm(t *testing.T) {
	t.Parallel()
	s := newSite(`<form action="/sent"><x-counter name="n" step="4"></x-counter><input type="reset"><input type="submit"></form>`)
	s.Handle("/sent", static("sent"))
	page := browser.Open(t, s, "/", browser.Latency(200*time.Millisecond))
	page.Click("button")
	page.Click("[type=reset]")
	page.Click("button")
	page.Click("button")
	page.Click("[type=submit]")
	page.ExpectURL("/sent?n=8")
}

func TestPublishedElementsOutliveADeploy(t *testing.T) {
	t.Parallel()
	const body = `<x-counter step="2"></x-counter>`
	next := httptest.NewServer(newSite(body))
	defer next.Close()
	page := browser.Open(t, newSite(body), "/")
	page.Type("x-counter input", "typed")
	page.Cut()
	page.Reroute(next.URL)
	page.Eval(`$("x-counter").step = 9`, nil)
	page.Resume()
	page.ExpectText("button", "+9")
	page.ExpectText("b", "typed")
	page.ExpectValue("x-counter input", "typed")
}

func TestAnotherOriginNeedsToBeListed(t *testing.T) {
	t.Parallel()
	var script atomic.Pointer[string]
	page := browser.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if src := script.Load(); src != nil {
			static(`<script src="`+*src+`/elements.js"></script><x-counter></x-counter>`)(w, r)
		} else {
			static("")(w, r)
		}
	}), "/")
	page.AllowErrors("403", "CORS", "ERR_FAILED")
	var origin string
	page.Eval("location.origin", &origin)
	for _, origins := range [][]string{nil, {origin}} {
		s := newSite("", origins...)
		server := httptest.NewServer(s)
		defer server.Close()
		script.Store(&server.URL)
		page.Eval("location.reload()", nil)
		if origins == nil {
			page.Wait(`document.documentElement.dataset.live === "disconnected"`)
			if stats := s.live.Stats(); stats.Refusals == 0 || s.mounted.Load() != 0 {
				t.Errorf("an origin that is not listed got %+v", stats)
			}
		}
	}
	page.Click("button")
	page.ExpectText("output", "1")
}

// Each host keeps a step, which the element's event raises, and can take the element away.
var hosts = map[string]string{
	"React": `
		import { createElement as h, useState } from "react";
		import { createRoot } from "react-dom/client";
		function App() {
			const [step, setStep] = useState(2);
			return [
				step ? h("x-counter", { key: 1, step, tagList: ["a"], oncounted: (e) => setStep(e.detail + 1) }, h("s", null, "step " + step)) : null,
				h("a", { key: 2, onClick: () => setStep(0) }, "remove"),
			];
		}
		createRoot(document.querySelector("main")).render(h(App));`,
	"Vue": `
		import { createApp, h, ref } from "vue";
		const step = ref(2);
		createApp(() => [
			step.value ? h("x-counter", { step: step.value, ".tagList": ["a"], onCounted: (e) => step.value = e.detail + 1 }, h("s", "step " + step.value)) : null,
			h("a", { onClick: () => step.value = 0 }, "remove"),
		]).mount("main");`,
	"Lit": strings.ReplaceAll(`
		import { LitElement, html } from "lit";
		customElements.define("lit-host", class extends LitElement {
			static properties = { step: {} };
			constructor() { super(); this.step = 2; }
			render() {
				return html'${this.step ? html'<x-counter step=${this.step} .tagList=${["a"]} @counted=${(e) => this.step = e.detail + 1}><s>step ${this.step}</s></x-counter>' : ""}
					<a @click=${() => this.step = 0}>remove</a>';
			}
		});
		document.querySelector("main").innerHTML = "<lit-host></lit-host>";`, "'", "`"),
}

func TestAPublishedElementWorksInsideOtherFrameworks(t *testing.T) {
	t.Parallel()
	for name, source := range hosts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			built := api.Build(api.BuildOptions{
				Stdin: &api.StdinOptions{Contents: source, ResolveDir: "../fixtures"}, Bundle: true,
				Define: map[string]string{"process.env.NODE_ENV": `"production"`},
			})
			if len(built.Errors) > 0 {
				t.Fatalf("make test installs the fixtures: %v", built.Errors[0].Text)
			}
			// React chooses between an attribute and a property by what the element has when it renders.
			s := newSite(`<main></main><script type="module">await customElements.whenDefined("x-counter"); import("/host.js")</script>`)
			s.HandleFunc("/host.js", func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Content-Type", "text/javascript")
				w.Write(built.OutputFiles[0].Contents)
			})
			page := browser.Open(t, s, "/")
			for _, step := range []int{2, 3, 6} {
				page.ExpectText("button", fmt.Sprintf("+%d", step))
				page.ExpectText("s", fmt.Sprintf("step %d", step))
				page.Click("button")
			}
			page.ExpectText("output", "11")
			page.ExpectText("i", "server's 1")
			page.Click("a")
			page.ExpectCount("x-counter", 0)
			s.expectMounted(t, page, 0)
		})
	}
}

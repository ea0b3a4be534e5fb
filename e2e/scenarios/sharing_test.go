package scenarios

import (
	"context"
	"net/url"
	"os"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

func TestWhatTheUserOpenedStaysOpen(t *testing.T) {
	play(t, func(s *stage) {
		closed := func(ctx context.Context, _ struct{}) error { return s.note(ctx, "closed") }
		s.show(func(ctx context.Context) templ.Component {
			n := s.ticks.Get(ctx)
			return html(`<details class="n%v"><summary>More</summary>%v</details><button id="open" %v>Open</button>
				<dialog class="n%v" %v><b>%v</b><button id="close" %v>Close</button></dialog>`,
				n, n, on.Click(ctx, func(ctx context.Context) error { return dom.ShowModal(ctx, "dialog") }),
				n, on.Event(ctx, "close", closed), n, on.Click(ctx, func(ctx context.Context) error { return dom.CloseDialog(ctx, "dialog") }))
		})
		s.Click("summary")
		s.Click("#open")
		s.ExpectCount("dialog:modal", 1)
		s.tick()
		s.ExpectText("dialog:modal b", "1")
		s.ExpectText("details[open]", "More1")
		s.Press("", "Escape")
		s.expectHeard("closed")
		s.Click("#open")
		s.Click("#close")
		s.expectHeard("closed")
		s.ExpectCount("dialog[open]", 0)
	})
}

func TestAWidgetsChangesStandBesideTheServers(t *testing.T) {
	play(t, func(s *stage) {
		s.show(func(ctx context.Context) templ.Component {
			n := s.ticks.Get(ctx)
			return html(`<div id="w" class="base hidden n%v"><b>%v</b>%v<u>end</u></div>`, n, n, when(n == 1, `<i>new</i>`))
		})
		s.run(`const w = $("#w"); w.classList.replace("hidden", "ready"); w.dataset.widget = "on";
			w.prepend("["); w.lastChild.before(document.createElement("hr")); w.append("]")`)
		s.tick()
		s.expect(`$("#w").outerHTML`, `<div id="w" class="base ready n1" data-widget="on">[<b>1</b><i>new</i><hr><u>end</u>]</div>`)
		s.tick()
		s.expect(`$("#w").outerHTML`, `<div id="w" class="base ready n2" data-widget="on">[<b>2</b><hr><u>end</u>]</div>`)
	})
}

// translate does to the page what Chrome's translator does.
const translate = `
	const walker = document.createTreeWalker($("x-scene"), NodeFilter.SHOW_TEXT), texts = [];
	while (walker.nextNode()) if (!walker.currentNode.parentNode.closest("font")) texts.push(walker.currentNode);
	for (const text of texts) {
		const outer = document.createElement("font");
		outer.appendChild(document.createElement("font")).textContent = text.data.toUpperCase();
		text.replaceWith(outer);
	}`

func TestATranslatedPageShowsEachUpdateOnce(t *testing.T) {
	play(t, func(s *stage) {
		markup := store.New(`<p>one<b>b</b></p>`)
		s.show(func(ctx context.Context) templ.Component {
			return html(`<main>%v</main><input><button %v>go</button>`, templ.Raw(markup.Get(ctx)), on.Click(ctx, s.noting("alive")))
		})
		s.Type("input", "typed")
		for _, step := range [][2]string{
			{`<p>two<b>b</b></p>`, "twob"},                     // a text changes
			{`<p>two<i>i</i><b>b</b></p>`, "twoib"},            // something goes after it
			{`<p><i>i</i><b>b</b></p>`, "ib"},                  // it goes
			{`<p><i>i</i>new<b>b</b></p>`, "inewb"},            // a patch brings one
			{`<p><i>i</i><b>b</b></p>`, "ib"},                  // and that goes too
			{`<p><i>i</i>x<b>b</b></p><p>gone</p>`, "ixbgone"}, // an element comes
		} {
			s.run(translate)
			markup.Set(s.t.Context(), step[0])
			s.Wait(`$("main").textContent.toLowerCase() === "` + step[1] + `"`)
		}
		// An element that goes takes its translation along, and the rest stays translated.
		s.run(translate)
		push(s, markup, `<p><i>i</i>x<b>b</b></p>`)
		s.Click("button")
		s.expectHeard("alive")
		s.ExpectText("main", "IXB")
		s.ExpectValue("input", "typed")
	})
}

var shadowed = scene.Define("x-shadowed", component.Shadow())

func TestShoelaceControlsActLikeNativeOnes(t *testing.T) {
	const folder = "../fixtures/node_modules/@shoelace-style/shoelace/cdn"
	if _, err := os.Stat(folder); err != nil {
		t.Fatalf("run npm ci in e2e/fixtures: %v", err)
	}
	play(t, func(s *stage) {
		s.routes.Handle("/bundle.js", bundle(s.t, folder, "input/input.js", "switch/switch.js", "select/select.js", "option/option.js", "button/button.js"))
		s.head = `<script type="module" src="/bundle.js"></script>`
		form := func(id string) scene.Setup {
			return func(context.Context) scene.View {
				var fancy, native store.Value[string]
				var lit store.Value[bool]
				var tags store.Value[[]string]
				save := func(ctx context.Context, fields url.Values) error {
					err := s.note(ctx, fields.Encode(), fancy.Peek(), native.Peek(), lit.Peek(), tags.Peek())
					fancy.Set(ctx, "")
					native.Set(ctx, "")
					lit.Set(ctx, false)
					tags.Set(ctx, []string{"a"})
					return err
				}
				return func(ctx context.Context) templ.Component {
					return html(`<form id="%v" %v><sl-input name="fancy" form="%v" %v></sl-input><input name="native" %v>
						<sl-switch name="lit" %v>Lit</sl-switch><sl-select name="tags" multiple %v><sl-option value="a">A</sl-option>
						<sl-option value="b">B</sl-option></sl-select><sl-button type="submit">Save</sl-button></form>`,
						id, on.Submit(ctx, save), id, on.Bind(ctx, &fancy), on.Bind(ctx, &native),
						on.Bind(ctx, &lit, on.Events("sl-change")), on.Bind(ctx, &tags, on.Events("sl-change")))
				}
			}
		}
		s.route("/{$}", "Shoelace", html(`%v%v`, scene.Component(form("light")), shadowed(form("shadow"))))
		s.open("/")
		for _, id := range []string{"#light ", "#shadow "} {
			s.Type(id+"sl-input input", "fancy")
			s.Type(id+"> [name=native]", "native")
			s.Click(id + "sl-switch label")
			s.Click(id + "sl-select")
			s.Wait(`$("` + id + `sl-select").open`)
			s.Press("", "End")
			s.Press("", "Enter")
			s.Press("", "Escape")
			s.DoubleClick(id + "sl-button")
			s.expectHeard("fancy=fancy&lit=on&native=native&tags=b fancy native true [b]")
			s.expect(`$$("`+id+`> [name]").map((control) => control.localName === "sl-switch" ? control.checked : control.value)`, ",,false,a")
			s.ExpectValue(id+"sl-input input", "")
		}
	})
}

// stars is a form-associated custom element that tells of changes by an event of its own.
const stars = `customElements.define("x-stars", class extends HTMLElement {
	static formAssociated = true;
	static observedAttributes = ["value"];
	#internals = this.attachInternals();
	#value = "";
	constructor() {
		super();
		const field = this.attachShadow({ mode: "open" }).appendChild(document.createElement("input"));
		field.oninput = () => {
			this.value = field.value;
			this.dispatchEvent(new CustomEvent("rated", { detail: field.value }));
		};
	}
	attributeChangedCallback(_, __, value) { this.value = value }
	get value() { return this.#value }
	set value(value) { this.#internals.setFormValue(this.#value = this.shadowRoot.firstChild.value = value) }
})`

func TestAFormAssociatedElementBindsAndSubmits(t *testing.T) {
	play(t, func(s *stage) {
		s.head = "<script>" + stars + "</script>"
		bound, given := store.New(1), store.New("1")
		s.show(func(ctx context.Context) templ.Component {
			return html(`<form %v><x-stars name="bound" %v></x-stars><x-stars name="given" value="%v" %v></x-stars><button>Save</button></form>`,
				on.Submit(ctx, noted[url.Values](s)), on.Bind(ctx, bound), given.Get(ctx), on.Event(ctx, "rated", noted[string](s)))
		})
		s.Type("[name=bound] input", "23")
		s.Type("[name=given] input", "4")
		s.expectHeard("14")
		expectState(s, bound, "123")
		bound.Set(s.t.Context(), 5)
		push(s, given, "6")
		s.Click("button")
		s.expectHeard("map[bound:[5] given:[6]]")
	})
}

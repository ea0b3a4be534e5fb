package components

import (
	"context"
	"testing"

	"github.com/a-h/templ"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/store"
)

func TestCommandsActWithinTheirComponent(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"light", "shadow"} {
		t.Run(name, func(t *testing.T) {
			page := show(t, templ.Join(templ.Raw(`<form><input class="decoy"></form>`), kinds[name](showing(commandsView()))))
			page.AllowErrors("no match for .decoy")
			page.Click("#miss")
			page.Settle()
			expectLogged(t, page, "no match for .decoy")
			page.Click("#focus")
			page.ExpectFocus(".own")
			page.Click("#reveal")
			page.ExpectFocus("textarea")

			page.Fill(".decoy", "typed")
			page.Fill(".own", "typed")
			page.Click("#reset")
			page.ExpectValue(".own", "rendered")
			page.ExpectValue(".decoy", "typed")

			page.Click("#open")
			page.ExpectCount("dialog:modal", 1)
			page.Click("#close")
			page.ExpectCount("dialog[open]", 0)

			const inView = `$(".far").getBoundingClientRect().top < innerHeight`
			expect(t, page, inView, "false")
			page.Click("#scroll")
			expect(t, page, inView, "true")
		})
	}
}

func TestAnEmittedEventBubblesOutOfShadowRoots(t *testing.T) {
	t.Parallel()
	page := show(t, emitPage(store.New("")))
	page.Eval(`addEventListener("picked", (event) => window.from = event.composedPath()[0])`, nil)
	page.Click("#pick")
	page.ExpectText("output", `</script>"é`)
	expect(t, page, `from === $("#pick").getRootNode().host`, "true")
}

func TestTogglesNeedNoServerAndOutlastPatches(t *testing.T) {
	t.Parallel()
	n := store.New(0)
	page := show(t, shadow(showing(togglesView(n))))
	const rows = `$$("section").map((row) => [row.className, row.firstChild.ariaExpanded, row.lastChild.hidden].join())`
	page.Wait(`performance.getEntriesByType("resource").some((r) => r.name.includes("parts.js"))`)
	page.Cut()
	page.Click("#b button")
	expect(t, page, rows, `["row,false,true","row md:open,true,false"]`)
	page.Resume()
	n.Set(t.Context(), 1)
	expect(t, page, rows, `["row odd,false,true","row md:open odd,true,false"]`)
	page.Press("#b button", "Enter")
	expect(t, page, rows, `["row odd,false,true","row odd,false,true"]`)
}

func TestStylesFollowStateUnderAStrictPolicy(t *testing.T) {
	t.Parallel()
	style, hue := store.New(map[string]string{"--gap": "7px", "margin-left": "var(--gap)", "width": "20px"}), store.New("red")
	page := show(t, shadow(func(ctx context.Context) templ.Component {
		component.Host(ctx, func(ctx context.Context) templ.Attributer {
			return dom.Style(ctx, map[string]string{"color": hue.Get(ctx)})
		})
		return styleView(style)
	}))
	const computed = `["marginLeft", "width", "color", "position"].map((name) => getComputedStyle($("p"))[name])`
	expect(t, page, computed, `["7px","20px","rgb(255, 0, 0)","static"]`)
	page.Eval(`$("p").style.top = "1px"`, nil)
	hue.Set(t.Context(), "blue")
	style.Set(t.Context(), map[string]string{"width": "30px", "color": "lime; position: fixed"})
	expect(t, page, computed, `["0px","30px","rgb(0, 0, 255)","static"]`)
	style.Set(t.Context(), map[string]string{"width": "wide"})
	expect(t, page, `$("p").style.cssText`, `"top: 1px;"`)
	style.Set(t.Context(), map[string]string{"width": "40px"})
	expect(t, page, `$("p").style.width`, `"40px"`)
	style.Set(t.Context(), nil)
	expect(t, page, `$("p").style.cssText`, `"top: 1px;"`)
}

func TestPropertiesWaitForTheirElementAndStayCurrent(t *testing.T) {
	t.Parallel()
	properties, late := store.New(map[string]any{"rows": []int{1}, "mode": "early"}), store.New(false)
	page := show(t, propertiesView(properties, late))
	properties.Set(t.Context(), map[string]any{"rows": []int{1, 2}, "mode": `"<a>`})
	page.Wait(`$("#served").dataset.properties.includes("[1,2]")`)
	page.Eval(`window.sets = [];
		customElements.define("x-widget", class extends HTMLElement {
			set rows(value) { sets.push(this.id + " rows " + JSON.stringify(value)) }
			set mode(value) { sets.push(this.id + " mode " + value) }
		})`, nil)
	expect(t, page, "sets", `["served mode \"<a>","served rows [1,2]"]`)

	page.Eval("sets.length = 0", nil)
	properties.Set(t.Context(), map[string]any{"rows": []int{1, 2}})
	expect(t, page, "sets", `["served mode undefined"]`)
	late.Set(t.Context(), true)
	expect(t, page, "sets", `["served mode undefined","late rows [1,2]"]`)
}

func TestAnOpaqueRegionsChildrenAreLeftAlone(t *testing.T) {
	t.Parallel()
	n := store.New(0)
	page := show(t, opaqueView(n))
	page.Eval(`$("[data-opaque]").append(" and a widget")`, nil)
	n.Set(t.Context(), 1)
	page.ExpectAttribute("[data-opaque]", "title", "1")
	page.ExpectText("[data-opaque]", "placeholder 0 and a widget")
}

func TestWindowSizeAndVisibilityAreObservable(t *testing.T) {
	t.Parallel()
	page := newApp(t, hostless(func(ctx context.Context) templ.Component {
		return windowView(dom.WindowSize(ctx), dom.PageVisible(ctx))
	}), selfPolicy).open()
	page.ExpectText("output", `{"Width":1024,"Height":768} true`)
	if err := chromedp.Do(page.Context(), chromedp.EmulateViewport(500, 400)); err != nil {
		t.Fatal(err)
	}
	page.ExpectText("output", `{"Width":500,"Height":400} true`)
	// A headless browser has no tab in the background.
	page.Eval(`Object.defineProperty(document, "hidden", {value: true});
		document.dispatchEvent(new Event("visibilitychange", {bubbles: true}))`, nil)
	page.ExpectText("output", `{"Width":500,"Height":400} false`)
}

package main

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// What sticks out of the window, and words of ordinary length that are broken across lines.
const layoutFaults = `(() => {
	const faults = $$("html, main, .pane, dialog[open]").filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.localName + " scrolls sideways");
	const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
	for (let text; (text = texts.nextNode()); ) {
		for (const {0: word, index} of text.parentElement.closest(".unseen, search span") ? [] : text.data.matchAll(/\b\w{2,12}\b/g)) {
			range.setStart(text, index);
			range.setEnd(text, index + word.length);
			if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) faults.push(word + " is broken");
		}
	}
	return faults;
})()`

// An error in the console fails a browser's test, so this also shows that nothing breaks the content policy.
func TestEveryPageFitsItsScreenAndIsCleanUnderAxe(t *testing.T) {
	t.Parallel()
	axe, err := os.ReadFile("../../e2e/fixtures/node_modules/axe-core/axe.min.js")
	if err != nil {
		t.Fatalf("%v: run npm ci in e2e/fixtures", err)
	}
	for scheme, width := range map[string]int{"light": 1280, "dark": 340} {
		t.Run(fmt.Sprint(scheme, " at ", width), func(t *testing.T) {
			t.Parallel()
			page := browser.Open(t, newDesk(t).routes(), "/", browser.BeforeLoad(string(axe)), browser.Viewport(width, 720))
			page.SetColorScheme(scheme)
			audit := func(selector string) {
				t.Helper()
				page.Wait(fmt.Sprintf("$(%q)", selector))
				page.Settle()
				var found struct{ Faults, Passes []string }
				page.Eval(`document.getAnimations().forEach((animation) => animation.finish());
					axe.run({preload: false}).then(({violations, passes}) => ({
						faults: violations.flatMap((rule) => rule.nodes.map((node) => rule.id + " at " + node.target + ": " + node.failureSummary)).concat(`+layoutFaults+`),
						passes: passes.map((rule) => rule.id),
					}))`, &found)
				if len(found.Faults) > 0 || !slices.Contains(found.Passes, "color-contrast") {
					t.Errorf("with %s: found %q, and passed %v", selector, found.Faults, found.Passes)
				}
			}
			audit("[name=password]")
			signIn(page, "Field engineer")
			audit("tbody tr")
			page.Click("[href='/tickets/500']")
			page.Upload("[type=file]", "schema.sql")
			page.Click("text=Suggest a reply")
			page.Click("#stop")
			audit("#stop[disabled]")
			page.Click("text=Send")
			page.ExpectCount("article a", 1)
			page.Click("text=Edit")
			page.Fill("[name=subject]", "")
			page.Click("[role=combobox]")
			audit("[aria-invalid=true]")
			page.Fill("[name=subject]", "Averylongunbrokenwordthatsomeonehaspastedfromalogfileintothesubjectofthisticket")
			page.Submit("dialog form")
			audit("app-toast")
			page.Click("nav [href='/queue']")
			audit("ol li")
			page.Click("text=Dashboard")
			audit("figure")
			page.AllowErrors("404")
			page.Visit("/nowhere")
			audit(".alone")
		})
	}
}

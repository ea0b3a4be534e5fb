package components

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// loadingApp has a button whose click sets off a load, on a page that keeps changing. Each reload waits for answer.
func loadingApp(t *testing.T, element component.Element[setup], answer <-chan struct{}) *app {
	return newApp(t, element(func(ctx context.Context) templ.Component {
		var clicks, ticks store.Value[int]
		component.Every(ctx, 20*time.Millisecond, adding(&ticks))
		loaded, _ := component.Load(ctx, func(ctx context.Context) (int, error) {
			n := clicks.Get(ctx)
			if n > 0 {
				select {
				case <-answer:
				case <-ctx.Done():
				}
			}
			return n, nil
		})
		return loadedView(&clicks, loaded, &ticks)
	}), selfPolicy)
}

// watchLooks notes in looks, at each change of the button's data-pending: whether it and its form have it, and the answer shown.
const watchLooks = `
	const scope = document.querySelector("x-shadow")?.shadowRoot ?? document;
	window.looks = [];
	window.button = scope.querySelector("button");
	new MutationObserver((changes) => {
		const pending = [button, button.form].map((element) => element.hasAttribute("data-pending"));
		for (const _ of changes) looks.push([...pending, scope.querySelector("output").textContent].join(" "));
	}).observe(button, { attributeFilter: ["data-pending"] });`

func TestAClickIsAcknowledgedAtOnceAndLooksPendingUntilItsAnswerShows(t *testing.T) {
	for name, element := range map[string]component.Element[setup]{"light": light, "shadow": shadow} {
		t.Run(name, func(t *testing.T) {
			answer := make(chan struct{})
			a := loadingApp(t, element, answer)
			page := a.open(browser.Latency(100 * time.Millisecond))
			eventually(t, "the module, before any click", func() bool { return a.wasAskedFor("parts.js") })
			page.Eval(watchLooks, nil)
			page.Click("button")
			expect(t, page, `[button.textContent, looks]`, `["1",["true true 0"]]`)
			answer <- struct{}{}
			expect(t, page, `looks`, `["true true 0","false false 1"]`)
			page.Settle()
		})
	}
}

func TestAPendingLookEndsThoughItsAnswerNeverComes(t *testing.T) {
	for name, then := range map[string]func(*testing.T, *browser.Page){
		"the load hangs":       func(*testing.T, *browser.Page) {},
		"the link stays cut":   func(_ *testing.T, page *browser.Page) { page.Cut() },
		"a cut and a resume":   func(_ *testing.T, page *browser.Page) { page.Cut(); page.Resume() },
		"it is mounted afresh": func(t *testing.T, page *browser.Page) { deploy(t, page, loadingApp(t, light, nil)) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			page := loadingApp(t, light, nil).open()
			page.Eval(watchLooks, nil)
			page.Click("button")
			expect(t, page, `button.textContent`, `"1"`)
			then(t, page)
			expect(t, page, `[looks, document.documentElement.hasAttribute("data-busy")]`, `[["true true 0","false false 0"],false]`)
		})
	}
}

func TestAPageWithNoLoadFetchesNothingForIt(t *testing.T) {
	var clicks store.Value[int]
	a := newApp(t, root(showing(loadedView(&clicks, &clicks, &clicks))), selfPolicy)
	page := a.open()
	page.Click("button")
	if page.ExpectText("output", "1"); a.wasAskedFor("parts.js") {
		t.Error("it has fetched the module")
	}
}

func (a *app) wasAskedFor(file string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.ContainsFunc(a.requests, func(target string) bool { return strings.HasSuffix(target, file) })
}

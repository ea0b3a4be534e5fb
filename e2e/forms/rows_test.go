package forms

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func openParty(t *testing.T, latency time.Duration) *browser.Page {
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, f livewire.Failure) { t.Error(f.Err) }})
	t.Cleanup(func() { live.Shutdown(context.Background()) })
	ticks, ctx := store.New(0), t.Context()
	go func() {
		for tick := time.Tick(40 * time.Millisecond); ctx.Err() == nil; <-tick {
			ticks.Update(ctx, func(n int) int { return n + 1 })
		}
	}()
	return browser.Open(t, live.Mount(templ.Handler(page(partyForm(ticks)))), "/", browser.Latency(latency))
}

func ofGuest(number int, field string) string {
	return fmt.Sprintf("[name='guests[#%d].%s']", number, field)
}

func TestARowKeepsItsTextErrorAndFocusWhileEarlierOnesAreRemoved(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		page := openParty(t, latency)
		page.Fill(ofGuest(3, "age"), "4x")
		page.Click(ofGuest(2, "meal") + "[value=rice]")
		page.ExpectTexts("[data-error]", "", "", "", "Enter a number.")

		page.Cut() // so that all of this is made before any of it is answered
		page.Click("li:nth-child(1) button")
		page.Click("li:nth-child(1) button")
		page.Click("li:nth-child(2) button")
		page.Type(ofGuest(2, "name"), "ar")
		page.Eval(`window.typedIn = document.activeElement; 0`, nil)
		page.Resume()
		page.ExpectCount("li", 2)
		page.Wait(`document.activeElement === typedIn && typedIn.closest("li").matches(":first-child")`)
		page.Type(":focus", "la")

		page.ExpectValue("li:nth-child(2) .age", "4x")
		page.ExpectTexts("[data-error]", "", "Enter a number.")
		page.ExpectChecked("li:nth-child(1) [value=rice]", true)
		page.Fill("li:nth-child(2) .age", "40")
		page.Click("#add")
		page.Fill("li:nth-child(3) .name", "e")
		page.Click("#save")
		page.ExpectText("output", "[{carla rice 3} {d rice 40} {e rice 0}]")
	})
}

func TestTypingGoesOnAcrossARemovalOverASlowLink(t *testing.T) {
	t.Parallel()
	page := openParty(t, 400*time.Millisecond)
	page.Click("li:nth-child(2) button")
	page.Click(ofGuest(2, "name"))
	typed := "c"
	for after := 0; after < 5; typed += "x" {
		if page.Type(":focus", "x"); page.Count("li") == 3 {
			after++
		}
	}
	page.Press(":focus", "Enter")
	page.ExpectText("output", "[{a fish 1} {"+typed+" fish 3} {d rice 4}]")
}

package main

import (
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func TestLinesAreAddedRemovedAndSavedAndTheNoteIsShared(t *testing.T) {
	const item = "li:last-child [aria-label=Item]"
	body := func(page livetest.Page) {
		page.Click("text=Add a line")
		page.ExpectCount("li", 2)
		page.Click(".save")
		page.ExpectTexts("li [data-error]", "", "", "Say what was done.", "")
		page.Click("li:first-child button")
		page.ExpectTexts("li [data-error]", "Say what was done.", "")
		page.Fill(item, "Printing")
		page.Click(".save")
		page.ExpectCount("time", 1)
		page.ExpectText("output", "1 h")

		other := page.NewUser("/")
		other.ExpectValue(item, "Printing")
		other.Fill("textarea", "Due in May")
		page.ExpectValue("textarea", "Due in May")
	}
	t.Run("no browser", func(t *testing.T) {
		page := livetest.Open(t, routes(livewire.New(livewire.Config{}), new(store.DB)), "/", livetest.TimeZone("Asia/Tokyo"))
		if body(page); !strings.HasSuffix(page.Text("time"), " JST") {
			t.Errorf("it shows %q", page.Text("time"))
		}
	})
	t.Run("browser", func(t *testing.T) {
		page := browser.Open(t, routes(livewire.New(livewire.Config{}), new(store.DB)), "/", browser.Viewport(320, 640))
		body(page)

		// On a phone an item has room, and nothing in the footer is squeezed.
		page.Wait(`$("[aria-label=Item]").offsetWidth > 200`)
		page.Wait(`$$("footer > *").every((part) => part.offsetHeight < 50 && part.scrollWidth <= part.clientWidth)`)
		page.SetColorScheme("dark")
		page.Wait(`parseInt(getComputedStyle($("input"), "::placeholder").color.slice(4)) > 150`) // a hint is light on a dark field
	})
}

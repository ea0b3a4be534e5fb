package main

import (
	"testing"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestEachReaderScrollsAloneUnderOneSummary(t *testing.T) {
	const last = "tbody tr:last-of-type td:first-child"
	body := func(t *testing.T, j *journal, page livetest.Page) {
		other := page.NewUser("/")
		page.ExpectText(last, "1000000")
		livetest.Scroll(page, "table", 16)
		page.ExpectCount("text=order 1 was not saved", 1)
		j.grow(t.Context())
		other.ExpectText(last, "1000001")
		page.ExpectText("log-summary b", "1000001")
		page.ExpectCount("text=1000001", 1) // in the summary alone

		page.Fill("[name=line]", "500000")
		page.Submit("form")
		page.ExpectCount("text=500000", 1)
		page.Click("text=Follow the end")
		page.ExpectText(last, "1000001")
	}
	t.Run("no browser", func(t *testing.T) {
		j := newJournal(1_000_000)
		body(t, j, livetest.Open(t, routes(livewire.New(livewire.Config{}), j), "/"))
	})
	t.Run("browser", func(t *testing.T) {
		j := newJournal(1_000_000)
		page := browser.Open(t, routes(livewire.New(livewire.Config{}), j), "/")
		body(t, j, page)
		j.length.Set(t.Context(), 2_000_000)
		page.ExpectText(last, "2000000")

		// On a phone the summary takes one line, and the field shows a whole number.
		page = page.OpenTab("/", browser.Viewport(320, 640))
		page.Fill("[name=line]", "2000000")
		page.Wait(`$("log-summary").offsetHeight < 30`)
		page.Wait(`$("input").scrollWidth <= $("input").clientWidth`)
		page.SetColorScheme("dark")
		page.Wait(`parseInt(getComputedStyle($("input"), "::placeholder").color.slice(4)) > 150`) // a hint is light on a dark field
	})
}

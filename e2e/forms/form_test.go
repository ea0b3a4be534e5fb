package forms

import (
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const (
	email  = "[name=email]"
	weight = "[name=weight]"
	count  = "[name=count]"
	note   = "[name=note]"
	city   = "[name='address.city']"
	notice = "[data-live-notice=error]"
)

func TestErrorsShowOnceTouchedOrSubmittedAndTheFirstTakesTheFocus(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		s := newSite(t, nil)
		page := browser.Open(t, s, "/", browser.Latency(latency))
		page.Fill(email, "desk")
		page.ExpectText("[data-error=email]", "")
		page.Fill(weight, "1,500")
		page.ExpectText("#form1-email-error", "Enter an address.")
		page.ExpectAttribute(email, "aria-invalid", "true")
		page.ExpectAttribute(email, "aria-describedby", "form1-email-error hint")
		page.ExpectText("[data-error=weight]", "")

		page.Type(email, "@example.com")
		page.Type(count, "1e")
		page.Type("[name=secret]", "hush")
		page.Fill(city, "")
		page.Press(city, "Enter")
		page.ExpectTexts("[data-error]", "", "1,500 could have thousands or decimals. Type 1500 or 1.5.", "Enter a number.", "Enter a city.", "")
		page.ExpectFocus(weight)
		page.ExpectValue(weight, "1,500")
		page.ExpectText("output", "")
		page.ExpectValue("[name=secret]", "hush")
		page.ExpectAttribute("[name=secret]", "value", "")

		page.Click("[type=reset]")
		page.ExpectCount("[aria-invalid], [data-dirty]", 0)
		page.ExpectValue(weight, "2")
		page.ExpectValue("[name=secret]", "")
		page.Wait(`!$("[name=count]").validity.badInput`)

		page.Fill(email, "taken@example.com")
		page.Click("#save")
		page.ExpectText("[data-error=email]", "That address is taken.")
		page.ExpectFocus(email)
		page.Fill(email, "broken@example.com")
		page.ExpectText("[data-error=email]", "")
		page.Click("#save")
		page.ExpectText(notice, "Something went wrong.")
		page.ExpectCount("[data-dirty]", 1)
		s.expectFailure(t, "the database is away")
	})
}

func TestAnErrorWithNoPlaceInTheViewGoesToTheNotice(t *testing.T) {
	t.Parallel()
	page := browser.Open(t, newSite(t, nil), "/")
	page.Fill(email, "closed@example.com")
	page.Click("#save")
	page.ExpectText(notice, "Orders are closed. size: Sold out.")
}

func TestEveryKindOfControlIsSavedAndKeepsItsText(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		page := browser.Open(t, newSite(t, nil), "/", browser.Latency(latency))
		page.Fill(weight, "")
		page.Type(weight, " 1,50 ")
		page.Fill("[name=due]", "2027-03-04")
		page.Click("[name=gift]")
		page.Click("[value=l]")
		page.Click("[value=card]")
		page.Click("[value=bow]")
		page.Select("select", "de")
		page.Fill(note, "a\nb")
		page.Eval(`$("[name='address.city']").value = "Metz"`, nil) // as autofill may, with no event
		page.Click("#draft")
		page.Type(note, "c")
		page.ExpectText("output", `desk@example.com 1.5 2027-03-04 true l [card bow] de "a\nb" Metz [{first} {second}] draft`)
		page.ExpectValue(weight, " 1,50 ")
		page.ExpectValue(note, "a\nbc")
		page.ExpectCount("[data-dirty]", 1)

		page.Click("[name=gift]")
		page.Click("[value=card]")
		page.Click("[value=s]")
		page.Select("select", "fr")
		page.Click("[type=reset]")
		page.ExpectValue(note, "a\nb")
		page.ExpectValue("select", "de")
		page.ExpectCount("input:checked", 4)
		page.ExpectChecked("[value=l]", true)

		// Before the page knows that the rows have moved, this still names the first.
		page.Eval(`$("#shift").click(); $(".item").value = "stray"; $(".item").dispatchEvent(new Event("input")); $("#save").click()`, nil)
		page.ExpectText("output", `desk@example.com 1.5 2027-03-04 true l [card bow] de "a\nb" Metz [{second}] save`)
		page.ExpectValue(".item", "second")
	})
}

func TestTypedTextReachesTheFormAfterADeploy(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		next := httptest.NewServer(newSite(t, nil))
		t.Cleanup(next.Close)
		page := browser.Open(t, newSite(t, nil), "/", browser.Latency(latency))
		page.Fill(weight, "3,")
		page.Click("[value=bow]")
		page.Fill(count, "4")
		page.Fill("[name=secret]", "hush")
		page.Settle()
		page.Cut()
		page.Type(note, "offline")
		page.Fill(email, "late@example.com")
		page.Reroute(next.URL)
		page.Resume()
		page.ExpectCount("[data-dirty]", 1)
		page.ExpectAttribute(weight, "value", "3,")
		page.ExpectValue(note, "offline")
		page.ExpectValue("[name=secret]", "hush")
		page.ExpectCount(notice, 0)
		page.Click("#save")
		page.ExpectText("output", `late@example.com 3 0001-01-01 false s [bow] fr "offline" Lyon [{first} {second}] save`)
	})
}

// dialogs answers a page's questions, and remembers them.
type dialogs struct {
	sync.Mutex
	accept bool
	asked  []string
}

func (d *dialogs) answer(message string) bool {
	d.Lock()
	defer d.Unlock()
	d.asked = append(d.asked, message)
	return d.accept
}

func (d *dialogs) expect(t *testing.T, thenAccept bool, want ...string) {
	t.Helper()
	d.Lock()
	defer d.Unlock()
	if !slices.Equal(d.asked, want) {
		t.Errorf("the user was asked %q, want %q", d.asked, want)
	}
	d.accept, d.asked = thenAccept, nil
}

func TestLeavingAsksOnlyWhileSomethingIsUnsaved(t *testing.T) {
	nearAndFar(t, func(t *testing.T, latency time.Duration) {
		page := browser.Open(t, newSite(t, nil), "/", browser.Latency(latency))
		var d dialogs
		page.OnDialog(d.answer)
		// The server has not heard of this edit yet.
		page.Type(note, "x")
		page.Eval(`addEventListener("wirelet:leave", () => { window.asked = true }, true)`, nil)
		page.Click("a")
		page.Wait("window.asked")
		page.Settle()
		d.expect(t, false, "Leave?")
		page.Eval(`location.assign("/other")`, nil)
		page.ExpectValue(note, "x")
		d.expect(t, false, "")

		page.Fill(email, "away@example.com")
		page.Click("#save")
		page.ExpectText("h1", "Other")
		d.expect(t, true)

		page.Visit("/")
		page.Type(note, "y")
		page.Settle()
		page.Click("a")
		page.ExpectText("h1", "Other")
		d.expect(t, false, "Leave?")
		page.Reload()
		d.expect(t, false)
	})
}

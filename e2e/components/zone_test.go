package components

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// noon shows noon UTC in the user's zone: as it is now, and as it was in the first HTML.
func noon(ctx context.Context) templ.Component {
	zone := dom.TimeZone(ctx)
	show := func(ctx context.Context) string {
		return time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC).In(zone.Get(ctx)).Format("15:04")
	}
	first := show(store.Untracked(ctx))
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		_, err := fmt.Fprintf(w, "<time>%s</time><b>%s</b>", show(ctx), first)
		return err
	})
}

func travel(t *testing.T, page *browser.Page, zone string) {
	t.Helper()
	if _, err := chromedp.Call(page.Context(), emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: zone}); err != nil {
		t.Fatal(err)
	}
	page.Eval(`document.dispatchEvent(new Event("visibilitychange"))`, nil)
}

func TestTheTimeZoneFollowsTheBrowserAndIsInTheNextFirstHTML(t *testing.T) {
	t.Parallel()
	page := newApp(t, root(noon), selfPolicy).open(browser.Latency(100 * time.Millisecond))
	page.ExpectText("b", "12:00")
	page.Wait(`document.cookie.includes("wirelet-zone=")`)
	for zone, want := range map[string]string{"Asia/Kolkata": "17:30", "Etc/GMT+5": "07:00"} {
		travel(t, page, zone)
		page.ExpectText("time", want)
		page.Reload()
		page.ExpectText("b", want)
	}

	t.Log("a cookie that is out of date is put right")
	page.Eval(`document.cookie = "wirelet-zone=Asia/Tokyo"`, nil)
	travel(t, page, "Europe/Paris")
	page.ExpectText("time", "14:00")
	page.Eval(`document.cookie = "wirelet-zone=Asia/Tokyo"`, nil)
	page.Reload()
	page.ExpectText("b", "21:00")
	page.ExpectText("time", "14:00")
	expect(t, page, "document.cookie", `"wirelet-zone=Europe/Paris"`)
}

func TestAnAppThatNeverAsksForTheZoneSetsNoCookieAndLoadsNothing(t *testing.T) {
	t.Parallel()
	a := newApp(t, root(showing(templ.Raw("<p>Plain</p>"))), selfPolicy)
	page := a.open()
	page.Reload()
	expect(t, page, "document.cookie", `""`)
	a.mu.Lock()
	defer a.mu.Unlock()
	if slices.ContainsFunc(a.requests, func(r string) bool { return strings.Contains(r, "zone") }) {
		t.Errorf("it asked for %v", a.requests)
	}
}

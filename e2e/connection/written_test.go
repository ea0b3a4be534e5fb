package connection

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func TestTheTextOfAFailedSubmitReturnsOrStaysOnShow(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(), browser.Latency(400*time.Millisecond))
	d.Eval(`addEventListener("wirelet:error", (event) => event.preventDefault())`, nil)
	d.fail.Store(true)
	d.write("first")
	d.ExpectValue("[name=text]", "first")
	d.expectOnShow()

	const markup = `<img src=x onerror=alert(1)>`
	d.Cut()
	d.write(markup)
	d.Type("[name=text]", "newer")
	d.Resume()
	d.expectOnShow(markup)
	d.ExpectValue("[name=text]", "newer")
	d.ExpectFocus("[name=text]")

	d.Reload()
	d.expectOnShow(markup)
	d.Click("text=Dismiss")
	d.expectOnShow()
	d.Reload()
	d.expectOnShow()
}

func TestTextReturnsWhenItsSessionHasGone(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.show(d.form())
		d.crashDuring(func() { d.write("one") })
		d.write("two")
		d.write("three")
		d.config.Version = version
		d.restart()
		d.ExpectValue("[name=text]", "one")
		d.expectOnShow("two", "three")
		d.expectErrors("lost")
		d.expectRuns("text=one")
		await(d.t, "the losses are counted", func() bool { return d.live.Stats().LostEvents == 3 })
	})
}

func TestEveryKindOfFieldReturns(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(context.Context) scene.View {
			bound := store.New("")
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input name="text"><textarea name="body"></textarea><input type="checkbox" name="urgent">`+
					`<select name="desk"><option>a</option><option>b</option></select><input name="bound" %v></form><output>%v</output>`,
					on.Submit(ctx, d.post, on.Reset()), on.Bind(ctx, bound), bound.Get(ctx))
			}
		})
		d.Cut()
		d.Fill("textarea", "two\nlines")
		d.Click("[name=urgent]")
		d.Select("select", "b")
		d.Fill("[name=bound]", "known")
		d.Eval(`$("[name=text]").value = "filled in by the browser"; $("form").requestSubmit()`, nil)
		d.config.Version = version
		d.restart()
		d.Wait(`new URLSearchParams(new FormData($("form"))) == "text=filled+in+by+the+browser&body=two%0Alines&urgent=on&desk=b&bound=known"`)
		d.ExpectText("output", "known")
		d.expectOnShow()
	})
}

func TestTextNeverReturnsToAnotherRowsField(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.rows.Set(t.Context(), []string{"a", "b"})
	d.show(func(context.Context) templ.Component {
		return component.For(&d.rows, itself, func(string) templ.Component { return d.form() })
	})
	d.Cut()
	d.write("about a")
	d.rows.Set(t.Context(), []string{"b"})
	d.restart()
	d.expectOnShow("about a")
	d.ExpectValue("[name=text]", "")
}

func TestTheTextOfAFormThatAnotherUserRemovesIsShown(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.rows.Set(t.Context(), []string{"a"})
	d.show(func(context.Context) templ.Component {
		return component.For(&d.rows, itself, func(string) templ.Component { return d.form() })
	})
	d.Cut()
	d.write("about a")
	d.rows.Set(t.Context(), nil)
	d.Resume()
	d.expectOnShow("about a")
	d.expectErrors("dropped")
	d.expectRuns()
}

func TestTextThatIsTooLargeToSendReturns(t *testing.T) {
	d := newDesk(t, livewire.Config{Limits: livewire.Limits{MessageBytes: 1000}})
	d.show(d.form())
	long := strings.Repeat("x", 2000)
	d.write(long)
	d.expectErrors("too-large")
	d.ExpectValue("[name=text]", long)
}

func TestAPageThatHasEndedKeepsItsText(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(on.Resend()))
	d.Cut()
	d.write("before")
	d.signIn("banned")
	d.Resume()
	d.Wait(`$("[name=text]").value === "before"`)
	d.write("after")
	d.Wait(`$("[name=text]").value === "after" && errors.join() === "lost,lost"`)
}

func TestClicksAreReportedAfterTheReloadForANewVersion(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(ctx context.Context) templ.Component {
		return scene.HTML(`<button %v>Delete</button>`, on.Click(ctx, d.remove("a")))
	})
	d.Cut()
	for range 3 {
		d.Click("button")
	}
	d.config.Version = "2"
	d.restart()
	notice(d.Page, "did not go through")
	await(t, "the losses are counted", func() bool { return d.live.Stats().LostEvents == 3 })
	d.expectRuns()
}

// recordStorage notes what the page before has left in the storage.
const recordStorage = `window.everStored = JSON.stringify({ ...sessionStorage, ...localStorage });`

func TestSecretsAreNeverShownOrStored(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.show(func(ctx context.Context) templ.Component {
			return scene.HTML(`<form %v><input name="text"><input type="hidden" name="token" value="SECRET-hidden">`+
				`<input id="a" type="password" name="password"><input id="b" type="password" name="revealed">`+
				`<input id="c" name="card" autocomplete="billing cc-number"><input id="d" name="code" autocomplete="one-time-code">`+
				`<button>%v</button></form>`, on.Submit(ctx, d.post, on.Reset(), on.Resend()), len(d.rows.Get(ctx)))
		}, browser.BeforeLoad(recordStorage))
		d.Cut()
		d.Eval(`$("#b").type = "text"`, nil)
		fill := func() {
			for _, id := range []string{"#a", "#b", "#c", "#d"} {
				d.Fill(id, "SECRET"+id)
			}
		}
		fill()
		d.write("submitted")
		fill()
		d.Fill("[name=text]", "typed")
		d.rows.Set(d.t.Context(), []string{"another label"})
		d.config.Version = version
		d.restart()
		d.expectOnShow("submitted")
		d.ExpectValue("[name=text]", "typed")
		var stored string
		if d.Eval(`everStored`, &stored); strings.Contains(stored, "SECRET") || version != "" && !strings.Contains(stored, "submitted") {
			d.t.Errorf("the storage held %s", stored)
		}
	})
}

func TestAHiddenFieldIsResentThroughAReloadWithoutBeingStored(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(ctx context.Context) templ.Component {
		return scene.HTML(`<form %v><input name="text"><input type="hidden" name="token" value="SECRET"></form>`,
			on.Submit(ctx, d.post, on.Reset(), on.Resend()))
	}, browser.BeforeLoad(recordStorage))
	d.Cut()
	d.write("hello")
	d.config.Version = "2"
	d.restart()
	d.expectRuns("text=hello&token=SECRET")
	d.Wait(`everStored.includes("hello") && !everStored.includes("SECRET") && !sessionStorage.length`)
}

func TestTextWaitsForItsOwnUserAndReachesNoOther(t *testing.T) {
	t.Parallel()
	for next, want := range map[string]string{"first": "mine", "second": ""} {
		t.Run(next, func(t *testing.T) {
			d := newDesk(t, livewire.Config{Identity: user})
			d.show(d.form(on.Resend()))
			d.signIn("first")
			d.Reload()
			d.Cut()
			d.write("mine")
			d.signIn("")
			d.restart()
			d.ExpectValue("[name=text]", "")
			d.expectOnShow()
			d.signIn(next)
			d.Reload()
			d.ExpectValue("[name=text]", want)
			d.expectOnShow()
			d.Wait(`!sessionStorage.length`)
			d.expectRuns()
		})
	}
}

func TestWithOtherCookiesAndNoIdentityNothingIsResent(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(on.Resend()))
	d.signIn("first")
	d.Reload()
	d.Cut()
	d.write("mine")
	d.signIn("second")
	d.restart()
	d.expectOnShow("mine")
	d.ExpectValue("[name=text]", "")
	d.expectRuns()
}

func TestAPageThatCannotStoreItsTextDoesNotReload(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(), browser.BeforeLoad(`Object.defineProperty(window, "sessionStorage", { get() { throw Error("denied") } })`))
	d.fail.Store(true)
	d.write("patched")
	d.ExpectValue("[name=text]", "patched")
	d.Cut()
	d.write("mine")
	d.config.Version = "2"
	d.Reroute(d.start())
	d.Resume()
	d.Wait(`$("[name=text]").value === "mine" && $("h1").textContent === "1"`)
}

func TestTextOnShowFollowsALink(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(ctx context.Context) templ.Component { return scene.HTML(`%v<a href="/next">Next</a>`, d.form()) })
	d.fail.Store(true)
	d.Cut()
	d.write("one")
	d.write("two")
	d.Resume()
	d.expectOnShow("two")
	d.Click("a")
	d.ExpectURL("/next")
	d.expectOnShow("two")
	d.expectErrors("failed,failed") // the same document
}

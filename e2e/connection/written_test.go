package connection

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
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
		dbtest.Await(d.t, "the losses are counted", func() bool { return d.live.Stats().LostEvents == 3 })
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
	d.signInWhileCut("banned")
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
	dbtest.Await(t, "the losses are counted", func() bool { return d.live.Stats().LostEvents == 3 })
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
			d.signInWhileCut("")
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
	d.signInWhileCut("second")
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

func TestTextSurvivesANewVersionWhenAnUnrelatedCookieChanges(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form())
	d.Eval(`document.cookie = "_ga_X=1"`, nil)
	d.Reload()
	d.Eval(`document.cookie = "_ga_X=2"`, nil)
	d.Cut()
	d.write("mine")
	d.config.Version = "2"
	d.restart()
	d.expectOnScreen("mine")
}

func TestAPasswordInACustomElementIsNeverShownOrStored(t *testing.T) {
	const define = `customElements.define("pass-field", class extends HTMLElement {
		static formAssociated = true;
		constructor() {
			super();
			const internals = this.attachInternals();
			this.inner = Object.assign(document.createElement("input"), { type: "password" });
			this.inner.oninput = () => internals.setFormValue(this.inner.value);
			this.attachShadow({ mode: "open", delegatesFocus: true }).append(this.inner);
		}
		get name() { return this.getAttribute("name") }
		get value() { return this.inner.value }
		set value(text) { this.inner.value = text }
		formResetCallback() { this.inner.value = "" }
	});`
	d := newDesk(t, livewire.Config{})
	d.show(func(ctx context.Context) templ.Component {
		return scene.HTML(`<form %v><input name="text"><pass-field name="pw"></pass-field></form>`, on.Submit(ctx, d.post, on.Reset()))
	}, browser.BeforeLoad(define+recordStorage))
	d.Cut()
	d.Eval(`$("pass-field").inner.focus(); document.execCommand("insertText", false, "SECRET")`, nil)
	d.write("ada")
	d.Type("[name=text]", "newer")
	d.config.Version = "2"
	d.restart()
	var stored string
	if d.Eval(`everStored`, &stored); strings.Contains(stored, "SECRET") {
		t.Error("the password was stored")
	}
	d.expectOnShow("ada")
}

func TestTextDoesNotReturnToAClosedDialog(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(context.Context) templ.Component { return scene.HTML(`<dialog>%v</dialog>`, d.form()) })
	d.Eval(`$("dialog").showModal()`, nil)
	d.Cut()
	d.write("mine")
	d.config.Version = "2"
	d.restart()
	d.expectOnScreen("mine")
}

func TestTextOnShowCanBeReachedBesideAModalDialog(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(context.Context) templ.Component { return scene.HTML(`<dialog>%v</dialog>`, d.form()) })
	d.Eval(`$("dialog").showModal()`, nil)
	d.fail.Store(true)
	d.Cut()
	d.write("one")
	d.write("two")
	d.Resume()
	d.expectOnShow("two")
	var reached bool
	d.Eval(`(() => { const p = $("[data-live-unsent] p"), r = p.getBoundingClientRect(); return document.elementFromPoint(r.x + 9, r.y + 5) === p })()`, &reached)
	if !reached {
		t.Error("the text on show is inert: it can be neither selected nor dismissed")
	}
	d.Eval(`$("dialog").close()`, nil)
	d.expectOnScreen("two")
}

func TestBoundTextThatTheServerHasAddedToReturns(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(context.Context) scene.View {
			draft := store.New("")
			smile := func(ctx context.Context) error { draft.Set(ctx, draft.Peek()+" :)"); return nil }
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input name="text" %v><button type="button" %v>Smile</button></form>`,
					on.Submit(ctx, d.post), on.Bind(ctx, draft), on.Click(ctx, smile))
			}
		})
		d.Type("[name=text]", "mine")
		d.Click("button")
		d.ExpectValue("[name=text]", "mine :)")
		d.Cut()
		d.Press("[name=text]", "Enter")
		d.config.Version = version
		d.restart()
		d.expectOnScreen("mine")
	})
}

func TestTextFollowsAFullLoadFromACachedPage(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form())
	d.fail.Store(true)
	d.Cut()
	d.write("one")
	d.write("two")
	d.Resume()
	d.expectOnShow("two")
	var stored string
	d.Eval(`dispatchEvent(new PageTransitionEvent("pagehide", { persisted: true })); JSON.stringify({ ...sessionStorage })`, &stored)
	d.Eval(`dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }))`, nil)
	if !strings.Contains(stored, "two") {
		t.Errorf("the next page gets nothing: %s", stored)
	}
}

func TestAChangeBeforeAPlainSubmitIsNoLoss(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	check := func(ctx context.Context, text string) error { time.Sleep(time.Second); return d.note(ctx, text) }
	d.show(func(ctx context.Context) templ.Component {
		return scene.HTML(`<form action="/next"><input name="text" %v></form>`, on.Change(ctx, check))
	})
	d.Type("input", "query")
	d.Press("input", "Enter")
	d.ExpectURL("/next?text=query")
	dbtest.Await(t, "the handler runs", func() bool { return len(d.ran()) == 1 })
	d.expectOnShow()
}

func TestReturnedTextIsNotEmptiedByAResentSubmit(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(ctx context.Context) scene.View {
			type entry struct{ Text string }
			f := form.New(ctx, entry{}, nil, form.Resend())
			save := func(ctx context.Context, e entry) error {
				if e.Text == "ok" {
					return errors.New("the disk is full")
				}
				f.Load(ctx, entry{})
				return d.note(ctx, "another")
			}
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input %v></form>`, f.Submit(ctx, save), f.Field(ctx, "text"))
			}
		})
		d.Cut()
		d.write("ok")
		d.write("two")
		d.config.Version = version
		d.restart()
		d.expectOnScreen("ok")
	})
}

func TestReturnedTextOutlastsAFormThatALaterSubmitRemoves(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.showWithSetup(func(context.Context) scene.View {
		closed := store.New(false)
		done := func(ctx context.Context) error { closed.Set(ctx, true); return nil }
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`%v<button %v>Done</button>`, scene.If(!closed.Get(ctx), `%v`, d.form()), on.Click(ctx, done))
		}
	})
	d.fail.Store(true)
	d.Cut()
	d.write("mine")
	d.Click("button")
	d.Resume()
	d.ExpectCount("form", 0)
	d.expectOnScreen("mine")
}

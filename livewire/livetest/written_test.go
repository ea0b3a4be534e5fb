package livetest_test

import (
	"errors"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

const (
	onShow      = "[data-live-unsent][role=alert] p"
	errorNotice = "[data-live-notice=error]"
	lostNotice  = "That did not go through. Please try again."
)

type message struct{ Text, Secret string }

// failingForm has a form that is reset as it is submitted, and whose handler fails.
func failingForm(ctx) view {
	return func(c ctx) parts {
		return parts{
			`<form`, on.Submit(c, func(ctx, message) error { return errors.New("down") }, on.Reset()), `>`,
			`<input name="text"><input name="secret" type="password"><button>Send</button></form>`,
		}
	}
}

func TestAFailedSubmitsFieldsReturn(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var draft store.Value[string]
		return func(c ctx) parts {
			return parts{
				`<form`, on.Submit(c, func(ctx, message) error { return errors.New("down") }, on.Reset()), `>`,
				`<textarea name="text"`, on.Input(c, func(c ctx, text string) error { draft.Set(c, draft.Get(c)+"/"+text); return nil }), `></textarea>`,
				`<input name="secret" type="password"><input name="urgent" type="checkbox">`,
				`<input type="radio" name="to" value="all" checked><input type="radio" name="to" value="one">`,
				`<select name="tone"><option>Calm</option><option>Loud</option></select><button>Send</button></form><h1>`, plain(draft.Get(c)), `</h1>`,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Fill("textarea", "hello")
		page.Fill("[name=secret]", "hush")
		page.Click("[name=urgent]")
		page.Click("[value=one]")
		page.Select("select", "Loud")
		page.Click("text=Send")
		page.ExpectText(errorNotice, "Something went wrong.")
		page.ExpectValue("textarea", "hello")
		page.ExpectValue("[name=secret]", "hush")
		page.ExpectChecked("[name=urgent]", true)
		page.ExpectChecked("[value=one]", true)
		page.ExpectChecked("[value=all]", false)
		page.ExpectValue("select", "Loud")
		page.ExpectText("h1", "/hello/hello")
		page.ExpectCount(onShow, 0)
	})
}

func TestNewerTextPutsAFailedSubmitsTextOnShowUntilDismissed(t *testing.T) {
	bothWays(t, of(failingForm), func(_ *testing.T, page livetest.Page) {
		page.Cut()
		page.Fill("[name=secret]", "hush")
		page.Type("[name=text]", "first\nsecond\nthird")
		page.Resume()
		page.ExpectTexts(onShow, "first", "second")
		page.ExpectValue("[name=text]", "third")
		page.Reload()
		page.ExpectTexts(onShow, "first", "second")
		page.Click("text=Dismiss")
		page.ExpectCount("[data-live-unsent]", 0)
		page.Reload()
		page.ExpectCount("[data-live-unsent]", 0)
	})
}

func TestAFieldThatHasBeenAPasswordIsNeverOnShow(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var revealed store.Value[bool]
		return func(c ctx) parts {
			kind := map[bool]string{false: "password", true: "text"}[revealed.Get(c)]
			return parts{
				`<form`, on.Submit(c, func(ctx, message) error { return errors.New("down") }, on.Reset()), `>`,
				`<input name="text"><input name="secret" type="` + kind + `"><input name="card" autocomplete="cc-number"><button>Send</button></form>`,
				`<button`, on.Click(c, func(c ctx) error { revealed.Set(c, true); return nil }), `>Reveal</button>`,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Click("text=Reveal")
		page.Fill("[name=secret][type=text]", "hush")
		page.Fill("[name=card]", "4242")
		page.Cut()
		page.Type("[name=text]", "first\nsecond")
		page.Resume()
		page.ExpectTexts(onShow, "first")
	})
}

func TestASubmitThatIsTooLargeKeepsItsText(t *testing.T) {
	long := strings.Repeat("long ", 2000)
	bothWays(t, func() http.Handler {
		return newServer(livewire.Config{Limits: livewire.Limits{MessageBytes: 4096}}).Mount(document(element("x-test", failingForm)))
	}, func(_ *testing.T, page livetest.Page) {
		page.Fill("[name=text]", long)
		page.Click("text=Send")
		page.ExpectText(errorNotice, "That is too large to send.")
		page.ExpectValue("[name=text]", long)
	})
}

func TestOnlyASubmitWithTextIsReportedWhenItsRowHasGone(t *testing.T) {
	bothWays(t, of(func(c ctx) view {
		j, rows := new(journal), new(store.List[string])
		rows.Set(c, []string{"a", "b"})
		row := func(name string) view {
			return func(c ctx) parts {
				return parts{
					`<form id="` + name + `"`, on.Submit(c, func(c ctx, m message) error { return j.note(m.Text)(c) }, on.Reset()), `><input name="text">`,
					`<button type="button"`, on.Click(c, func(c ctx) error { rows.Set(c, rows.Get(c)[1:]); return nil }), `>Remove</button>`,
					`<button>Send</button></form>`,
				}
			}
		}
		list := keyedRows(rows, row)
		return func(ctx) parts { return parts{list, j} }
	}), func(_ *testing.T, page livetest.Page) {
		page.Cut()
		page.Click("#a [type=button]")
		page.Submit("#a")
		page.Resume()
		page.ExpectCount("form", 1)
		page.ExpectCount(errorNotice, 0)

		page.Cut()
		page.Click("#b [type=button]")
		page.Type("#b input", "late\n")
		page.Resume()
		page.ExpectTexts(onShow, "late")
		page.ExpectText(errorNotice, lostNotice)
		page.ExpectText("#log", "")
	})
}

func keyedRows(rows store.Readable[[]string], row func(string) view) templ.Component {
	return component.For(rows, func(name string) string { return name }, func(name string) templ.Component { return row(name) })
}

func TestAPageThatHasEndedGivesTextBackAtOnce(t *testing.T) {
	var removed atomic.Bool
	bothWays(t, func() http.Handler {
		removed.Store(false)
		return newServer(livewire.Config{}).Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if removed.Load() {
				http.NotFound(w, r)
				return
			}
			document(element("x-test", failingForm)).ServeHTTP(w, r)
		}))
	}, func(_ *testing.T, page livetest.Page) {
		expectText := func(want string) {
			if chrome, is := page.(*browser.Page); is { // its expectations would wait for a connection
				chrome.Wait(`document.querySelector("[name=text]").value === ` + strconv.Quote(want))
			} else {
				page.ExpectValue("[name=text]", want)
			}
		}
		page.Cut()
		page.Type("[name=text]", "before\n")
		expectText("")
		removed.Store(true)
		page.Resume()
		expectText("before")
		page.Fill("[name=text]", "after")
		page.Press("", "Enter")
		expectText("after")
	})
}

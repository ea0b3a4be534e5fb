package livetest_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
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
		page.Cut()
		page.Type("[name=text]", "before\n")
		page.ExpectValue("[name=text]", "")
		removed.Store(true)
		page.Resume()
		page.ExpectValue("[name=text]", "before")
		page.Fill("[name=text]", "after")
		page.Press("", "Enter")
		page.ExpectValue("[name=text]", "after")
	})
}

func inDialog(content parts) parts {
	return parts{`<button commandfor="box" command="show-modal">Open</button><dialog id="box">`, view(func(ctx) parts { return content }),
		`<button commandfor="box" command="close">Close</button></dialog>`}
}

func TestTextReturnsToADialogOnlyWhileItIsOpen(t *testing.T) {
	inPlaceAndThroughAReload(t, func(b *board, c ctx) parts { return inDialog(composer()(b, c)) }, func(b *board, page livetest.Page, version string) {
		page.Click("text=Open")
		page.Cut()
		page.Type("[name=text]", "mine\n")
		b.deploy(version)
		b.posts.Append(b.t.Context(), "another's") // so that the submit cannot run
		page.Resume()
		if version == "1" {
			page.ExpectValue("dialog[open] [name=text]", "mine")
			page.ExpectCount(onShow, 0)
		} else {
			page.ExpectTexts(onShow, "mine")
			page.ExpectValue("[name=text]", "")
		}
	})
}

func TestTextOnShowCanBeReachedWhileAModalDialogIsOpen(t *testing.T) {
	bothWays(t, of(func(c ctx) view {
		return func(ctx) parts { return inDialog(parts{failingForm(c)}) }
	}), func(_ *testing.T, page livetest.Page) {
		page.Click("text=Open")
		page.Cut()
		page.Type("[name=text]", "first\nsecond")
		page.Resume()
		page.ExpectTexts("dialog "+onShow, "first")
		page.Click("text=Close")
		page.ExpectTexts("body > "+onShow, "first")
		page.Click("text=Open")
		page.Click("text=Dismiss")
		page.ExpectCount(onShow, 0)
	})
}

func TestBoundTextThatTheServerHasAddedToReturns(t *testing.T) {
	inPlaceAndThroughAReload(t, func(b *board, c ctx) parts {
		smile := func(c ctx) error { b.draft.Set(c, b.draft.Get(c)+" :)"); return nil }
		return parts{`<form`, on.Submit(c, b.post), `><input name="text"`, on.Bind(c, &b.draft), `></form><button`, on.Click(c, smile), `>Smile</button>`}
	}, func(b *board, page livetest.Page, version string) {
		page.Type("input", "mine")
		page.Click("button")
		page.ExpectValue("input", "mine :)")
		page.Cut()
		page.Press("input", "Enter")
		b.deploy(version)
		b.draft.Set(b.t.Context(), "")
		page.Resume()
		page.ExpectValue("input", "mine :)")
	})
}

func TestReturnedTextGoesOnShowWhenALaterEventRemovesItsField(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var closed store.Value[bool]
		return func(c ctx) parts {
			if closed.Get(c) {
				return parts{`<h1>Closed</h1>`}
			}
			return parts{failingForm(c), `<button`, on.Click(c, func(c ctx) error { closed.Set(c, true); return nil }), `>Done</button>`}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Cut()
		page.Type("[name=text]", "mine\n")
		page.Click("text=Done")
		page.Resume()
		page.ExpectText("h1", "Closed")
		page.ExpectTexts(onShow, "mine")
	})
}

func TestReturnedTextOutlastsALaterEventThatEmptiesItsField(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		fail := func(ctx, message) error { return errors.New("down") }
		empty := func(c ctx) error { b.draft.Set(c, ""); return b.post(c, message{Text: "emptied"}) }
		return parts{`<form`, on.Submit(c, fail), `><input name="text"`, on.Bind(c, &b.draft), `></form><button`, on.Click(c, empty), `>Empty</button>`}
	}, func(_ *board, page livetest.Page) {
		page.Cut()
		page.Type("input", "mine\n")
		page.Click("button")
		page.Resume()
		page.ExpectTexts("h2", "emptied")
		page.ExpectValue("input", "mine")
	})
}

func TestAChangeThatWasSentIsNotOnShowAfterAFullLoad(t *testing.T) {
	bothBoards(t, func(b *board, c ctx) parts {
		return parts{`<input`, on.Change(c, func(c ctx, text string) error { return b.post(c, message{Text: text}) }), `>`}
	}, func(b *board, page livetest.Page) {
		b.holding.Store(true)
		page.Type("input", "query\n")
		<-b.held
		page.Visit("/next")
		close(b.release)
		page.ExpectTexts("h2", "query")
		page.ExpectCount(onShow, 0)
	})
}

func TestAStrangerIsShownOnlyTheTextOfThePageThatWasReloaded(t *testing.T) {
	bothWays(t, func() http.Handler {
		var loads atomic.Int64
		live := app(failingForm)
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/cookie" {
				http.SetCookie(w, &http.Cookie{Name: "visit", Value: fmt.Sprint(loads.Add(1))})
			}
			live.ServeHTTP(w, r)
		})
	}, func(_ *testing.T, page livetest.Page) {
		other := page.NewTab("/cookie")
		page.Reload()
		page.Settle()
		page.Cut()
		page.Type("[name=text]", "first\nsecond")
		page.Resume()
		page.ExpectTexts(onShow, "first")
		other.Reload()
		page.Reload()
		page.ExpectTexts(onShow, "first")
		other.Reload()
		page.Visit("/next")
		page.ExpectCount(onShow, 0)
	})
}

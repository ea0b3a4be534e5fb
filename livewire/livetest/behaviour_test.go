package livetest_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func (j *journal) fields(c ctx, values url.Values) error { return j.note(values.Encode())(c) }

func showModal(c ctx) error { return dom.ShowModal(c, "dialog") }

func setting[T any](v *store.Value[T], to T) func(ctx) error {
	return func(c ctx) error { v.Set(c, to); return nil }
}

// only is these parts if the condition holds, and else none.
func only(condition bool, those ...any) view {
	return func(ctx) parts {
		if condition {
			return those
		}
		return nil
	}
}

func TestButtonsAndFieldsDirectTheirFormAsInABrowser(t *testing.T) {
	type closing struct {
		Value string `json:"target.returnValue"`
	}
	bothWays(t, func() http.Handler {
		j, routes := new(journal), http.NewServeMux()
		routes.HandleFunc("/export", func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			heard := strings.Join(strings.Fields(fmt.Sprint(r.Method, " ", r.URL.RawQuery, string(body))), ",")
			j.Append(r.Context(), heard)
			fmt.Fprintf(w, `<!DOCTYPE html><link rel="icon" href="data:,"><h1>%s</h1>`, templ.EscapeString(heard))
		})
		routes.Handle("/", app(func(ctx) view {
			closed := func(c ctx, e closing) error { return j.note("closed:" + e.Value)(c) }
			return func(c ctx) parts {
				return parts{
					`<button id="open"`, on.Click(c, showModal), `>Open</button><button id="clear"`,
					on.Click(c, func(c ctx) error { j.Set(c, nil); return nil }), `>Clear</button>`,
					`<dialog`, on.Event(c, "close", closed), `><form id="f" method="post"`, on.Submit(c, j.fields), `><input id="q" name="q" dirname="dir" required>`,
					`<input name="stray" form="open"><button id="save">Save</button><button id="draft" name="as" value="draft" formnovalidate>Draft</button>`,
					`<button id="checked" formmethod="dialog">Done</button><button id="cancel" formmethod="DIALOG" formnovalidate value="no">Cancel</button>`,
					`<button id="frame" formaction="/export" formmethod="get" formtarget="out">Frame</button></form><input id="far" name="far" form="f">`,
					`<button id="post" form="f" formaction="/export" formenctype="text/plain">Post</button></dialog>`,
					`<iframe name="out"></iframe>`, j,
				}
			}
		}))
		return routes
	}, func(_ *testing.T, page livetest.Page) {
		page.Click("#open")
		page.Click("#save")
		page.Click("#checked")
		page.ExpectFocus("#q")
		page.Click("#draft")
		page.ExpectText("#log", "as=draft&dir=ltr&far=&q=")
		page.Click("#cancel")
		page.ExpectText("#log", "as=draft&dir=ltr&far=&q= closed:no")
		page.ExpectFocus("#open")

		page.Click("#clear")
		page.Click("#open")
		page.Type("#q", "a")
		page.Type("#far", "b\n")
		page.ExpectText("#log", "dir=ltr&far=b&q=a")
		page.Click("#frame")
		page.ExpectText("#log", "dir=ltr&far=b&q=a GET,q=a&dir=ltr&far=b")
		page.ExpectURL("/")
		page.Click("#post")
		page.ExpectText("h1", "POST,q=a,dir=ltr,far=b")
	})
}

// An answerer stands for the user that a guarded form asks.
type answerer struct {
	agrees atomic.Bool
	asked  chan string
}

func newAnswerer() *answerer { return &answerer{asked: make(chan string, 99)} }

func (a *answerer) answer(question string) bool {
	agrees := a.agrees.Load()
	a.asked <- question
	return agrees
}

// expect waits for the guard's question to be asked this many more times.
func (a *answerer) expect(t *testing.T, times int) {
	t.Helper()
	for i := range times {
		select {
		case question := <-a.asked:
			if question != "Sure?" {
				t.Fatalf("the user was asked %q", question)
			}
		case <-time.After(20 * time.Second):
			t.Fatalf("the user was asked %d times, want %d", i, times)
		}
	}
	if more := len(a.asked); more > 0 {
		t.Fatalf("the user was asked %d times, want %d", times+more, times)
	}
}

func guarded() http.Handler {
	type person struct{ Name string }
	return app(func(c ctx) view {
		f, j := form.New(c, person{}, nil, form.Guard("Sure?")), new(journal)
		cancelled := func(c ctx, _ struct{}) error { return j.note("cancel")(c) }
		return func(c ctx) parts {
			return parts{
				`<button id="open"`, on.Click(c, showModal), `>Open</button><dialog id="d"`, on.Event(c, "cancel", cancelled), `>`,
				`<form`, f.Submit(c, func(c ctx, _ person) error { return j.note("saved")(c) }), `><input`, f.Field(c, "name"), `>`,
				`<button id="cancel" formmethod="dialog">Cancel</button></form><button id="close" commandfor="d" command="close">Close</button></dialog>`,
				`<a href="/away">Away</a><button id="visit"`, on.Click(c, func(c ctx) error { return nav.Visit(c, "/away") }), `>Visit</button>`, j,
			}
		}
	})
}

func TestAGuardedFormAsksAsInABrowser(t *testing.T) {
	t.Parallel()
	body := func(t *testing.T, page livetest.Page, user *answerer) {
		page.Click("#open")
		page.Press("input", "Escape")
		page.ExpectText("#log", "cancel")
		user.expect(t, 0)

		page.Click("#open")
		page.Type("input", "Ada")
		page.Press("", "Escape")
		page.Click("#cancel")
		page.Click("#close")
		page.ExpectCount("dialog:modal", 1)
		page.ExpectText("#log", "cancel")
		user.expect(t, 3)
		user.agrees.Store(true)
		page.Press("input", "Escape")
		page.ExpectCount("dialog:modal", 0)
		page.ExpectText("#log", "cancel cancel")
		user.expect(t, 1)

		user.agrees.Store(false)
		page.Click("a")
		user.expect(t, 1)
		page.ExpectURL("/")
		user.agrees.Store(true)
		page.Click("a")
		page.ExpectURL("/away")
		user.expect(t, 1)
	}
	t.Run("livetest", func(t *testing.T) {
		user := newAnswerer()
		body(t, livetest.Open(t, guarded(), "/", livetest.OnDialog(user.answer)), user)
	})
	t.Run("browser", func(t *testing.T) {
		user, page := newAnswerer(), browser.Open(t, guarded(), "/")
		page.OnDialog(user.answer)
		body(t, page, user)
	})
}

func TestAGuardedFormAsksAboutEditsThatTheServerHasNotSeen(t *testing.T) {
	user := newAnswerer()
	page := livetest.Open(t, guarded(), "/", livetest.OnDialog(user.answer))
	page.Click("#open")
	page.Settle()
	page.Cut()
	page.Type("input", "Ada")
	page.Press("", "Escape")
	page.ExpectCount("dialog:modal", 1)
	user.expect(t, 1)
}

func TestAGuardedFormAsksBeforeBackAndBeforeAVisit(t *testing.T) {
	user := newAnswerer()
	page := livetest.Open(t, guarded(), "/first", livetest.OnDialog(user.answer))
	page.Visit("/second")
	page.Click("#open")
	page.Type("input", "Ada")
	user.agrees.Store(true)
	page.Click("#cancel")
	user.agrees.Store(false)
	page.Back()
	page.Click("#visit")
	page.ExpectURL("/second")
	page.ExpectValue("input", "Ada")
	user.expect(t, 3)
}

func TestWithNoOneToAskAGuardedFormIsLeft(t *testing.T) {
	page := livetest.Open(t, guarded(), "/")
	page.Click("#open")
	page.Type("input", "Ada")
	page.Press("", "Escape")
	page.Click("a")
	page.ExpectURL("/away")
}

func stepper(name string, options ...component.Option) templ.Component {
	return element("x-"+name, func(c ctx) view {
		count := store.New(1)
		component.FormValue(c, count)
		component.Host(c, func(ctx) templ.Attributer { return templ.Attributes{"name": name} })
		return func(c ctx) parts {
			return parts{`<button type="button" id="` + name + `"`, on.Click(c, setting(count, count.Get(c)+1)), `>`, count.Get(c), `</button>`}
		}
	}, options...)
}

func TestAComponentsFormValueIsSubmittedAndResetAsInABrowser(t *testing.T) {
	dark, light := stepper("dark", component.Shadow()), stepper("light")
	bothWays(t, of(func(ctx) view {
		j := new(journal)
		return func(c ctx) parts {
			return parts{`<form`, on.Submit(c, j.fields), `>`, dark, light, `<button id="save">Save</button><button type="reset">Reset</button></form>`, j}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Click("#dark")
		page.Click("#save")
		page.ExpectText("#log", "dark=2&light=1")
		page.Click("text=Reset")
		page.ExpectText("#dark", "1")

		// The submit waits for the server to say what the component holds.
		page.Cut()
		page.Click("#light")
		page.Click("#save")
		page.Resume()
		page.ExpectText("#log", "dark=2&light=1 dark=1&light=2")
	})
}

func TestTheFocusReturnsFromADialogThatGoesAsInABrowser(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var modal, plain store.Value[bool]
		open := func(c ctx) error { modal.Set(c, true); return showModal(c) }
		return func(c ctx) parts {
			return parts{
				`<button id="modal"`, on.Click(c, open), `>Modal</button><button id="plain"`, on.Click(c, setting(&plain, true)), `>Plain</button>`,
				only(modal.Get(c), `<dialog><input><button id="done"`, on.Click(c, setting(&modal, false)), `>Done</button></dialog>`),
				only(plain.Get(c), `<dialog open><button id="done"`, on.Click(c, setting(&plain, false)), `>Done</button></dialog>`),
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		for _, opener := range []string{"#modal", "#plain", "#modal"} {
			page.Click(opener)
			page.ExpectCount("dialog[open]", 1)
			page.Click("#done")
			page.ExpectCount("dialog", 0)
			page.ExpectFocus(opener)
		}
	})
}

func TestAShadowRootThatAViewDeclaresWorksAsInABrowser(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var count store.Value[int]
		var text store.Value[string]
		card := func(c ctx, id string) view {
			return only(true, `<div id="`+id+`"><u>light</u><template shadowrootmode="closed" shadowrootdelegatesfocus><b>`, count.Get(c), `</b> <slot></slot> `,
				`<input`, on.Bind(c, &text), `><button`, on.Click(c, setting(&count, count.Get(c)+1)), `>Add</button></template>`,
				`<template shadowrootmode="open"><i>second</i></template></div>`)
		}
		return func(c ctx) parts {
			return parts{
				card(c, "served"), only(count.Get(c) > 0, card(c, "patched")),
				`<ul>list<template shadowrootmode="open"><i>no host</i></template></ul><output>`, plain(text.Get(c)), `</output>`,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		if chrome, is := page.(*browser.Page); is { // it reports the two templates that it cannot attach
			chrome.AllowErrors("A second declarative shadow root", "does not support attachShadow")
		}
		page.Click("#served button")
		page.Click("#patched button")
		page.ExpectTexts("[data-live-shadow]", "2 light Add", "2 light Add")
		page.ExpectText("ul", "list")
		page.ExpectCount("i", 0)
		page.Click("#served b")
		page.ExpectFocus("#served input")
		page.Press("", "a")
		page.ExpectText("output", "a")
	})
}

func TestAnotherBindingIsAnotherControlAsInABrowser(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var step store.Value[int]
		var texts store.Map[string, string]
		entry := func(key string) *store.Lens[string] {
			return store.NewLens(func(c ctx) string { text, _ := texts.Get(c, key); return text }, func(c ctx, text string) error {
				texts.Set(c, key, text)
				return nil
			})
		}
		email, name := entry("email"), entry("name")
		return func(c ctx) parts {
			var binding any = ""
			switch step.Get(c) {
			case 1, 2:
				binding = on.Bind(c, email)
			case 3:
				binding = on.Bind(c, name)
			case 4, 5:
				binding = on.Bind(c, entry("city"))
			}
			return parts{
				`<div`, on.Key(c, "Enter", setting(&step, step.Get(c)+1)), `><b>`, step.Get(c), `</b><input`, binding, `></div>`,
				`<output>`, plain(email.Get(c) + "/" + name.Get(c)), `</output>`,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		for step, kept := range []bool{false, true, false, false, true} {
			page.Type("input", "a")
			page.Press("", "Enter")
			if page.ExpectText("b", fmt.Sprint(step+1)); kept {
				page.ExpectFocus("input")
				page.ExpectValue("input", "a")
			} else {
				page.ExpectCount("input:focus", 0)
				page.ExpectValue("input", "")
			}
		}
		page.ExpectText("output", "aa/a")
	})
}

func TestTextInAShadowRootComesThroughAReloadAsInABrowser(t *testing.T) {
	field := element("x-field", func(ctx) view {
		var text store.Value[string]
		return func(c ctx) parts {
			return parts{`<input`, on.Bind(c, &text), `><output>`, plain(text.Get(c)), `</output>`}
		}
	}, component.Shadow())
	for kit, open := range map[string]func(*testing.T, http.Handler) livetest.Page{
		"livetest": func(t *testing.T, h http.Handler) livetest.Page { return livetest.Open(t, h, "/") },
		"browser":  func(t *testing.T, h http.Handler) livetest.Page { return browser.Open(t, h, "/") },
	} {
		t.Run(kit, func(t *testing.T) {
			var server atomic.Pointer[livewire.Server]
			server.Store(newServer(livewire.Config{Version: "1"}))
			page := open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				server.Load().Mount(document(field)).ServeHTTP(w, r)
			}))
			page.Cut()
			page.Type("input", "Ada")
			if err := server.Swap(newServer(livewire.Config{Version: "2"})).Shutdown(t.Context()); err != nil {
				t.Fatal(err)
			}
			page.Resume()
			page.ExpectText("output", "Ada")
		})
	}
}

func TestAPageWithEveryKindOfSpecialElementLoadsItsModules(t *testing.T) {
	page := livetest.Open(t, app(func(ctx) view {
		var shown store.Value[bool]
		return func(c ctx) parts {
			return parts{`<button`, on.Click(c, setting(&shown, true)), `>Show</button>`, only(shown.Get(c),
				`<div><script>a()</script><video><source src="a.webm"></video><details name="a"></details><p contenteditable data-keep-scroll></p>`,
				`<span popover></span><iframe src="/a"></iframe><b is="x-b">bold</b></div>`)}
		}
	}), "/")
	page.Click("button")
	page.ExpectText("b[is=x-b]", "bold")
}

package livetest_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

func TestEventsTravelAsInABrowser(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		j := new(journal)
		key := func(c ctx, k on.Keyboard) error { return j.note(fmt.Sprint(k.Key, "/", k.Code, "/", k.ShiftKey))(c) }
		return func(c ctx) parts {
			return parts{
				`<div`, on.Click(c, j.note("outer")), `><button id="a"`, on.Click(c, j.note("a")), on.DoubleClick(c, j.note("twice")), `>A</button>`,
				`<button id="b"`, on.Click(c, j.note("b"), on.StopPropagation()), `><i>B</i></button></div>`,
				`<input id="one"`, on.Focus(c, j.note("focus")), on.Blur(c, j.note("blur")), on.Change(c, j.value("change:")), `>`,
				`<input id="two"`, on.Event(c, "keydown", key, on.Keys("Shift+a", "?", "Space"), on.PreventDefault()), `>`,
				`<label>Tick <input type="checkbox"`, on.Click(c, j.note("tick")), `></label>`,
				`<u`, on.Key(c, "Control+k", j.note("window"), on.Window()), on.Event(c, "mouseenter", func(c ctx, _ struct{}) error {
					return j.note("enter")(c)
				}), `>u</u><button id="clear"`, on.Click(c, func(c ctx) error { j.Set(c, nil); return nil }), `>Clear</button>`, j,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		heard := func(want string) {
			page.ExpectText("#log", want)
			page.Click("#clear")
		}
		page.DoubleClick("#a")
		page.Click("text=B")
		heard("a outer a outer twice b")
		page.Type("#one", "acd")
		for _, key := range []string{"Backspace", "ArrowLeft", "b", "Tab"} {
			page.Press("", key)
		}
		page.ExpectFocus("#two")
		page.Type("#two", "aA? z")
		page.Press("", "Control+k")
		page.ExpectValue("#two", "az")
		heard("focus change:abc blur A/KeyA/true ?/Slash/true /Space/false window")
		page.Click("label")
		page.Press("", "Space")
		page.Hover("u")
		heard("tick tick enter")
	})
}

func TestControlsTakeTheServersValueAsInABrowser(t *testing.T) {
	bothWays(t, of(func(ctx) view {
		var code, size, story store.Value[string]
		var amount store.Value[int]
		var toppings store.Value[[]string]
		upper := store.NewLens(code.Get, func(c ctx, text string) error { code.Set(c, strings.ToUpper(text)); return nil })
		return func(c ctx) parts {
			return parts{
				`<input id="code" maxlength="5"`, on.Bind(c, upper), `><input id="amount"`, on.Bind(c, &amount), `>`,
				`<textarea`, on.Bind(c, &story), `></textarea>`,
				`<input type="radio" name="size" value="s"`, on.Bind(c, &size), `><input type="radio" name="size" value="l"`, on.Bind(c, &size), `>`,
				`<select multiple`, on.Bind(c, &toppings), `><option value="h">Ham</option><option>Egg</option><option>Kale</option></select>`,
				`<input id="refused" type="checkbox"`, on.Check(c, func(ctx, bool) error { return nil }), `>`,
				`<button`, on.Click(c, func(c ctx) error {
					size.Set(c, "s")
					story.Set(c, "")
					toppings.Set(c, []string{"Kale"})
					return nil
				}), `>Preset</button><p>`, plain(fmt.Sprintf("%s %d %q %s %v", code.Get(c), amount.Get(c), story.Get(c), size.Get(c), toppings.Get(c))), `</p>`,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Type("#code", "abcdefg")
		page.ExpectValue("#code", "ABCDE")
		page.Fill("#amount", "007")
		page.ExpectValue("#amount", "007")
		page.Type("#amount", "x")
		page.Type("textarea", "a\nb")
		page.Click("[value=l]")
		page.Select("select", "Ham", "Egg")
		page.Click("#refused")
		page.ExpectText("p", `ABCDE 7 "a\nb" l [h Egg]`)
		page.ExpectValue("#amount", "007x")
		page.ExpectChecked("#refused", false)
		page.Click("text=Preset")
		page.ExpectValue("[type=radio]:checked", "s")
		page.ExpectTexts("option:checked", "Kale")
		page.ExpectValue("textarea", "")
	})
}

func TestFormsSubmitAsInABrowser(t *testing.T) {
	type order struct {
		Name, Via string
		Gift      bool
	}
	type signup struct{ Email, City, Secret string }
	bothWays(t, of(func(c ctx) view {
		j := new(journal)
		f := form.New(c, signup{}, func(s signup) form.Errors {
			if s.City == "" {
				return form.Errors{"city": "Name a city"}
			}
			return nil
		})
		return func(c ctx) parts {
			return parts{
				`<form id="order"`, on.Submit(c, func(c ctx, o order) error { return j.note(fmt.Sprint(o))(c) }, on.Reset()), `>`,
				`<input name="name" required><input name="gift" type="checkbox">`,
				`<button name="via" value="post">Post</button><button name="via" value="hand">Hand</button></form>`,
				`<form id="signup"`, f.Submit(c, func(ctx, signup) error { return errors.New("down") }), `>`,
				`<input`, f.Field(c, "email"), `><input`, f.Field(c, "city"), `>`, f.Message("city"),
				`<input type="password"`, f.Field(c, "secret"), `><button type="reset">Forget</button><button>Join</button></form>`, j,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.Submit("#order")
		page.ExpectFocus("[name=name]:invalid")
		page.Type("[name=name]", "Ann\n")
		page.ExpectValue("[name=name]", "")
		page.Fill("[name=name]", "Bo")
		page.Click("[name=gift]")
		page.Click("text=Hand")
		page.ExpectText("#log", "{Ann post false} {Bo hand true}")
		page.ExpectChecked("[name=gift]", false)

		page.Click("text=Join")
		page.ExpectCount("text=Name a city", 1)
		page.ExpectFocus("[name=city]")
		page.Type("[name=city]", "Oslo\n")
		page.ExpectText("[data-live-notice]", "Something went wrong.")
		page.Fill("[type=password]", "hush")
		page.Settle()
		page.Click("text=Forget")
		page.ExpectValue("[type=password]", "")
		page.ExpectValue("[name=city]", "")
	})
}

func TestCommandsAndShadowRootsWorkAsInABrowser(t *testing.T) {
	card := element("x-card", func(ctx) view {
		return func(c ctx) parts {
			return parts{`<style>b{}</style><b`, on.Click(c, func(c ctx) error { return dom.Emit(c, "picked", "card") }), `>Inner</b><slot></slot>`}
		}
	}, component.Shadow())
	bothWays(t, of(func(ctx) view {
		j := new(journal)
		command := func(run func(ctx, string) error, selector string) on.Handler {
			return func(c ctx) error { return run(c, selector) }
		}
		return func(c ctx) parts {
			return parts{
				`<section`, on.Event(c, "picked", j.value("picked:")), `>`, card, `</section>`,
				`<button id="open"`, on.Click(c, command(dom.ShowModal, "dialog")), `>Open</button>`,
				`<dialog`, on.Event(c, "close", func(c ctx, _ struct{}) error { return j.note("closed")(c) }), `>`,
				`<form><input><button type="button"`, on.Click(c, command(dom.ResetForm, "form")), on.Click(c, command(dom.Focus, "input")), `>Reset</button></form>`,
				`<button`, on.Click(c, command(dom.CloseDialog, "dialog")), `>Close</button></dialog>`,
				`<nav><button`, dom.ToggleClass(c, "nav", "wide"), dom.ToggleAttribute(c, "ul", "hidden"), `>Menu</button><ul hidden></ul></nav>`, j,
			}
		}
	}), func(_ *testing.T, page livetest.Page) {
		page.ExpectText("section", "Inner")
		page.Click("section x-card > b")
		page.ExpectText("#log", "picked:card")
		page.Click("#open")
		page.ExpectFocus("dialog:modal input")
		page.Type("input", "draft")
		page.Click("text=Reset")
		page.ExpectValue("input:focus", "")
		page.Press("", "Escape")
		page.ExpectFocus("#open")
		page.Click("#open")
		page.Click("text=Close")
		page.ExpectText("#log", "picked:card closed closed")
		page.Click("text=Menu")
		page.ExpectCount("nav.wide ul:not([hidden])", 1)
	})
}

func TestNavigationWorksAsInABrowser(t *testing.T) {
	home := element("x-home", func(c ctx) view {
		tab := nav.Query(c, "tab", "none", nav.Pushing())
		nav.Title(c, func(c ctx) string { return "Tab " + tab.Get(c) })
		return func(c ctx) parts {
			return parts{
				`<a href="?tab=é b"`, nav.Link(c), `>Link</a><a href="/old#top">Old</a><a href="#end">End</a>`,
				`<button`, on.Click(c, func(c ctx) error { tab.Set(c, "c"); return nil }), `>Push</button>`,
				`<button`, on.Click(c, func(c ctx) error {
					return errors.Join(nav.SetCookie(c, &http.Cookie{Name: "user", Value: "ann"}), nav.Visit(c, "/echo"))
				}), `>Enter</button>`,
				`<form method="post" action="/echo"><input name="q" value="a&amp;b"><button>Post</button></form>`,
			}
		}
	})
	bothWays(t, func() http.Handler {
		mux := http.NewServeMux()
		mux.Handle("/{$}", document(home))
		mux.Handle("/old", http.RedirectHandler("/echo?q=moved", http.StatusFound))
		mux.HandleFunc("/echo", func(w http.ResponseWriter, r *http.Request) {
			document(`<p>`, plain(r.Method+" "+r.FormValue("q")+" "+r.Header.Get("Cookie")), `</p>`).ServeHTTP(w, r)
		})
		return newServer(livewire.Config{}).Mount(mux)
	}, func(_ *testing.T, page livetest.Page) {
		page.Click("text=Link")
		page.ExpectTitle("Tab é b")
		page.ExpectURL("/?tab=%C3%A9%20b")
		page.Click("text=Push")
		page.ExpectURL("/?tab=c")
		page.Back()
		page.ExpectTitle("Tab é b")
		page.Click("text=End")
		page.ExpectURL("/?tab=%C3%A9%20b#end")
		page.Click("text=Old")
		page.ExpectText("p", "GET moved")
		page.ExpectURL("/echo?q=moved#top")
		page.Back()
		page.Click("text=Post")
		page.ExpectText("p", "POST a&b")
		page.Visit("/")
		page.Click("text=Enter")
		page.ExpectText("p", "GET user=ann")
		page.NewTab("/echo").ExpectText("p", "GET user=ann")
		page.NewUser("/echo").ExpectText("p", "GET")
	})
}

func TestFilesArriveAsFromABrowser(t *testing.T) {
	content := bytes.Repeat([]byte("0123456789"), 250_000)
	path := filepath.Join(t.TempDir(), "big file.txt")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	files := element("x-files", func(c ctx) view {
		files := upload.New(c, upload.Config{})
		return func(c ctx) parts {
			shown := parts{`<input id="live"`, files.Input(c), `><form method="post" enctype="multipart/form-data" action="/plain"><input type="file" name="f"></form>`}
			for _, f := range files.Get(c) {
				got, _ := os.ReadFile(f.Path)
				shown = append(shown, `<p>`, plain(f.Name), " ", bytes.Equal(got, content), `</p>`)
			}
			return shown
		}
	})
	bothWays(t, func() http.Handler {
		mux := http.NewServeMux()
		mux.Handle("/", newServer(livewire.Config{}).Mount(document(files)))
		mux.HandleFunc("/plain", func(w http.ResponseWriter, r *http.Request) {
			if file, header, err := r.FormFile("f"); err == nil {
				got, _ := io.ReadAll(file)
				fmt.Fprint(w, `<!DOCTYPE html><link rel="icon" href="data:,"><h1>`, header.Header.Get("Content-Type"), " ", bytes.Equal(got, content))
			}
		})
		return mux
	}, func(_ *testing.T, page livetest.Page) {
		page.Upload("#live", path)
		page.ExpectText("p", "big file.txt true")
		page.Upload("[name=f]", path)
		page.Submit("form")
		page.ExpectText("h1", "text/plain true")
	})
}

func TestTypedTextReachesANewServerAsInABrowser(t *testing.T) {
	editor := element("x-editor", func(ctx) view {
		var text store.Value[string]
		j := new(journal)
		return func(c ctx) parts {
			return parts{`<input`, on.Bind(c, &text), `><button`, on.Click(c, j.note("clicked")), `>Go</button><h1>`, plain(text.Get(c)), `</h1>`, j}
		}
	})
	var serving atomic.Pointer[livewire.Server]
	deploy := func(version string) *livewire.Server {
		return serving.Swap(newServer(livewire.Config{Version: version, Secret: bytes.Repeat([]byte("s"), 32)}))
	}
	bothWays(t, func() http.Handler {
		deploy("1")
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serving.Load().Mount(document(editor)).ServeHTTP(w, r) })
	}, func(t *testing.T, page livetest.Page) {
		page.Cut()
		page.Click("button")
		page.Type("input", "one")
		deploy("1")
		page.Resume()
		page.ExpectText("#log", "clicked")
		page.ExpectText("h1", "one")
		page.ExpectFocus("input")

		page.Type("input", " two")
		page.Settle()
		if err := deploy("2").Shutdown(t.Context()); err != nil {
			t.Fatal(err)
		}
		page.ExpectText("#log", "")
		page.ExpectText("h1", "one two")
		page.ExpectValue("input", "one two")
	})
}

func TestARootThatTheParserEndsEarlyIsMendedAsInABrowser(t *testing.T) {
	block := element("x-block", func(ctx) view {
		var n store.Value[int]
		return func(c ctx) parts { return parts{`<div`, on.Click(c, increment(&n)), `>`, n.Get(c), `</div>`} }
	})
	bothWays(t, func() http.Handler {
		return newServer(livewire.Config{}).Mount(document(`<p>`, block, `</p><h1>After</h1>`))
	}, func(_ *testing.T, page livetest.Page) {
		page.Click("x-block div")
		page.ExpectTexts("div, h1", "1", "After")
	})
}

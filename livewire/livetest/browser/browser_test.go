package browser_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func html(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		io.WriteString(w, "<!DOCTYPE html>"+body)
	}
}

// logged gives a page a function log, which adds a line to #log.
const logged = `<ol id="log"></ol><script>
	const log = (text) => document.querySelector("#log").appendChild(document.createElement("li")).append(text);
</script>`

func TestTheExample(t *testing.T) { greet(t) }

func TestSelectorsAndReadersSeeIntoShadowRoots(t *testing.T) {
	p := browser.Open(t, html(`<title>Cards</title><p class="a">out
		side</p><x-card id="card" data-x="a > b, c"><template shadowrootmode="open"><style>p{}</style>
		<p class="a">inside</p><button onclick="this.title='hit'"><slot></slot></button></template>Save</x-card>
		<i>Save all</i><input value="v" type="checkbox" checked>`), "/cards?q=1#top")
	for selector, want := range map[string][]string{
		".a":                        {"out side", "inside"},
		"body #card > p":            {"inside"},
		"body > p, x-card p+button": {"out side", "Save"},
		`[data-x="a > b, c"] .a`:    {"inside"},
		":is(x-card, b) ~ i":        {"Save all"},
		"x-card":                    {"insideSave"},
		"text=Save":                 {"Save"},
		"text=side":                 {"out side", "inside"},
		"text=p{}":                  {},
	} {
		if got := p.Texts(selector); !slices.Equal(got, want) {
			t.Errorf("Texts(%q) = %q, want %q", selector, got, want)
		}
	}
	p.Click("text=Save")
	p.ExpectAttribute("x-card button", "title", "hit")
	_, hasID := p.Attribute("i", "id")
	got := fmt.Sprintln(p.Title(), p.URL(), p.Count("p"), p.Text("i"), p.HTML("i"), p.Value("input"), p.Checked("input"), hasID)
	if want := "Cards /cards?q=1#top 2 Save all <i>Save all</i> v true false\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := p.HTML("x-card"); !strings.Contains(got, `b, c"><template shadowrootmode="open">`) {
		t.Errorf("HTML = %s", got)
	}
}

func TestClicksAreRealAndFindTheirTarget(t *testing.T) {
	p := browser.Open(t, html(`<style>.row button{display:none} .row:hover button{display:inline}</style>
		<div class="row">row <button id="hover">x</button></div>
		<input id="box" type="checkbox" hidden><label for="box">box</label>
		<p id="twice">twice</p><button id="late" disabled>late</button>
		<div><button id="shy" onpointermove="this.style.marginLeft='300px'">shy</button></div>
		<div><button id="slippery" onpointerdown="this.style.marginLeft='300px'">slippery</button></div>
		<div><button id="fleeing" onclick="this.style.marginLeft='300px'">fleeing</button></div>
		<button id="far" style="margin-top:3000px">far</button>`+logged+`<script>
		for (const type of ["click", "dblclick"]) addEventListener(type, (e) => log(type + " " + e.target.id + " " + e.isTrusted));
		</script>`), "/")
	p.Click("#hover")
	p.DoubleClick("#twice")
	p.Eval(`setTimeout(() => { $("#late").disabled = false }, 100)`, nil)
	p.Click("#late")
	p.Click("#shy")
	p.Click("#slippery")
	p.DoubleClick("#fleeing")
	p.Click("#far")
	p.ExpectTexts("#log li", "click hover true", "click twice true", "click twice true", "dblclick twice true",
		"click late true", "click shy true", "click slippery true",
		"click fleeing true", "click fleeing true", "click fleeing true", "dblclick fleeing true", "click far true")
	p.Click("#box")
	p.ExpectChecked("#box", true)
}

func TestKeysAreReal(t *testing.T) {
	p := browser.Open(t, html(`<input id="a" value="old"><input id="b" type="number" value="7"><input id="c" type="date">`+logged+`<script>
		a.onkeydown = (e) => {
			if (e.key === "!") e.preventDefault();
			if (e.ctrlKey || e.key === "Escape") log(e.key + " " + e.code + " " + e.ctrlKey + " " + e.isTrusted);
		};
		</script>`), "/")
	p.Type("#a", " Zażółć ą!😀")
	p.ExpectValue("#a", "old Zażółć ą😀")
	p.Fill("#a", "ac")
	p.Press("#a", "ArrowLeft")
	p.Type("#a", "b")
	p.Press("", "Shift+x")
	p.Press("#a", "Control+y")
	p.Press("#a", "Escape")
	p.ExpectValue("#a", "abXc")
	p.ExpectTexts("#log li", "y KeyY true true", "Escape Escape false true")
	p.Fill("#a", "")
	p.ExpectValue("#a", "")
	p.Type("#b", ".5")
	p.ExpectValue("#b", "7.5")
	p.Press("", "Shift+Tab")
	p.ExpectFocus("#a")
	p.Fill("#c", "2026-03-04")
	p.ExpectValue("#c", "2026-03-04")
}

func TestAFormPostsWhatWasChosen(t *testing.T) {
	mux := http.NewServeMux()
	mux.Handle("GET /", html(`<form method="post" enctype="multipart/form-data"><input type="file" name="file" hidden>
		<select name="size" multiple><option value="s">Small<option value="m" selected>Medium<option value="l">Large</select>
		<button name="by" value="first">Go</button><button name="by" value="second">Other</button></form>`))
	mux.HandleFunc("POST /", func(w http.ResponseWriter, r *http.Request) {
		file, header, err := r.FormFile("file")
		if err != nil {
			t.Error(err)
			return
		}
		content, _ := io.ReadAll(file)
		html(fmt.Sprintf("<p>%s %s %s %s", header.Filename, content, r.Form["size"], r.Form["by"]))(w, r)
	})
	path := filepath.Join(t.TempDir(), "my note.txt")
	os.WriteFile(path, []byte("hello"), 0o644)

	p := browser.Open(t, mux, "/", browser.Latency(100*time.Millisecond))
	p.Upload("[type=file]", path)
	p.Select("select", "s", "Large")
	p.Submit("select")
	if got, want := p.Text("body"), "my note.txt hello [s l] [first]"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHistoryWorksAcrossAndWithinDocuments(t *testing.T) {
	p := browser.Open(t, html(`<a href="/two">two</a><button onclick="history.pushState(0, '', '/pushed')">push</button>
		<script>document.title = ++sessionStorage.loads || (sessionStorage.loads = 1)</script>`), "/one", browser.Latency(60*time.Millisecond))
	p.Reload()
	p.ExpectTitle("2")
	var visited []string
	for _, step := range []func(){
		func() { p.Click("a") }, func() { p.Click("button") }, p.Back, p.Back, p.Forward, func() { p.Visit("/two#end") },
	} {
		step()
		visited = append(visited, p.URL())
	}
	if want := []string{"/two", "/pushed", "/two", "/one", "/two", "/two#end"}; !slices.Equal(visited, want) {
		t.Errorf("visited %q, want %q", visited, want)
	}
}

func TestTabsShareCookiesAndUsersDoNot(t *testing.T) {
	p := browser.Open(t, html(`<p></p><script>document.querySelector("p").append(document.cookie)</script>`), "/")
	p.Eval(`document.cookie = "name=first"`, nil)
	tab := p.NewTab("/")
	p.NewUser("/").ExpectText("p", "")
	p.Close()
	tab.Reload()
	tab.ExpectText("p", "name=first")
}

func TestScriptsDialogsAndAppearance(t *testing.T) {
	p := browser.Open(t, html(`<button onclick="this.textContent = confirm('Sure?')">ask</button>`), "/",
		browser.Viewport(400, 300), browser.BeforeLoad("window.early = document.body === null"))
	p.SetColorScheme("dark")
	var got struct {
		Width       int
		Early, Dark bool
	}
	p.Eval(`Promise.resolve({width: innerWidth, early, dark: matchMedia("(prefers-color-scheme: dark)").matches})`, &got)
	if got.Width != 400 || !got.Early || !got.Dark {
		t.Errorf("got %+v", got)
	}
	p.Click("button")
	p.ExpectText("button", "true")
	p.OnDialog(func(message string) bool { return message != "Sure?" })
	p.Click("button")
	p.ExpectText("button", "false")
	p.Eval(`console.warn("low on", 3)`, nil)
	if got := p.Console(); !slices.Equal(got, []string{"warning: low on 3"}) {
		t.Errorf("console = %q", got)
	}
}

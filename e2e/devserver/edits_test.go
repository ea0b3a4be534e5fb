package devserver_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func newApp(t testing.TB) workspace {
	w := newWorkspace(t)
	out := workspace{t, filepath.Dir(w.dir)}.run(program, "new", "my app")
	if !strings.Contains(out, "cd 'my app'\n  go tool devserver") {
		t.Errorf("it does not give the next command:\n%s", out)
	}
	return w
}

func TestANewAppPassesItsOwnTest(t *testing.T) {
	w := newApp(t)
	if out := w.run("go", "test", "-v"); !strings.Contains(out, "--- PASS: TestEachClickCounts") {
		t.Errorf("go test printed:\n%s", out)
	}
}

// openApp starts a new app the way "devserver new" says to, and opens it.
func openApp(w workspace, path string) (*server, *browser.Page) {
	s := w.start("go", "tool", "devserver", "-addr", "localhost:0")
	s.expectServed("/", "Clicked 0 times")
	p := browser.OpenURL(w.t, s.url+path, browser.Timeout(time.Minute))
	// Restarts and crashes break the page's socket, and a request that waited for one finds its session gone.
	p.AllowErrors("WebSocket connection to", "status of 502", "status of 410")
	return s, p
}

func TestAPageFollowsEachKindOfEdit(t *testing.T) {
	w := newApp(t)
	w.edit("views.templ", " times</button>", " times</button>\n\t<input id=\"note\"/>")
	w.edit("counter.go", "return new(counter).view()", "c := new(counter)\ncomponent.Keep(ctx, \"count\", &c.count)\nreturn c.view()")
	w.edit("style.css", "main {", "main {\n  height: 4000px;")
	s, p := openApp(w, "/?from=test")
	p.Click("main button")
	p.Type("#note", "half a thou")
	p.ExpectText("main button", "Clicked 1 times")
	p.Eval(`window.sameDocument = true; scrollTo(0, 120)`, nil)
	undisturbed := func(sameDocument bool, builds int) {
		t.Helper()
		p.ExpectCount("wirelet-devserver", 0)
		p.ExpectValue("#note", "half a thou")
		p.ExpectURL("/?from=test")
		p.Wait(fmt.Sprintf(`scrollY === 120 && ("sameDocument" in window) === %v`, sameDocument))
		if s.builds() != builds {
			t.Fatalf("%d builds, want %d", s.builds(), builds)
		}
	}

	t.Log("text, in a component and in the page around it")
	w.edit("views.templ", "Clicked", "Pressed")
	p.ExpectText("main button", "Pressed 1 times")
	w.edit("views.templ", "<h1>Hello", "<h1>Goodbye")
	p.ExpectText("main h1", "Goodbye, Wirelet")
	undisturbed(true, 1)

	t.Log("an embedded stylesheet")
	w.edit("style.css", "#3b5bdb", "#010203")
	p.Wait(`getComputedStyle($("main button")).backgroundColor === "rgb(1, 2, 3)" && $$("link").length === 1`)
	undisturbed(true, 1)

	t.Log("a broken template, mended with new text")
	w.edit("views.templ", "times</button>", "times</div>")
	p.ExpectText("dialog h1", "A template has an error")
	expectFailureAt(s, p, "views.templ:10", "times</div>")
	w.edit("views.templ", "times</div>", "times so far</button>")
	p.ExpectText("main button", "Pressed 1 times so far")
	undisturbed(true, 1)

	t.Log("Go code")
	w.edit("counter.go", "n + 1", "n + 10")
	p.Wait(`!window.sameDocument`)
	undisturbed(false, 2)
	p.Click("main button")
	p.ExpectText("main button", "Pressed 11 times so far")

	t.Log("a compile error in a template's expression")
	w.edit("views.templ", "c.count.Get", "c.cuont.Get")
	p.ExpectText("dialog mark", "cuont")
	expectFailureAt(s, p, "views.templ:10", "c.cuont.Get(ctx)")
	w.edit("views.templ", "c.cuont.Get", "c.count.Get")
	undisturbed(false, 3)

	t.Log("a crash at start")
	p.Eval(`window.sameDocument = true`, nil)
	w.edit("main.go", "func main() {", "func main() {\n\t_ = os.Args[99]")
	p.Wait(`$("dialog h1").textContent === "The app crashed"`)
	expectFailureAt(s, p, "main.go:31", "os.Args[99]")
	w.edit("main.go", "_ = os.Args[99]", "")
	undisturbed(false, 5)
	p.ExpectText("main button", "Pressed 11 times so far")

	t.Log("a template in a new folder, and its removal")
	w.save("parts/foot.templ", "package parts\n\ntempl Foot() {\n\t<footer>new</footer>\n}\n")
	w.edit("views.templ", "import (", "import (\n\t\"example.com/my-app/parts\"")
	w.edit("views.templ", "</main>", "@parts.Foot()\n</main>")
	p.ExpectText("main footer", "new")
	w.edit("parts/foot.templ", "new", "newer")
	p.ExpectText("main footer", "newer")
	os.Remove(filepath.Join(w.dir, "parts/foot.templ"))
	p.ExpectText("dialog h1", "The app does not build")
}

// expectFailureAt checks that the page and the terminal both give a place and quote its source.
func expectFailureAt(s *server, p *browser.Page, place, source string) {
	s.t.Helper()
	p.Wait(fmt.Sprintf(`$("dialog[open] .place").textContent.startsWith(%q) && $(".guilty").textContent.includes(%q)`, place, source))
	s.expectPrinted(place + ":")
	s.expectPrinted(source)
}

// BenchmarkEdit measures from saving a file until the page shows the change.
func BenchmarkEdit(b *testing.B) {
	w := newApp(b)
	w.edit("views.templ", "Clicked", `<b>text-0-</b><i>{ "go-0-" }</i>Clicked`)
	w.edit("style.css", "main {", "main {\n  --mark: css-0-;")
	_, p := openApp(w, "/")
	for _, edit := range []struct{ kind, file, shown string }{
		{"text", "views.templ", `$("b").textContent`},
		{"css", "style.css", `getComputedStyle($("main")).getPropertyValue("--mark")`},
		{"go", "views.templ", `$("i").textContent`},
	} {
		b.Run(edit.kind, func(b *testing.B) {
			var times []time.Duration
			for b.Loop() {
				p.Settle()
				mark := fmt.Sprintf("%s-%d-", edit.kind, len(times)+1)
				saved := time.Now()
				w.edit(edit.file, fmt.Sprintf("%s-%d-", edit.kind, len(times)), mark)
				p.Wait(fmt.Sprintf("%s === %q", edit.shown, mark))
				times = append(times, time.Since(saved))
			}
			slices.Sort(times)
			b.ReportMetric(float64(times[len(times)/2].Milliseconds()), "median-ms")
			b.ReportMetric(float64(times[len(times)-1].Milliseconds()), "worst-ms")
		})
	}
}

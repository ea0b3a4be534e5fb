package scenarios

import (
	"bytes"
	"fmt"
	"image/png"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// These tests hold the drivers to what the scenarios count on. Their pages are not live.

func plainPage(body string, policy ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header()["Content-Security-Policy"] = slices.Clone(policy)
		io.WriteString(w, `<!DOCTYPE html><html lang="en"><head><link rel="icon" href="data:,"></head><body>`+body)
	})
}

func showPlain(t *testing.T, page http.Handler, options ...browser.Option) *stage {
	t.Parallel()
	s := newStage(t, 0)
	s.Page = browser.Open(t, page, "/", options...)
	return s
}

func TestTheDriverHearsEveryKindOfError(t *testing.T) {
	s := showPlain(t, plainPage(`<script>
		console.error("logged", location.pathname);
		Promise.reject(new Error("rejected " + location.pathname));
		if (window === top) document.write('<iframe src="/frame"></iframe>');
		throw new Error("thrown " + location.pathname)</script>`))
	s.AllowErrors("logged", "rejected", "thrown")
	s.Visit("/next")
	s.Reload()
	deadline := time.Now().Add(20 * time.Second)
	for _, want := range []string{"logged /next", "rejected /next", "thrown /next", "thrown /frame"} {
		for !slices.ContainsFunc(s.Console(), func(line string) bool { return strings.HasPrefix(line, "error:") && strings.Contains(line, want) }) {
			if time.Now().After(deadline) {
				t.Fatalf("the console lacks %q: %q", want, s.Console())
			}
		}
	}
}

func TestTheDriverKeepsAPagesPolicyAndLeavesNoTrace(t *testing.T) {
	s := showPlain(t, plainPage(`<script>window.inline = true</script>`, "default-src 'none'; img-src data:"), browser.BeforeLoad(`window.early = !document.body`))
	s.AllowErrors("Content Security Policy")
	s.expect(`[early, window.inline, document.compatMode, document.head.innerHTML]`, `true,,CSS1Compat,<link rel="icon" href="data:,">`)
	var got map[string][]float64
	s.Eval(`const list = [1, 2.5]; Promise.resolve({ a: list, b: list });`, &got)
	if fmt.Sprint(got) != "map[a:[1 2.5] b:[1 2.5]]" {
		t.Errorf("the script gave %v", got)
	}
}

func TestTheDriversInputIsReal(t *testing.T) {
	s := showPlain(t, plainPage(`<button>Go</button><input type="file" hidden><input id="last"><script>
		window.heard = [];
		for (const type of ["click", "dblclick"]) addEventListener(type, (event) => event.isTrusted && heard.push(type + event.detail));
		last.onfocus = last.onblur = (event) => heard.push(event.type);</script>`))
	s.Click("button")
	s.Click("button")
	s.DoubleClick("button")
	s.Click("button")
	s.expect("heard.splice(0)", "click1,click1,click1,click2,dblclick2,click1")

	// The page hears of the focus even after Tab has taken it past the last field.
	s.Type("#last", "aB?é")
	s.Press("", "Tab")
	s.Type("#last", "!")
	s.expect(`[heard, last.value, last.matches(":focus")]`, "focus,blur,focus,aB?é!,true")

	file := filepath.Join(t.TempDir(), "a.txt")
	os.WriteFile(file, []byte("content"), 0o600)
	s.Upload("[type=file]", file)
	s.Wait(`$("[type=file]").files[0].text().then((text) => text === "content")`)
}

func TestTheDriverAnswersDialogs(t *testing.T) {
	s := showPlain(t, plainPage(`<script>window.answers = []</script><button onclick="answers.push(confirm('click'))">Ask</button>
		<input onkeydown="answers.push(confirm('key'))">`))
	var asked atomic.Int32
	s.OnDialog(func(message string) bool {
		asked.Add(1)
		return message != "key"
	})
	s.Click("button")
	s.Press("input", "Enter")
	s.expect(`[answers, confirm("script"), confirm("key")]`, "true,false,true,false")
	if asked.Load() != 4 {
		t.Errorf("%d dialogs, want 4", asked.Load())
	}
	// A dialog may open at any moment of the driver's next command.
	s.expect(`Array.from({length: 20}, (_, i) => i % 5).every((wait) => {
		for (const end = performance.now() + wait; performance.now() < end; );
		return confirm("again");
	})`, "true")
}

func TestTheDriversTabsAreFreshAndOfTheirSize(t *testing.T) {
	s := showPlain(t, plainPage(`<input>`), browser.Viewport(700, 500))
	s.expect(`[innerWidth, innerHeight, history.length <= 2]`, "700,500,true")
	file := filepath.Join(t.TempDir(), "shot.png")
	s.Screenshot(file)
	shot, _ := os.ReadFile(file)
	if size, err := png.DecodeConfig(bytes.NewReader(shot)); size.Width != 700 || size.Height != 500 {
		t.Errorf("the screenshot is %d by %d: %v", size.Width, size.Height, err)
	}

	s.run(`document.cookie = "a=b"`)
	for want, other := range map[string]*browser.Page{"a=b": s.OpenTab("/"), "": s.OpenUser("/")} {
		other.Wait(fmt.Sprintf("document.cookie === %q", want))
		other.Type("input", "other")
		other.Wait("document.hasFocus()")
		s.Type("input", "x")
		s.Wait("document.hasFocus()")
		other.ExpectValue("input", "other")
	}
	s.ExpectValue("input", "xx")
}

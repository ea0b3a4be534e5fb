package devserver_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// strict serves a page with no live component, a stylesheet from the disk and one inlined from an
// embedded file, under a policy that allows nothing but its nonce.
const strict = `package main

import (
	_ "embed"
	"fmt"
	"net/http"
	"os"
)

//go:embed inline.css
var inline string

func main() {
	http.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'nonce-abc'; connect-src 'self'; img-src 'self'; require-trusted-types-for 'script'")
		fmt.Fprintf(w, "<!DOCTYPE html><link nonce=abc rel=stylesheet href=/disk.css><style nonce=abc>%s</style><h1>one</h1>", inline)
	})
	http.Handle("/", http.FileServer(http.Dir(".")))
	panic(http.ListenAndServe("localhost:"+os.Getenv("PORT"), nil))
}
`

func TestAPlainPageFollowsEditsUnderAStrictPolicy(t *testing.T) {
	w := newWorkspace(t)
	w.save("go.mod", "module app\n\ngo 1.26\n")
	w.save("disk.css", "h1 { order: 1 }")
	w.save("inline.css", "h1 { z-index: 1 }")
	w.save("main.go", strings.Replace(strict, "inline)", "missing)", 1))
	s := w.start(program, "-addr", "localhost:0")
	s.expectServed("/", "undefined: missing")

	p := browser.OpenURL(t, s.url, browser.Timeout(time.Minute))
	p.AllowErrors("status of 502")
	p.ExpectText("dialog .message", "undefined: missing")
	w.save("main.go", strict)
	p.ExpectText("body h1", "one")

	p.Eval(`window.sameDocument = true`, nil)
	w.edit("disk.css", ": 1", ": 2")
	p.Wait(`getComputedStyle($("h1")).order === "2" && $$("link").length === 1 && sameDocument`)
	if s.builds() != 2 {
		t.Errorf("%d builds, want the broken one and its mend", s.builds())
	}
	w.edit("inline.css", ": 1", ": 2")
	p.Wait(`getComputedStyle($("h1")).zIndex === "2"`)

	// The failure quotes markup, and is styled in spite of the policy.
	w.edit("main.go", "inline)", "missing)")
	p.ExpectText("dialog mark", "missing")
	p.ExpectTexts("h1", "one", "The app does not build")
	p.Wait(`getComputedStyle($("dialog")).display === "flex"`)
	p.Press("", "Escape")
	p.ExpectCount("dialog[open]", 0)

	// A page left open finds the next dev server.
	p.AllowErrors("WebSocket connection to")
	s.cmd.Process.Signal(os.Interrupt)
	s.cmd.Wait()
	w.save("main.go", strings.Replace(strict, "<h1>one", "<h1>two", 1))
	p.Reroute(w.start(program, "-addr", "localhost:0").url)
	p.ExpectTexts("h1", "two")
}

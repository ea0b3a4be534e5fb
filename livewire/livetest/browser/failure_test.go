package browser_test

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// A recorder is a test that can fail without failing the real one.
type recorder struct {
	testing.TB
	output   strings.Builder
	failed   bool
	cleanups []func()
}

func (r *recorder) Logf(format string, args ...any)   { fmt.Fprintf(&r.output, format+"\n", args...) }
func (r *recorder) Errorf(format string, args ...any) { r.failed = true; r.Logf(format, args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...); runtime.Goexit() }
func (r *recorder) Failed() bool                      { return r.failed }
func (r *recorder) Cleanup(f func())                  { r.cleanups = append(r.cleanups, f) }

// run calls f where Fatalf can end it.
func (r *recorder) run(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
}

func TestFailuresSayWhatHappened(t *testing.T) {
	r := &recorder{TB: t}
	var p *browser.Page
	r.run(func() {
		p = browser.Open(r, html(`<p class="x">here</p><button>under</button><div style="position:fixed;inset:0"></div>`), "/")
	})
	if r.failed {
		t.Fatal(r.output.String())
	}
	browser.SetTimeout(p, 100*time.Millisecond)
	for want, step := range map[string]func(){
		"got \"here\", want \"there\"\n<p class=\"x\">here</p>": func() { p.ExpectText("p", "there") },
		"no element matches\n<body><p":                          func() { p.Click("#none") },
		"is covered by <div":                                    func() { p.Click("button") },
		"not a valid selector":                                  func() { p.Count("p[[") },
		"does not take the focus":                               func() { p.Fill("p", "x") },
		`unknown key "Ctrl+s"`:                                  func() { p.Press("", "Ctrl+s") },
		"the history ends here":                                 p.Back,
		"nope is not defined":                                   func() { p.Eval("nope", nil) },
		"it is false":                                           func() { p.Wait("1 > 2") },
		"it waits for the server": func() {
			defer p.Eval(`delete document.documentElement.dataset.live`, nil)
			p.Eval(`Object.assign(document.documentElement.dataset, {live: "connected", busy: ""})`, nil)
			p.ExpectText("p", "here")
		},
	} {
		r.output.Reset()
		if r.run(step); !strings.Contains(r.output.String(), want) {
			t.Errorf("the failure was %q, want it to contain %q", r.output.String(), want)
		}
	}

	r.output.Reset()
	r.failed = false
	r.run(func() {
		p.AllowErrors("foreseen")
		p.Eval(`console.error("foreseen"); console.error("logged", 1);
			new Promise((done) => setTimeout(() => { setTimeout(done); throw new Error("thrown") }))`, nil)
	})
	for _, cleanup := range slices.Backward(r.cleanups) {
		r.run(cleanup)
	}
	output := r.output.String()
	if !strings.Contains(output, "logged 1") || !strings.Contains(output, "Error: thrown") || strings.Contains(output, "foreseen") {
		t.Errorf("closing reported %q", output)
	}
	path := regexp.MustCompile(`screenshot in (.*)`).FindStringSubmatch(output)
	if path == nil {
		t.Fatalf("no screenshot in %q", output)
	}
	defer os.Remove(path[1])
	if image, err := os.ReadFile(path[1]); !bytes.HasPrefix(image, []byte("\x89PNG")) {
		t.Errorf("the screenshot is no PNG: %v", err)
	}
}

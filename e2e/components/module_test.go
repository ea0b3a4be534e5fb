package components

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

const probeURL = "/testdata/probe.js"

func expectLogged(t *testing.T, page *browser.Page, text string) {
	t.Helper()
	eventually(t, "the console to say "+text, func() bool {
		return slices.ContainsFunc(page.Console(), func(line string) bool { return strings.Contains(line, text) })
	})
}

// expectHooks waits for the probe's log, and empties it.
func expectHooks(t *testing.T, page *browser.Page, want ...string) {
	t.Helper()
	expect(t, page, "window.log", asJSON(want))
	page.Eval("log.length = 0", nil)
}

func probe(name string, n *store.Value[int], before ...string) setup {
	return func(ctx context.Context) templ.Component {
		for _, url := range append(before, probeURL) {
			dom.Import(ctx, url)
		}
		return probeView(name, n)
	}
}

func TestAModulesHooksFollowItsComponent(t *testing.T) {
	t.Parallel()
	for name, policy := range policies {
		t.Run(name, func(t *testing.T) {
			names, counts := store.New([]string{"a"}), map[string]*store.Value[int]{"a": store.New(0), "b": store.New(0)}
			page := newApp(t, root(showing(component.For(names, itself, func(name string) templ.Component {
				return shadow(probe(name, counts[name]))
			}))), policy).open()
			expectHooks(t, page, "connected a0")
			names.Set(t.Context(), []string{"a", "b"})
			expectHooks(t, page, "connected b0")

			page.Eval(`delete Element.prototype.moveBefore`, nil) // so that a move takes the host out of the document
			names.Set(t.Context(), []string{"b", "a"})
			page.ExpectTexts("span", "b0", "a0")
			counts["a"].Set(t.Context(), 1)
			expectHooks(t, page, "updated a1")
			names.Set(t.Context(), []string{"b"})
			expectHooks(t, page, "disconnected a")
			expect(t, page, `servers.a("any").catch(String)`, `"Error: disconnected"`)
		})
	}
}

func TestAHostlessComponentsModuleDisconnectsWhileItsHostStays(t *testing.T) {
	t.Parallel()
	shown := store.New(true)
	page := show(t, when(shown, hostless(probe("a", store.New(0)))))
	expectHooks(t, page, "connected a0")
	shown.Set(t.Context(), false)
	expectHooks(t, page, "disconnected a")
}

func TestAModuleThatFailsHarmsNothingElse(t *testing.T) {
	t.Parallel()
	n, shown := store.New(0), store.New(true)
	page := show(t, when(shown, light(probe("a", n, "/testdata/faulty.js", "/testdata/missing.js"))))
	page.AllowErrors("faulty", "missing.js", "404")
	expectHooks(t, page, "connected a0")
	n.Set(t.Context(), 1)
	expectHooks(t, page, "updated a1")
	shown.Set(t.Context(), false)
	expectHooks(t, page, "disconnected a")
	for _, text := range []string{"faulty connected", "faulty updated", "faulty disconnected", "missing.js"} {
		expectLogged(t, page, text)
	}
}

func TestAModuleOutlastsACutAndStartsAfreshWithItsSession(t *testing.T) {
	t.Parallel()
	n := store.New(0)
	body := light(func(ctx context.Context) templ.Component {
		dom.Expose(dom.Import(ctx, probeURL), "echo", func(_ context.Context, text string) (string, error) { return text, nil })
		return templ.Join(probeView("a", n), templ.Raw(`<a href="?next">next</a>`))
	})
	page := newApp(t, body, selfPolicy).open()
	expectHooks(t, page, "connected a0")
	const call = `window.answer = servers.a("echo", "heard").catch(String); 0`
	page.Cut()
	page.Eval(call, nil)
	page.Resume()
	expect(t, page, "answer", `"heard"`)

	page.Cut()
	page.Eval(call, nil)
	deploy(t, page, newApp(t, body, selfPolicy))
	expectHooks(t, page, "disconnected a", "connected a0")
	expect(t, page, "answer", `"Error: disconnected"`)
	expect(t, page, `servers.a("echo", "again")`, `"again"`)

	page.Click("a")
	page.ExpectURL("/?next")
	expectHooks(t, page, "disconnected a", "connected a0")
}

func TestCallsGoBothWaysWithResultsAndErrors(t *testing.T) {
	t.Parallel()
	n, modules := store.New(0), make(chan *dom.Module, 1)
	a := newApp(t, light(func(ctx context.Context) templ.Component {
		m := dom.Import(ctx, probeURL)
		if err := m.Call("note", "from setup"); err != nil {
			t.Error(err)
		}
		dom.Expose(m, "add", func(ctx context.Context, by struct{ Amount int }) ([]int, error) {
			n.Set(ctx, n.Peek()+by.Amount)
			return []int{n.Peek()}, nil
		})
		dom.Expose(m, "fail", func(context.Context, any) (any, error) { return nil, errors.New("a secret") })
		dom.Expose(m, "panic", func(context.Context, any) (any, error) { panic("a secret") })
		dom.Expose(m, "func", func(context.Context, any) (any, error) { return t.Name, nil })
		modules <- m
		return probeView("a", n)
	}), selfPolicy)
	page := a.open()
	m := <-modules
	expectHooks(t, page, "connected a0", "from setup")

	var added string
	page.Eval(`servers.a("add", {amount: 2}).then((sum) => JSON.stringify(sum) + $("span").textContent)`, &added)
	if added != "[2]a2" {
		t.Errorf("the result and the page were %s", added)
	}
	for _, call := range []struct{ name, argument, failure string }{
		{"add", `"text"`, "event x-light: add was called by /testdata/probe.js: the browser did not send a struct"},
		{"fail", "null", "event x-light: a secret"},
		{"panic", "undefined", "event x-light: panic: a secret"},
		{"func", "0", "the result of func cannot be sent"},
		{"unknown", "0", `called "unknown", which is not exposed`},
	} {
		expect(t, page, fmt.Sprintf(`servers.a(%q, %s).catch(String)`, call.name, call.argument), `"Error: `+call.name+` failed on the server"`)
		a.expectFailure(call.failure)
	}
	// Repeats are only refusals: the harness fails on a failure that no step expects.
	expect(t, page, `Promise.allSettled([servers.a("add", "text"), servers.a("other", 0)]).then((all) => all.map((one) => one.status))`,
		`["rejected","rejected"]`)
	expect(t, page, `servers.a("add", "x".repeat(2e6)).catch(String)`, `"Error: not sent"`)

	for _, ask := range []struct {
		function string
		argument any
		want     string
	}{
		{"double", 21, "42 <nil>"},
		{"nothing", nil, "0 <nil>"},
		{"double", 0.25, "0 double of /testdata/probe.js: the browser did not send a int"},
		{"fail", "two\nlines", `0 fail of /testdata/probe.js: the browser threw "RangeError: two\nlines"`},
		{"unknown", nil, `0 unknown of /testdata/probe.js: the browser threw "TypeError`},
		{"enormous", nil, `0 enormous of /testdata/probe.js: the browser threw "Error: not sent"`},
	} {
		var answer store.Value[string]
		if err := dom.Ask(m, ask.function, ask.argument, func(ctx context.Context, result int, err error) error {
			answer.Set(ctx, fmt.Sprint(result, " ", err))
			return nil
		}); err != nil {
			t.Fatal(err)
		}
		eventually(t, "the answer of "+ask.function, func() bool { return answer.Peek() != "" })
		if got := answer.Peek(); !strings.HasPrefix(got, ask.want) {
			t.Errorf("got %s, want %s", got, ask.want)
		}
	}
}

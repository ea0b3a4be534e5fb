package components

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

var kinds = map[string]component.Element[setup]{"light": light, "shadow": shadow, "hostless": hostless}

// eachKind shows a view once for each kind of component, side by side on one page, and checks each.
func eachKind(t *testing.T, view func(kind component.Element[setup]) templ.Component, check func(page *browser.Page, within string)) {
	t.Helper()
	var views []templ.Component
	for name, kind := range kinds {
		views = append(views, templ.Raw(`<div id="`+name+`">`), keyed(name, light(showing(view(kind)))), templ.Raw("</div>"))
	}
	page := show(t, templ.Join(views...))
	for name := range kinds {
		check(page, "#"+name+" ")
	}
}

func keyed(key string, content templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return component.Key(key).Render(templ.WithChildren(ctx, content), w)
	})
}

// expectSeen waits for the text that the user sees in an element: with slots filled, and nothing that has none.
func expectSeen(t *testing.T, page *browser.Page, selector, want string) {
	t.Helper()
	expect(t, page, `(function seen(node) {
		if (node.nodeType === 3) return node.data;
		const assigned = node.assignedNodes?.() ?? [];
		return [...(assigned.length ? assigned : (node.shadowRoot ?? node).childNodes)].map(seen).join("");
	})($("`+selector+`")).replace(/\s+/g, "")`, asJSON(strings.ReplaceAll(want, " ", "")))
}

func TestPropsAreReflectedAndTheHostListens(t *testing.T) {
	t.Parallel()
	label := store.New(`a "b" <c>`)
	page := show(t, switchPage(label, store.New(0)))
	const attributes = `[...$("x-switch").attributes].filter((a) => !a.name.startsWith("data-")).map((a) => a.name + "=" + a.value).sort().join()`
	expect(t, page, attributes, `"aria-checked=false,label=a \"b\" <c>,role=switch,sizes=[0,2]"`)
	page.Click("x-switch")
	expect(t, page, attributes, `"aria-checked=true,disabled=,label=a \"b\" <c>,role=switch,sizes=[1,2]"`)
	label.Set(t.Context(), "other")
	page.ExpectAttribute("x-switch", "label", "other")
	page.Eval(`$("x-switch").click()`, nil)
	expect(t, page, attributes, `"aria-checked=false,label=other,role=switch,sizes=[2,2]"`)
	page.ExpectText("output", "2")
}

func TestChildrenAndNamedSlotsStayLive(t *testing.T) {
	t.Parallel()
	eachKind(t, func(kind component.Element[setup]) templ.Component { return slotsPage(kind, store.New(0)) },
		func(page *browser.Page, within string) {
			expectSeen(t, page, within+"header", "Title 0")
			page.Click(within + ".inner")
			page.Click(within + ".title")
			expectSeen(t, page, within+"header", "Untitled")
			expectSeen(t, page, within+"section", "Body 1 inner 1")
			page.Click(within + ".body")
			expectSeen(t, page, within+"header", "Title 2")
			expectSeen(t, page, within+"section", "Body 2 inner 1")
		})
}

func TestSlotsCanBeHandedOn(t *testing.T) {
	t.Parallel()
	for name, inner := range kinds {
		t.Run("to "+name, func(t *testing.T) {
			eachKind(t, func(outer component.Element[setup]) templ.Component {
				return forwardingPage(outer, inner, store.New(0))
			}, func(page *browser.Page, within string) {
				page.Click(within + "button")
				expectSeen(t, page, within+"header", "Heading 1")
				expectSeen(t, page, within+"section", "Body 1")
			})
		})
	}
}

func TestHostlessComponentsStandInTablesAndSVG(t *testing.T) {
	t.Parallel()
	names := store.New([]string{"a", "b"})
	page := show(t, hostlessPage(names))
	page.Click("#row-a")
	page.Click("#dot-a")
	page.ExpectAttribute("#dot-a", "r", "6")
	names.Set(t.Context(), []string{"c", "b", "a"})
	page.Click("#row-c")
	page.Click("#dot-c")
	page.Click("#dot-c")
	page.ExpectTexts("table > tbody > tr", "c 1", "b 0", "a 1")
	expect(t, page, `[...$("svg").children].map((dot) => dot.getBBox().width)`, "[14,10,12]")
	page.ExpectCount("x-hostless", 0)
}

func TestAComponentCanContainItself(t *testing.T) {
	t.Parallel()
	page := show(t, branch("t"))
	for _, id := range []string{"#t", "#tl", "#tlr", "#tr"} {
		page.Click(id)
	}
	expectSeen(t, page, "x-root", "t tl tll tlr tlrl tlrr tr trl trr")
	page.Click("#tl")
	expectSeen(t, page, "x-root", "t tl tr trl trr")
}

func TestContextReachesThroughSlots(t *testing.T) {
	t.Parallel()
	outer, inner := store.New("outer"), store.New("inner")
	eachKind(t, func(kind component.Element[setup]) templ.Component { return contextPage(kind, outer, inner) },
		func(page *browser.Page, within string) {
			inner.Set(t.Context(), within)
			name := strings.TrimSpace(within)
			page.ExpectTexts(within+"output", "absent", "outer", name, name)
		})
}

func TestShadowRootsAreServedAndPatchedIn(t *testing.T) {
	t.Parallel()
	late := store.New(false)
	page := show(t, templ.Join(shadow(counter("served")), when(late, shadow(showing(shadow(counter("late")))))),
		browser.HoldSocket(), browser.NoWait())
	expect(t, page, `fetch("/").then((r) => r.text()).then((html) => Document.parseHTMLUnsafe(html).querySelector("x-shadow").shadowRoot.textContent)`,
		`"served 0"`)
	page.Click(".served")
	page.Resume()
	page.ExpectText(".served", "served 1")
	late.Set(t.Context(), true)
	page.Click(".late")
	page.ExpectText(".late", "late 1")
	expect(t, page, `[document.querySelectorAll("button").length, $$("template").length, $$("x-shadow").map((x) => x.matches(":defined"))]`,
		"[0,0,[true,true,true]]")
}

func TestAwaitShowsAPlaceholderThenTheAnswerOrTheError(t *testing.T) {
	t.Parallel()
	answers := make(chan error)
	answer := store.NewAsync(func(ctx context.Context) (string, error) {
		select {
		case err := <-answers:
			return "ready", err
		case <-ctx.Done():
			return "", ctx.Err()
		}
	})
	page := show(t, awaitPage(answer))
	page.ExpectTexts("p", "loading")
	answers <- errors.New("<no>")
	page.ExpectTexts("p", "failed: <no>")
	answer.Invalidate(t.Context())
	answers <- nil
	page.ExpectTexts("p", "ready")
}

func TestABoundaryContainsAFailureAndRetries(t *testing.T) {
	t.Parallel()
	broken := store.New(true)
	a := newApp(t, root(showing(boundaryPage(broken))), selfPolicy)
	page := a.open()
	a.expectFailure("render x-shadow: out of order")
	page.Click(".outside")
	page.Click(".retry")
	a.expectFailure("render x-shadow: out of order")
	expectSeen(t, page, "x-root", "outside 1 Try again")

	page.Settle()
	broken.Set(t.Context(), false)
	page.Click(".retry")
	page.Click(".inside")
	expectSeen(t, page, "x-root", "outside 1 inside 1 working")
	broken.Set(t.Context(), true)
	a.expectFailure("render x-shadow: out of order")
	expectSeen(t, page, "x-root", "outside 1 Try again")
}

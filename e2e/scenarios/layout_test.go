package scenarios

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
)

var (
	lasting      = scene.Define("x-lasting", component.Persist(), component.CSS(`x-lasting nav{z-index:7}`))
	lastingInner = scene.Define("x-lasting-inner", component.Persist(), component.Shadow())
	styledPage   = scene.Define("x-styled-page", component.CSS(`x-lasting b{z-index:9}`))
	shadowPage   = scene.Define("x-shadow-page", component.Shadow(), component.CSS(`u{z-index:3}`))
)

func still(view scene.View) scene.Setup { return func(context.Context) scene.View { return view } }

// layout has one persistent component inside another, and both inside elements of the page's own.
func layout(s *stage, name string, content templ.Component) templ.Component {
	inner := scene.Around(lastingInner(still(func(ctx context.Context) templ.Component {
		return html(`<iframe srcdoc="inner"></iframe>%v`, templ.GetChildren(ctx))
	})), html(`<h1>%v</h1><button id="say" %v>Say</button>%v<div style="height:900px"></div>`, name, clicking(s, name), content))
	return html(`<div id="around" class="%v">%v</div>`, name, scene.Around(lasting(still(func(ctx context.Context) templ.Component {
		return html(`<nav style="height:60px;overflow:auto"><a id="a" href="/a">a</a><a id="b" href="/b">b</a><div style="height:400px"></div></nav>
			<input id="find" %v><b>b</b><iframe srcdoc="outer"></iframe><main style="height:200px;overflow:auto">%v</main>`,
			on.Event(ctx, "keydown", func(ctx context.Context, _ struct{}) error { return nav.Visit(ctx, "/b") }, on.Keys("Enter")), templ.GetChildren(ctx))
	})), html(`<section title="%v">%v</section>`, name, inner)))
}

// clicking is a listener that is made in the render which writes it.
func clicking(s *stage, word string) templ.Component {
	return scene.View(func(ctx context.Context) templ.Component { return html("%v", on.Click(ctx, s.noting(word))) })
}

func TestAPersistentComponentsNodesNeverLeaveTheDocument(t *testing.T) {
	play(t, func(s *stage) {
		s.route("/a", "a", layout(s, "a", styledPage(still(func(context.Context) templ.Component { return html("a") }))))
		s.route("/b", "b", layout(s, "b", shadowPage(still(func(ctx context.Context) templ.Component {
			return html(`<u %v>u</u><x-own></x-own>`, on.Click(ctx, s.noting("u")))
		}))))
		s.open("/a")
		s.Wait(`$("x-lasting > iframe").contentDocument.body?.textContent && $("x-lasting-inner").shadowRoot.firstChild.contentDocument.body?.textContent`)
		s.run(`customElements.get("x-own") || customElements.define("x-own", class extends HTMLElement {});
			window.panes = [$("x-lasting > iframe"), $("x-lasting-inner").shadowRoot.firstChild];
			for (const frame of panes) frame.contentWindow.same = true;
			window.detached = 0;
			new MutationObserver((records) => {
				for (const node of records.flatMap((record) => [...record.removedNodes])) detached += node.matches?.("x-lasting,x-lasting-inner,#around,body") ?? 0;
			}).observe(document, { subtree: true, childList: true });
			$("nav").scrollTop = $("main").scrollTop = 100`)
		const layers = `["nav", "b"].map((selector) => getComputedStyle($(selector)).zIndex)`
		s.expect(layers, "7,9")

		s.Type("#find", "typed")
		s.Press("#find", "Enter")
		s.ExpectText("h1", "b")
		s.ExpectFocus("#find")
		s.ExpectValue("#find", "typed")
		s.expect(`[$("nav").scrollTop, $("main").scrollTop, $("#around").className, $("section").title]`, "100,0,b,b")
		s.expect(layers, "7,auto")
		s.Wait(`getComputedStyle($("u")).zIndex === "3" && $("x-own").matches(":defined")`)
		s.Click("u")
		s.Click("#say")
		s.expectHeard("u b")

		s.Click("#a")
		s.ExpectText("h1", "a")
		s.ExpectFocus("h1") // from a link, the focus goes on to the new page
		s.Wait(layers + `.join() === "7,9"`)
		s.Back()
		s.ExpectText("h1", "b")
		s.expect(`[detached, ...panes.map((frame) => frame.contentWindow.same)]`, "0,true,true")
		s.restart()
		s.Click("#say")
		s.expectHeard("b")
	})
}

func TestALinkHasAViewTransitionOnlyIfTheCSSAsksForOne(t *testing.T) {
	t.Parallel()
	const rule = `@view-transition{navigation:auto}::view-transition-group(root){animation-duration:60s}`
	for css, want := range map[string]bool{
		"": false, rule: true, "@media print{" + rule + "}": false, rule + "@media screen{@view-transition{navigation:none}}": false,
	} {
		t.Run(fmt.Sprint(len(css)), func(t *testing.T) {
			s := newStage(t, 50*time.Millisecond)
			s.head = "<style>" + css + "</style>"
			longPage(s, "a", `<a href="/b">b</a>`)
			longPage(s, "b", "")
			s.open("/a")
			var known bool
			if s.Eval(`"CSSViewTransitionRule" in window`, &known); !known {
				t.Skip("this engine has no view transitions between pages")
			}
			s.run(`window.transitions = []; const start = Document.prototype.startViewTransition;
				Document.prototype.startViewTransition = function (change) { transitions.push(start.call(this, change)); return transitions.at(-1) }`)
			s.Click("a")
			s.ExpectText("h1", "b")
			if s.expect("transitions.length > 0", fmt.Sprint(want)); !want {
				return
			}
			// The browser gives a click during the transition to the html element.
			s.run(`transitions[0].ready.then(() => {
				const { x, y } = $("button").getBoundingClientRect();
				document.documentElement.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, clientX: x + 3, clientY: y + 3 }));
			})`)
			s.expectHeard("b")
		})
	}
}

func TestBackReturnsToTheScrollPositionOfAPageInAShell(t *testing.T) {
	play(t, func(s *stage) {
		shell := lasting(still(func(ctx context.Context) templ.Component { return html(`<nav></nav>%v`, templ.GetChildren(ctx)) }))
		for name, next := range map[string]string{"a": "b", "b": "a"} {
			s.route("/"+name, name, scene.Around(shell, html(`<h1>%v</h1><div style="height:4000px"></div><a href="/%v">Next</a>`, name, next)))
		}
		s.open("/a")
		s.run(`$("nav").same = true`)
		s.Click("a")
		s.ExpectText("h1", "b")
		s.expect("scrollY", "0")
		s.Back()
		s.ExpectText("h1", "a")
		s.expect(atBottom+` && $("nav").same`, "true")
	})
}

package scenarios

import (
	"context"
	"fmt"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

// outline is a script's function that spells out all that a DOM holds, with what its controls show.
// Adjacent texts count as one, as they do in markup.
const outline = `window.outline = (parent) => [...(parent.content?.nodeType ? parent.content : parent).childNodes].map((node) => {
	if (node.nodeType === 3) return node.data.replace(/[&<]/g, "&$&");
	if (node.nodeType !== 1) return "<!" + node.data + ">";
	const space = (of) => of.namespaceURI?.replace(/.*\/(?=.)/, "").concat(" ") ?? "";
	const attributes = [...node.attributes].map((a) => " " + space(a) + a.name + "=" + JSON.stringify(a.value)).sort().join("");
	const state = node.matches("select") ? node.selectedIndex : node.matches("input,textarea") ? [node.value, node.checked] : "";
	return "<" + space(node).replace("xhtml ", "") + node.localName + attributes + (state === "" ? "" : " shows " + state) + ">" + outline(node) + "</>";
}).join("");`

// expectAsIfFresh loads the page again, and checks that this makes no difference.
func expectAsIfFresh(s *stage) {
	s.t.Helper()
	s.Settle()
	var patched string
	s.Eval(outline+"outline(document.body)", &patched)
	s.Reload()
	s.Settle()
	s.run(outline)
	s.expect("outline(document.body)", patched)
}

var rows = scene.Define("x-rows")

func TestMarkupThatAParserRepairsIsPatchedAsItLoads(t *testing.T) {
	play(t, func(s *stage) {
		s.config.Development = true
		var count store.Value[int]
		each := func(ctx context.Context, markup string) templ.Component {
			var all []templ.Component
			for i := range count.Get(ctx) {
				all = append(all, html(markup, on.Click(ctx, s.noting(fmt.Sprint(i))), i))
			}
			return templ.Join(all...)
		}
		part := func(element func(scene.Setup) templ.Component, first, markup string) templ.Component {
			return element(func(context.Context) scene.View {
				return func(ctx context.Context) templ.Component { return html(first+"%v", each(ctx, markup)) }
			})
		}
		const row, block = `<tr><td %v>%v</td></tr>`, `<div %v>%v</div>`
		count.Set(s.t.Context(), 1)
		// The last p has no end tag: that would be the page's own markup, which no component mends.
		s.route("/{$}", "Repairs", html(`%v%v<table id="e">%v</table><section id="f"><p>%v</section>`,
			scene.Live(func(ctx context.Context) templ.Component {
				return html(`<table id="a">%v</table><section id="b"><p>before%vafter</p></section>`, each(ctx, row), each(ctx, block))
			}),
			scene.Live(func(context.Context) templ.Component {
				return html(`<table id="c">%v</table><section id="d"><p>%v</p></section>`, part(rows, "", row), part(scene.Component, "", block))
			}),
			// A root cannot see the page around it, so its first tag has to say that it stands in a table.
			part(rows, "<tr><th></th></tr>", row), part(scene.Component, "", block)))
		s.open("/")
		for _, n := range []int{3, 0, 2} {
			push(s, &count, n)
			for _, table := range []string{"#a", "#c", "#e"} {
				s.ExpectCount(table+" > tbody > tr > td", n)
			}
			s.ExpectCount("section div", 3*n)
			if n > 0 {
				s.run(`for (const part of $$("table, section")) [...part.querySelectorAll("td, div")].at(-1).click()`)
				s.expectHeard(fmt.Sprintf("%[1]d %[1]d %[1]d %[1]d %[1]d %[1]d", n-1))
			}
			expectAsIfFresh(s)
		}
		s.expectLogged("x-scene", "<tr> cannot stand in <table> here (at x-scene > table)", "the browser's DOM is not what was rendered")
	})
}

func TestPatchedSVGHasItsNamespacesAndDraws(t *testing.T) {
	play(t, func(s *stage) {
		var step store.Value[int]
		s.show(func(ctx context.Context) templ.Component {
			n := step.Get(ctx)
			return html(`<svg width="100" height="100" viewBox="0 0 %v 100"><defs><rect id="r1" width="10" height="10"/><rect id="r2" width="20" height="20"/></defs>%v</svg>`,
				100+n, when(n > 0, `<use xlink:href="#r%v"/><linearGradient gradientUnits="userSpaceOnUse"/>
					<foreignObject y="50" width="50" height="50"><p %v>%v</p></foreignObject>`, n, on.Click(ctx, s.noting("hit")), n))
		})
		for n := 1; n <= 2; n++ {
			push(s, &step, n)
			s.expect(`[$("svg").viewBox.baseVal.width, $("use").getBBox().width, $("use").nextSibling instanceof SVGLinearGradientElement,
				$("svg p") instanceof HTMLElement]`, fmt.Sprintf("%d,%d,true,true", 100+n, 10*n))
		}
		s.Click("svg p")
		s.expectHeard("hit")
		expectAsIfFresh(s)
	})
}

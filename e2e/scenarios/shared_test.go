package scenarios

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

// A poll is a shared component with a row for each choice, and a tab that shows before the server has answered.
type poll struct {
	*stage
	choices store.List[string]
	tab     store.Value[string]
}

var choiceRow = component.New("x-choice", func(_ context.Context, name string) (templ.Component, error) {
	var votes store.Value[int]
	return scene.View(func(ctx context.Context) templ.Component {
		return html(`<button id="%v" %v>%v %v</button><input aria-label="Why">`, name, on.Click(ctx, func(ctx context.Context) error {
			votes.Update(ctx, func(n int) int { return n + 1 })
			return dom.Focus(ctx, "input")
		}), name, votes.Get(ctx))
	}), nil
}, component.CSS("x-choice button{color:rgb(1,2,3)}"))

func (p *poll) component(with ...component.Option) templ.Component {
	p.choices.Set(p.t.Context(), []string{"tea", "milk"})
	return component.New("x-poll", func(context.Context, component.None) (templ.Component, error) {
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`%v<a id="tab" %v>More</a><p id="more" %v>more</p>`,
				component.For(&p.choices, func(name string) string { return name }, choiceRow), on.Set(ctx, &p.tab, "more"), dom.Show(ctx, &p.tab, "more"))
		}), nil
	}, append(with, component.Shared())...)(component.None{})
}

func TestASharedComponentWorksInEveryPageThatShowsIt(t *testing.T) {
	for name, with := range map[string]component.Option{"plain": {}, "shadow": component.Shadow(), "hostless": component.Hostless()} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				s.policy, s.config.Development = "script-src 'self'; style-src 'self'", s.latency == 0
				p := &poll{stage: s}
				shared := p.component(with)
				var own store.List[int] // the page's own rows take templates and ids between the shared ones
				shell := scene.Define("x-shell", component.Persist())(func(context.Context) scene.View {
					return func(context.Context) templ.Component {
						return html(`<a id="next" href="/next">Next</a>%v`, component.For(&own, func(n int) int { return n }, func(n int) templ.Component { return html(`<i>%v</i>`, n) }))
					}
				})
				s.route("/{$}", "Poll", html(`%v%v`, shell, shared))
				s.route("/next", "Next", html(`%v<h1>Next</h1>%v`, shell, shared))
				s.open("/", ownTab)
				s.Click("#milk")
				s.ExpectFocus("#milk + input")
				s.Type("#milk + input", "cold")
				want := []string{"tea 0", "milk 1"}
				for i := range 3 {
					own.Append(t.Context(), i)
					p.choices.Insert(t.Context(), 0, fmt.Sprint("c", i))
					want = slices.Insert(want, 0, fmt.Sprintf("c%d 0", i))
					s.ExpectTexts("x-choice button", want...)
				}
				s.ExpectValue("#milk + input", "cold")
				s.expect(`getComputedStyle($("#c2")).color`, "rgb(1, 2, 3)")

				s.Click("#next")
				s.ExpectText("h1", "Next")
				s.Click("#c1")
				want[1] = "c1 1"
				s.ExpectTexts("x-choice button", want...)
				s.expect(`getComputedStyle($("#c2")).color`, "rgb(1, 2, 3)")
				s.Cut()
				s.Click("#tab")
				s.Wait(`!$("#more").hidden`)
				s.Click("#tea")
				p.choices.Remove(t.Context(), 0)
				s.Resume()
				s.ExpectTexts("x-choice button", "c1 1", "c0 0", "tea 1", "milk 1")

				s.restart()
				s.Click("#c0")
				s.ExpectTexts("x-choice button", "c1 0", "c0 1", "tea 0", "milk 0")
				s.ExpectTexts("x-shell i", "0", "1", "2")
				s.expect(`errors`, "")
			})
		})
	}
}

func TestASharedComponentHasTheDOMOfAnOrdinaryOne(t *testing.T) {
	t.Parallel()
	const dump = `(function dump(n) { return n.nodeType === 3 ? n.data : n.nodeType !== 1 ? "" :
		"<" + n.namespaceURI.split("/").at(-1) + ":" + n.localName + ">" + [...n.childNodes].map(dump).join("") + "</>" })($("#at"))`
	for _, c := range []struct {
		name, around, row string
		child             bool
	}{
		{"tbody children", `<table id="at"><tbody>%v</tbody></table>`, `<tr><td %v>%v</td></tr>`, true},
		{"tr", `<table id="at"><tbody><tr>%v</tr></tbody></table>`, `<td %v>%v</td>`, false},
		{"select children", `<select id="at">%v</select>`, `<option %v>%v</option>`, true},
		{"svg children", `<svg id="at">%v</svg>`, `<text %v>%v</text>`, true},
		{"svg with a", `<svg id="at">%v</svg>`, `<a %v><text>%v</text></a>`, false},
		{"svg with gradient", `<svg id="at">%v</svg>`, `<linearGradient><stop/></linearGradient><text %v>%v</text>`, false},
		{"svg with foreignObject", `<svg id="at">%v</svg>`, `<foreignObject><p %v>%v</p></foreignObject>`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			var got [2]string
			for i, with := range []component.Option{{}, component.Shared()} {
				t.Run([]string{"ordinary", "shared"}[i], func(t *testing.T) {
					s := newStage(t, 0)
					rows := store.NewList([]int{1, 2})
					row := func(n int) templ.Component {
						return scene.View(func(ctx context.Context) templ.Component {
							return html(c.row, on.Signal(ctx, "poke", func(ctx context.Context) error { return s.note(ctx, n) }), n)
						})
					}
					each := row
					if c.child {
						each = component.New("x-row", func(_ context.Context, n int) (templ.Component, error) { return row(n), nil })
					}
					board := component.New("x-board", func(context.Context, component.None) (templ.Component, error) {
						return component.For(rows, func(n int) int { return n }, each), nil
					}, with)(component.None{})
					s.show(func(context.Context) templ.Component { return html(c.around, board) })
					s.Eval(dump, &got[i])
					rows.Insert(t.Context(), 1, 3)
					rows.Remove(t.Context(), 0)
					s.tick()
					s.tick()
					var later string
					s.Eval(dump, &later)
					got[i] += "\n     " + later
					s.run(`$$("#at [data-on]").forEach(e => e.dispatchEvent(new Event("poke")))`)
					s.Settle()
					got[i] += " heard " + s.Text("#heard") + s.log.String()
				})
			}
			if got[0] != got[1] {
				t.Errorf("\nordinary %s\nshared   %s", got[0], got[1])
			}
		})
	}
}

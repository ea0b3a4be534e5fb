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

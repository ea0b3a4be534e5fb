package scenarios

import (
	"context"
	"slices"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

func itself(name string) string { return name }

func removing(names *store.Value[[]string], name string) on.Handler {
	return func(ctx context.Context) error {
		names.Update(ctx, func(all []string) []string {
			return slices.DeleteFunc(slices.Clone(all), func(other string) bool { return other == name })
		})
		return nil
	}
}

// loops are the ways to write a list.
var loops = map[string]func(ctx context.Context, names *store.Value[[]string], row func(context.Context, string) templ.Component) templ.Component{
	"keyed": func(_ context.Context, names *store.Value[[]string], row func(context.Context, string) templ.Component) templ.Component {
		return component.For(names, itself, func(name string) templ.Component {
			return scene.View(func(ctx context.Context) templ.Component { return row(ctx, name) })
		})
	},
	"plain": func(ctx context.Context, names *store.Value[[]string], row func(context.Context, string) templ.Component) templ.Component {
		var rows []templ.Component
		for _, name := range names.Get(ctx) {
			rows = append(rows, row(ctx, name))
		}
		return templ.Join(rows...)
	},
}

// showLists shows a list of each kind, whose id is its kind.
func showLists(s *stage, names []string, row func(context.Context, *store.Value[[]string], string) templ.Component) map[string]*store.Value[[]string] {
	lists := map[string]*store.Value[[]string]{"keyed": store.New(names), "plain": store.New(names)}
	list := func(ctx context.Context, kind string) templ.Component {
		return loops[kind](ctx, lists[kind], func(ctx context.Context, name string) templ.Component { return row(ctx, lists[kind], name) })
	}
	s.show(func(ctx context.Context) templ.Component {
		return html(`<ul id="keyed">%v</ul><ul id="plain">%v</ul>`, list(ctx, "keyed"), list(ctx, "plain"))
	})
	return lists
}

func TestAMessageAboveAFieldIsOneInsert(t *testing.T) {
	play(t, func(s *stage) {
		var text store.Value[string]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<main>%v<div><input %v></div></main>`, when(text.Get(ctx) != "", `<div>Too short</div>`), on.Bind(ctx, &text))
		})
		s.run(`record($("main")); $("input").mark = true`)
		s.Type("input", "a")
		s.ExpectText("main", "Too short")
		s.expect(`writes.filter((write) => write !== "@value")`, "+Too short")
		s.expect(`document.activeElement.mark`, "true")
	})
}

func TestATickLeavesWithItsRow(t *testing.T) {
	play(t, func(s *stage) {
		showLists(s, []string{"a", "b", "c"}, func(ctx context.Context, names *store.Value[[]string], name string) templ.Component {
			done := func(ctx context.Context, _ bool) error { return removing(names, name)(ctx) }
			return html(`<li><input type="checkbox" %v>%v</li>`, on.Check(ctx, done), name)
		})
		s.Click("#keyed input")
		s.Click("#plain input")
		s.ExpectTexts("li", "b", "c", "b", "c")
		s.ExpectCount(":checked", 0)
	})
}

func TestClicksBeforeAnyAnswerActOnTheRowsThatWereClicked(t *testing.T) {
	play(t, func(s *stage) {
		showLists(s, []string{"a", "b", "c", "d", "e"}, func(ctx context.Context, names *store.Value[[]string], name string) templ.Component {
			return html(`<li>%v<button %v></button></li>`, name, on.Click(ctx, removing(names, name)))
		})
		s.run(`for (const list of $$("ul")) for (const row of [0, 1, 3]) list.children[row].lastChild.click()`)
		s.ExpectTexts("li", "c", "e", "c", "e")
		s.expect("errors", "")
	})
}

func TestActingOnADeletedRowIsAcknowledgedAndHarmless(t *testing.T) {
	play(t, func(s *stage) {
		lists := showLists(s, []string{"a", "b"}, func(ctx context.Context, _ *store.Value[[]string], name string) templ.Component {
			return html(`<li><button %v>%v</button></li>`, on.Click(ctx, s.noting(name)), name)
		})
		s.Cut()
		s.Click("#keyed button")
		lists["keyed"].Set(s.t.Context(), []string{"b"})
		s.Resume()
		s.ExpectTexts("#keyed li", "b")
		s.Click("#keyed button")
		s.ExpectCount("[data-pending]", 0)
		s.expect("errors", "")
		s.expectHeard("b")
	})
}

var counter = component.Define("x-counter", func(ctx context.Context, name store.Readable[string]) (templ.Component, error) {
	var count store.Value[int]
	return scene.View(func(ctx context.Context) templ.Component {
		return html(`<button id="%v" %v>%v%v</button>`,
			name.Get(ctx), on.Click(ctx, setting(&count, count.Get(ctx)+1)), name.Get(ctx), count.Get(ctx))
	}), nil
})

func TestSurvivingRowsKeepTheirStateAndADuplicateKeyIsAnError(t *testing.T) {
	play(t, func(s *stage) {
		s.expected = "duplicate key"
		names := store.New([]string{"a", "b", "c"})
		s.show(func(context.Context) templ.Component { return component.For(names, itself, counter) })
		s.Click("#a")
		s.Click("#c")
		s.ExpectTexts("button", "a1", "b0", "c1")
		push(s, names, []string{"c"})
		push(s, names, []string{"a", "b", "c"})
		s.ExpectTexts("button", "a0", "b0", "c1")
		push(s, names, []string{"b", "b"})
		s.ExpectTexts("button", "a0", "b0", "c1")
		s.expectLogged("duplicate key", "unique")
	})
}

func TestSortingDisturbsNoRow(t *testing.T) {
	play(t, func(s *stage) {
		names := store.New([]string{"a", "b", "c", "d"})
		s.show(func(context.Context) templ.Component {
			return html(`<ul>%v</ul>`, component.For(names, itself, func(name string) templ.Component {
				return scene.View(func(ctx context.Context) templ.Component {
					return html(`<li id="%v">%v<input %v><div style="height:20px;overflow:auto"><p style="height:99px"></p></div><video muted></video></li>`,
						name, name, on.Blur(ctx, s.noting("blur")))
				})
			}))
		})
		s.Type("#a input", "hello")
		s.run(`$("#a input").setSelectionRange(1, 3); $("#a div").scrollTop = 30; record($("ul"));
			const canvas = document.createElement("canvas");
			$("#a video").srcObject = canvas.captureStream();
			// A stream has a frame only when its canvas is drawn on, and a player that starts late misses the first.
			const drawing = setInterval(() => canvas.getContext("2d").fillRect(0, 0, 1, 1), 20);
			$("#a video").play().then(() => clearInterval(drawing))`)
		const state = `[document.activeElement === $("#a input"), $("#a input").selectionStart, $("#a input").selectionEnd, $("#a video").paused]`
		push(s, names, []string{"b", "c", "d", "a"})
		s.expect("writes", "-a,+a")
		s.expect(state, "true,1,3,false")
		s.expect(`$("#a div").scrollTop`, "30")

		s.run(`delete Element.prototype.moveBefore`)
		push(s, names, []string{"a", "b", "c", "d"})
		s.expect(state, "true,1,3,false")
		s.expect(`$("#a div").scrollTop`, "30")
		s.expectHeard("")
	})
}

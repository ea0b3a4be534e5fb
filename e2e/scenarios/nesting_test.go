package scenarios

import (
	"context"
	"slices"
	"testing"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/input"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

// These are effects and drags within one another.

func rowsOf(keys store.Readable[[]string], row func(ctx context.Context, key string) templ.Component) templ.Component {
	return component.For(keys, func(key string) string { return key }, func(key string) templ.Component {
		return scene.View(func(ctx context.Context) templ.Component { return row(ctx, key) })
	})
}

func without(rows *store.Value[[]string], key string) on.Handler {
	return func(ctx context.Context) error {
		rows.Set(ctx, slices.DeleteFunc(slices.Clone(rows.Get(ctx)), func(row string) bool { return row == key }))
		return nil
	}
}

func (s *stage) notingMove(list string) func(context.Context, on.Move[string]) error {
	return func(ctx context.Context, m on.Move[string]) error { return s.note(ctx, m.Key, "to", list) }
}

func TestAFieldTakesTheServersValueOnceItsEffectHasGone(t *testing.T) {
	playFar(t, func(s *farStage) {
		var text store.Value[string]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input %v><button %v>Clear</button>`, on.Bind(ctx, &text), on.Set(ctx, &text, "", on.Meanwhile("input", templ.Attributes{"value": ""})))
		})
		s.Type("input", "abc")
		s.Click("button")
		s.ExpectValue("input", "")
	})
}

func TestARowLeavesAsItsUserLastSawIt(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.style(slowMotion)
		rows, open := store.New([]string{"a"}), store.New(true)
		s.show(func(context.Context) templ.Component {
			return rowsOf(rows, func(ctx context.Context, key string) templ.Component {
				return html(`<li data-animate><p %v><button %v %v>Delete</button></p></li>`,
					dom.Show(ctx, open, true), on.Click(ctx, without(rows, key)), on.Set(ctx, open, false))
			})
		})
		s.film(`$("li p").hidden`)
		s.Click("button")
		s.Wait(`$("[data-leaving]") && !$("html[data-busy]")`)
		s.expect("reel.shots", "false,true")
	})
}

func TestADoubleClickDeletesOneRow(t *testing.T) {
	playFar(t, func(s *farStage) {
		rows := store.New([]string{"a", "b", "c"})
		s.show(func(context.Context) templ.Component {
			return rowsOf(rows, func(ctx context.Context, key string) templ.Component {
				return html(`<p><button %v>Delete</button></p>`, on.Click(ctx, without(rows, key), on.Meanwhile("p", templ.Attributes{"hidden": true})))
			})
		})
		s.Cut()
		s.run(`for (const detail of [1, 2]) {
			const click = () => $("p:not([hidden]) button").dispatchEvent(new MouseEvent("click", { detail, bubbles: true }));
			if (detail === 1) click(); else setTimeout(() => { click(); window.doubled = true });
		}`)
		s.Wait("window.doubled")
		s.Resume()
		expectState(s.stage, rows, "[b c]")
	})
}

func TestNestedListsKeepTheirRowsAndTheirHandles(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.style(`ul, ol { margin: 0 } p { height: 40px; margin: 0 } ol { display: flex; align-items: center } ol li { width: 100px } #y p { height: 48px }`)
		inner := rowsOf(store.New([]string{"x", "y"}), func(_ context.Context, key string) templ.Component {
			return html(`<li id="%v"><p data-handle>%v</p></li>`, key, key)
		})
		outer := rowsOf(store.New([]string{"a", "b"}), func(ctx context.Context, key string) templ.Component {
			return html(`<li id="%v" tabindex="0"><p>%v</p>%v</li>`, key, key, when(key == "a", `<ol %v>%v</ol>`, on.Sort(ctx, "all", s.notingMove("inner")), inner))
		})
		s.show(func(ctx context.Context) templ.Component {
			return html(`<ul %v>%v</ul>`, on.Sort(ctx, "all", s.notingMove("outer")), outer)
		})
		s.Drag("#y", "#x") // that list runs across, and its rows differ in height
		s.keys("#a", "Space", "ArrowDown", "Space")
		s.ExpectText("#heard", "y to inner a to outer")
	})
}

func TestADragInARowsDialogLeavesTheRowAlone(t *testing.T) {
	playFar(t, func(s *farStage) {
		if s.engine != "chromium" {
			s.t.Skip("only Chromium's driver moves the mouse by hand")
		}
		open := store.New(true)
		rows := rowsOf(store.New([]string{"a", "b"}), func(ctx context.Context, key string) templ.Component {
			return html(`<li>%v%v</li>`, key, when(key == "a", `<dialog %v>Some text to select</dialog>`, dom.Modal(ctx, open)))
		})
		s.show(func(ctx context.Context) templ.Component {
			return html(`<ul %v>%v</ul>`, on.Sort(ctx, "", s.notingMove("list")), rows)
		})
		var box struct{ X, Y, Width, Height float64 }
		s.Eval(`$("dialog").getBoundingClientRect().toJSON()`, &box)
		for i, kind := range []input.DispatchMouseEventType{"mousePressed", "mouseMoved", "mouseReleased"} {
			command(s.stage, input.DispatchMouseEvent, input.DispatchMouseEventParams{
				Type: kind, X: box.X + 5 + float64(min(i, 1))*(box.Width-10), Y: box.Y + box.Height/2, Button: input.MouseButtonLeft, Buttons: 1, ClickCount: 1,
			})
		}
		s.ExpectText("#heard", "")
		s.expect("getSelection()", "Some text to select")
	})
}

func TestARowShowsOnceWhileOnlyItsNewListHasLoaded(t *testing.T) {
	play(t, func(s *stage) {
		round, release := new(store.Value[int]), make(chan struct{})
		s.route("/{$}", "Loads", scene.Component(func(ctx context.Context) scene.View {
			var lists []templ.Component
			for i, answers := range [][2][]string{{{"a", "b"}, {"b"}}, {{"c"}, {"a", "c"}}} {
				keys, _ := component.Load(ctx, func(ctx context.Context) ([]string, error) {
					n := round.Get(ctx)
					if n > 0 && i == 0 {
						select {
						case <-release:
						case <-ctx.Done():
						}
					}
					return answers[n], nil
				})
				moved := func(ctx context.Context, _ on.Move[string]) error { round.Set(ctx, 1); return nil }
				lists = append(lists, scene.View(func(ctx context.Context) templ.Component {
					return html(`<ol %v>%v</ol>`, on.Sort(ctx, "all", moved), rowsOf(keys, func(_ context.Context, key string) templ.Component {
						return html(`<li id="%v" tabindex="0">%v</li>`, key, key)
					}))
				}))
			}
			return func(context.Context) templ.Component { return templ.Join(lists...) }
		}))
		s.open("/")
		s.film(`$("ol[data-pending]") ? ` + shownLanes + ` : ""`)
		s.keys("#a", "Space", "ArrowRight", "Space")
		s.Wait(`$$("#a").length === 2`)
		s.expect("reel.shots.filter(Boolean)", "b/a c")
		close(release)
		s.Wait(`$$("#a").length === 1`)
	})
}

func TestKeysAndFocusAmongDialogsListsAndTabs(t *testing.T) {
	playFar(t, func(s *farStage) {
		var first, second, list store.Value[bool]
		s.show(func(ctx context.Context) templ.Component {
			return html(`<div role="tablist" %v><div role="tab" tabindex="0" %v>Tab <button id="shut" %v>Shut</button></div></div>
				<button id="open" %v>Open</button>
				<dialog id="second" %v><input role="combobox" aria-controls="list" %v %v><ul id="list" role="listbox" %v %v><li role="option">One</li></ul></dialog>
				<dialog %v><button %v %v>Next</button></dialog>`,
				dom.Arrows(ctx), on.Click(ctx, s.noting("tab")), on.Click(ctx, s.noting("shut"), on.StopPropagation()), on.Set(ctx, &first, true),
				dom.Modal(ctx, &second), on.Set(ctx, &list, true), on.Set(ctx, &list, false, on.Events("keydown"), on.Keys("Escape")),
				dom.Arrows(ctx), dom.Show(ctx, &list, true),
				dom.Modal(ctx, &first), on.Set(ctx, &first, false), on.Set(ctx, &second, true))
		})
		s.keys("#shut", "Enter")
		s.keys("#open", "Enter", "Enter", "ArrowDown", "Escape")
		s.ExpectText("#heard", "shut")
		s.expect(`[$("#list").hidden, $("#second").open]`, "true,true")
		s.keys("", "Escape")
		s.ExpectFocus("#open")
	})
}

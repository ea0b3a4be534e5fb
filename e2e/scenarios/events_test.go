package scenarios

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

func TestKeysAreFilteredWithTheirModifiers(t *testing.T) {
	play(t, func(s *stage) {
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input %v %v %v %v %v %v %v>`,
				on.Key(ctx, "Enter", s.noting("enter")), on.Key(ctx, "Shift+Enter", s.noting("shifted")),
				on.Key(ctx, "Alt+Shift+k", s.noting("chord"), on.PreventDefault()), on.Key(ctx, "?", s.noting("help")),
				on.Key(ctx, "Space", s.noting("space"), on.PreventDefault()), on.Key(ctx, "Control++", s.noting("plus")),
				on.Event(ctx, "keyup", noted[on.Keyboard](s), on.Keys("Control+b", ";")))
		})
		for _, key := range []string{"Enter", "Control+Enter", "Shift+Enter", "k", "Alt+Shift+k", "?", "Space", "Control++", "Control+b", ";"} {
			s.Press("input", key)
		}
		s.expectHeard("enter shifted chord help space plus {b KeyB false {false true false false}} {; Semicolon false {false false false false}}")
		s.ExpectValue("input", "k?;")
	})
}

func TestEventsCarryTheirDataAndObeyTheirOptions(t *testing.T) {
	play(t, func(s *stage) {
		pointed := func(ctx context.Context, p on.Pointer) error {
			return s.note(ctx, p.PointerType, p.ClientX, p.OffsetY, p.Buttons, p.ShiftKey)
		}
		type picked struct {
			ID   string `json:"target.id"`
			Item string `json:"detail.item.id"`
		}
		s.show(func(ctx context.Context) templ.Component {
			return html(`<div id="pad" style="position:fixed;right:auto;left:500px;top:300px;width:100px;height:40px" %v %v %v></div>
				<div %v><button id="bubbles" %v>a</button><button id="stops" %v>b</button><a href="/away" %v>c</a></div>
				<input %v %v %v><button id="twice" %v %v>d</button>`,
				on.Event(ctx, "pointerdown", pointed), on.Event(ctx, "my:data, and more", noted[[]int](s)),
				on.Event(ctx, "picked", noted[picked](s)),
				on.Click(ctx, s.noting("outer")), on.Click(ctx, s.noting("inner")),
				on.Click(ctx, s.noting("stopped"), on.StopPropagation()), on.Click(ctx, s.noting("link"), on.PreventDefault()),
				on.Focus(ctx, s.noting("focus")), on.Blur(ctx, s.noting("blur")), on.Change(ctx, noted[string](s)),
				on.DoubleClick(ctx, s.noting("twice")), on.Event(ctx, "mouseenter", noted[struct{}](s)))
		})
		s.Click("#pad")
		s.run(`$("#pad").dispatchEvent(new CustomEvent("my:data, and more", { detail: [1, 2] }));
			const item = { id: "i" }; item.self = item;
			$("#pad").dispatchEvent(new CustomEvent("picked", { detail: { item } }))`)
		s.Click("#bubbles")
		s.Click("#stops")
		s.Click("a")
		s.Type("input", "text")
		s.DoubleClick("#twice")
		s.expectHeard("mouse 550 20 1 false [1 2] {pad i} inner outer stopped link outer focus {} text blur twice")
		s.ExpectURL("/")
	})
}

func TestListenersBeyondAnElementLastAsLongAsItDoes(t *testing.T) {
	play(t, func(s *stage) {
		present := store.New(true)
		s.show(func(ctx context.Context) templ.Component {
			return html(`<div style="height:3000px"></div>%v`, when(present.Get(ctx), `<input %v %v %v %v>`,
				on.Key(ctx, "Escape", s.noting("window"), on.Window()), on.Key(ctx, "Escape", s.noting("document"), on.Document()),
				on.Visible(ctx, noted[bool](s)), on.Blur(ctx, s.noting("blur"))))
		})
		s.Press("", "Escape")
		s.expectHeard("document window")
		s.run(`scrollTo(0, 3000)`)
		s.expectHeard("true")
		s.run(`scrollTo(0, 0)`)
		s.expectHeard("false")
		s.run(`$("input").focus({ preventScroll: true })`)
		s.Press("", "Escape")
		s.expectHeard("document window")
		push(s, present, false)
		s.Press("", "Escape")
		s.expectHeard("")
		push(s, present, true)
		s.run(`scrollTo(0, 3000)`)
		s.expectHeard("true")
	})
}

func TestDebounceSendsTheLastEventAndThrottleTheFirstToo(t *testing.T) {
	play(t, func(s *stage) {
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="debounced" %v><input id="throttled" %v>`,
				on.Input(ctx, noted[string](s), on.Debounce(30*time.Millisecond)),
				on.Input(ctx, noted[string](s), on.Throttle(30*time.Millisecond)))
		})
		// In one task, so that no timer can come between the edits.
		burst := `for (const text of "abc") { field.value = text; field.dispatchEvent(new Event("input", { bubbles: true })) }`
		s.run(`const field = $("#debounced");` + burst)
		s.expectHeard("c")
		s.run(`const field = $("#throttled");` + burst)
		s.expectHeard("a c")
	})
}

func TestAnEventOnItsWayShowsAndAFailureIsTold(t *testing.T) {
	play(t, func(s *stage) {
		s.expected = "the secret cause"
		answers := make(chan error)
		wait := func(ctx context.Context) error {
			select {
			case err := <-answers:
				return err
			case <-ctx.Done():
				return nil
			}
		}
		s.show(func(ctx context.Context) templ.Component {
			return html(`<form><button type="button" class="n%v" %v>Go</button></form>`, s.ticks.Get(ctx), on.Click(ctx, wait))
		})
		const marked = `$$("[data-pending],[data-busy]").map((element) => element.localName)`
		s.Click("button")
		s.Click("button")
		s.expect(marked, "html,form,button")
		answers <- errors.New(s.expected)
		s.Wait(`$("[data-live-notice=error]").textContent === "Something went wrong."`)
		s.expect(marked, "html,form,button")

		s.run(`$("[data-live-notice]").remove(); $("form").addEventListener("wirelet:error", (event) => event.preventDefault())`)
		answers <- errors.New(s.expected)
		s.Settle()
		s.expect(marked, "")
		s.expect(`[errors, $$("[data-live-notice]").length]`, "failed,failed,0")
	})
}

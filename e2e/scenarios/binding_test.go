package scenarios

import (
	"context"
	"fmt"
	"net/netip"
	"net/url"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/store"
)

func options(values ...string) templ.Component {
	var all []templ.Component
	for _, value := range values {
		all = append(all, html(`<option>%v</option>`, value))
	}
	return templ.Join(all...)
}

// A bound is one control with its value, and what each side does to it.
type bound struct {
	view func(ctx context.Context) templ.Component
	// user edits the control, and check looks at the server's value.
	user, check func()
	// server writes the value, and shown is the control's state after that.
	server func()
	shown  string
}

// bind makes a bound of markup in which each %v is the binding.
func bind[T any](s *stage, markup string, count int, user func(), want string, next T, shown string) bound {
	v := new(store.Value[T])
	return bound{
		view: func(ctx context.Context) templ.Component {
			parts := make([]any, count)
			for i := range parts {
				parts[i] = on.Bind(ctx, v)
			}
			return html(markup, parts...)
		},
		user: user, check: func() { expectState(s, v, want) },
		server: func() { v.Set(s.t.Context(), next) }, shown: shown,
	}
}

func TestEveryKindOfControlBindsBothWays(t *testing.T) {
	play(t, func(s *stage) {
		fill := func(selector, text string) func() { return func() { s.Fill(selector, text) } }
		click := func(selectors ...string) func() {
			return func() {
				for _, selector := range selectors {
					s.Click(selector)
				}
			}
		}
		moment := time.Date(2027, 1, 2, 15, 4, 0, 0, time.UTC)
		all := []bound{
			bind(s, `<input id="text" %v>`, 1, fill("#text", ` <"é"> `), ` <"é"> `, "a&b", "a&b"),
			bind(s, `<textarea %v></textarea>`, 1, fill("textarea", "a\nb"), "a\nb", "</textarea>", "</textarea>"),
			bind(s, `<input id="int" type="number" %v>`, 1, fill("#int", "-12"), "-12", int8(7), "7"),
			bind(s, `<input id="float" %v>`, 1, fill("#float", " 1,5"), "1.5", 0.25, "0.25"),
			bind(s, `<input id="range" type="range" max="500" %v>`, 1, fill("#range", "300"), "300", uint(450), "450"),
			bind(s, `<input id="color" type="color" %v>`, 1, fill("#color", "#102030"), "#102030", "#ff0000", "#ff0000"),
			bind(s, `<input id="date" type="date" %v>`, 1, fill("#date", "2026-03-04"), "2026-03-04 00:00:00 +0000 UTC", moment, "2027-01-02"),
			bind(s, `<input id="time" type="time" %v>`, 1, fill("#time", "09:30"), "0000-01-01 09:30:00 +0000 UTC", moment, "15:04"),
			bind(s, `<input id="local" type="datetime-local" %v>`, 1, fill("#local", "2026-03-04T09:30"),
				"2026-03-04 09:30:00 +0000 UTC", moment, "2027-01-02T15:04"),
			bind(s, `<input id="address" %v>`, 1, fill("#address", "10.0.0.1"), "10.0.0.1", netip.IPv6Loopback(), "::1"),
			bind(s, `<input id="optional" type="date" %v>`, 1, fill("#optional", "2026-03-04"),
				"2026-03-04 00:00:00 +0000 UTC", (*time.Time)(nil), ""),
			bind(s, `<input id="box" type="checkbox" %v>`, 1, click("#box"), "true", false, "false"),
			bind(s, `<input id="g1" type="checkbox" value="1" %v><input id="g2" type="checkbox" value="2" %v><input id="g3" type="checkbox" value="3" %v>`,
				3, click("#g1", "#g2", "#g3", "#g1"), "[2 3]", []int{1, 3}, "true false true"),
			bind(s, `<input id="ra" type="radio" name="r" value="a" %v><input id="rb" type="radio" name="r" value="b" %v>`,
				2, click("#rb", "#ra", "#rb"), "b", "a", "true false"),
			bind(s, `<input id="yes" type="radio" value="true" %v><input id="no" type="radio" value="false" %v>`,
				2, click("#yes"), "true", false, "false true"),
			bind(s, `<select id="one" %v><option>1</option><optgroup><option value="2">Two</option><option>3</option></optgroup></select>`,
				1, func() { s.Select("#one", "Two") }, "2", 3, "3"),
			bind(s, `<select id="many" multiple %v><option>a</option><option>b</option><option>c</option></select>`,
				1, func() { s.Select("#many", "a", "c") }, "[a c]", []string{"b", "c"}, "b+c"),
		}
		var generation store.Value[int]
		s.show(func(ctx context.Context) templ.Component {
			var rows []templ.Component
			for i, b := range all {
				rows = append(rows, html(`<div id="row%v">%v</div>`, i, b.view(ctx)))
			}
			tag := []string{"main", "section"}[generation.Get(ctx)]
			return html("<"+tag+">%v</"+tag+">", templ.Join(rows...))
		})
		for _, b := range all {
			b.user()
		}
		for _, b := range all {
			b.check()
			b.server()
		}
		expectShown := func() {
			s.t.Helper()
			for i, b := range all {
				s.expect(fmt.Sprintf(`$$("#row%d :is(input,textarea,select)").map((c) => c.options ? [...c.selectedOptions]
					.map((o) => o.value).join("+") : /checkbox|radio/.test(c.type) ? c.checked : c.value).join(" ")`, i), b.shown)
			}
		}
		s.tick()
		expectShown()
		push(s, &generation, 1) // as a patch makes them
		expectShown()
		s.Reload() // and as the first HTML does
		expectShown()
	})
}

func TestASelectIsWrittenOnlyWhereItChanges(t *testing.T) {
	play(t, func(s *stage) {
		choice, choices := store.New("b"), store.New([]string{"a", "b", "c"})
		s.show(func(ctx context.Context) templ.Component {
			list := options(choices.Get(ctx)...)
			return html(`<b>%v</b><select id="bound" %v>%v</select><select id="heard-of" %v>%v</select><select id="free">%v</select>`,
				s.ticks.Get(ctx), on.Bind(ctx, choice), list, on.Change(ctx, noted[string](s)), list, list)
		})
		s.Select("#heard-of", "c")
		s.Select("#free", "c")
		s.expectHeard("c")
		s.Click("#bound")
		isOpen := `$("#bound").matches(":open")`
		if s.engine == "webkit" {
			s.skipStep("that the list stays open", "WebKit has no :open, and its list is a window of the system")
			isOpen = "true"
		}
		s.Wait(isOpen)
		s.run(`record($("#bound"))`)
		s.tick()
		s.tick()
		s.expect(`[`+isOpen+`, writes.length]`, "true,0")
		push(s, choices, []string{"a", "b", "c", "d"})
		s.expect("writes", "+d")
		s.expect(`$$("select").map((select) => select.value)`, "b,c,c")
	})
}

func TestAChoiceThatTheServerHasNotSeenOutlivesItsRenders(t *testing.T) {
	play(t, func(s *stage) {
		choice, radio := store.New("a"), store.New("a")
		slow := on.Debounce(time.Hour)
		s.show(func(ctx context.Context) templ.Component {
			return html(`<select %v>%v</select><button %v>Send</button><input type="radio" name="r" value="a" %v>
				<input type="radio" name="r" value="b" %v><input type="radio" name="r" value="c" %v>`,
				on.Bind(ctx, choice, slow), options("a", "b", "c"), on.Click(ctx, s.noting("sent")),
				on.Bind(ctx, radio, slow), on.Bind(ctx, radio, slow), on.Bind(ctx, radio, slow))
		})
		s.Select("select", "b")
		s.Click("[value=b]")
		choice.Set(s.t.Context(), "c")
		push(s, radio, "c")
		s.expect(`[$("select").value, $("input:checked").value]`, "b,b")
		s.Click("button")
		expectState(s, choice, "b")
		expectState(s, radio, "b")
		s.expect(`$$(":checked, [checked], [selected]").map((control) => control.value)`, "b,b")
	})
}

func TestARefusedChoiceGoesBack(t *testing.T) {
	play(t, func(s *stage) {
		refuse := func(context.Context, string) error { return nil }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="box" type="checkbox" %v><input id="clicked" type="checkbox" checked %v>
				<input id="a" type="radio" name="r" checked %v><input id="b" type="radio" name="r" %v>
				<select %v><option>a</option><option selected>b</option></select>`,
				on.Check(ctx, noted[bool](s)), on.Click(ctx, s.noting("click")),
				on.Change(ctx, refuse), on.Change(ctx, refuse), on.Change(ctx, refuse))
		})
		for range 2 {
			s.Click("#box")
			s.Click("#clicked")
			s.Click("#b")
			s.Select("select", "a")
			s.expectHeard("true click")
			s.expect(`$$(":checked").map((control) => control.id || control.value)`, "clicked,a,b")
		}
	})
}

func TestASubmitCarriesWhatAPlainPostWould(t *testing.T) {
	play(t, func(s *stage) {
		encoded := func(ctx context.Context, fields url.Values) error { return s.note(ctx, fields.Encode()) }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<form id="f" %v><input name="elements" value="1"><input name="reset" value="2"><input name="off" value="x" disabled>
				<input type="checkbox" name="no"><input type="checkbox" name="yes" checked><textarea name="text"></textarea>
				<select name="many" multiple>%v</select><button name="do" value="save">Save</button><button name="do" value="send">Send</button>
				</form><input form="f" name="outside" value="3">`, on.Submit(ctx, encoded), options("a", "b", "c"))
		})
		s.Select("select", "a", "c")
		s.Type("textarea", "x\ny")
		s.Click("text=Send")
		s.expectHeard("do=send&elements=1&many=a&many=c&outside=3&reset=2&text=x%0D%0Ay&yes=on")
	})
}

func TestADoubleClickSubmitsOnceAndAnotherEntryIsNotLost(t *testing.T) {
	play(t, func(s *stage) {
		type entry struct {
			Count int `form:"n"`
		}
		s.show(func(ctx context.Context) templ.Component {
			return html(`<form %v><input name="n" value="1"><button>Add</button></form>`, on.Submit(ctx, noted[entry](s)))
		})
		s.DoubleClick("button")
		s.expectHeard("{1}")

		// A near server answers between the two clicks of a human hand.
		s.Click("button")
		s.Settle()
		s.run(`$("button").dispatchEvent(new MouseEvent("click", { bubbles: true, detail: 2 }))`)
		s.expectHeard("{1}")

		s.Cut()
		s.Type("input", "2\n\n3\n")
		s.expect(`$("form").hasAttribute("data-pending")`, "true")
		s.Resume()
		s.expectHeard("{12} {123}")

		s.Type("input", "x\n")
		s.Wait(`$("[data-live-notice=error]")`)
		s.expect("errors", "invalid")
		s.ExpectValue("input", "123x")
	})
}

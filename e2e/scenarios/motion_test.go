package scenarios

import (
	"context"
	"net/url"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/emulation"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

// Animations last until a test ends them.
const slowMotion = `li { height: 40px; transition: color 600s linear }
	[data-entering], [data-leaving] { animation: fade 600s } @keyframes fade { to { opacity: 0.5 } }`

const (
	shownRows        = `$$("li").map((row) => row.textContent + (row.matches("[data-entering]") ? "+" : row.matches("[data-leaving][inert]") ? "-" : "")).join(" ")`
	finishAnimations = `document.getAnimations().forEach((animation) => animation.finish())`
)

func animatedRows(s *farStage, keys string) (rows *store.Value[[]string], view templ.Component) {
	s.style(slowMotion)
	rows = store.New(strings.Fields(keys))
	row := func(key string) templ.Component {
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`<li id="%v" class="%v" data-animate %v>%v<input name="%v" required value="1"></li>`, key, s.beat(ctx), on.Click(ctx, s.noting(key)), key, key)
		})
	}
	return rows, scene.Live(func(ctx context.Context) templ.Component {
		return html(`<form %v><button>Send</button><ul>%v</ul></form>`, on.Submit(ctx, noted[url.Values](s.stage)),
			component.For(rows, func(key string) string { return key }, row))
	})
}

func TestRowsEnterLeaveAndMoveWithCSS(t *testing.T) {
	playFar(t, func(s *farStage) {
		rows, view := animatedRows(s, "a b c")
		s.showComponent(view)
		s.expect(shownRows, "a b c")
		const top = `Math.round($("#c").getBoundingClientRect().top - $("ul").getBoundingClientRect().top)`

		push(s.stage, rows, []string{"d", "a", "c"})
		s.expect(shownRows, "d+ a b- c")
		s.expect(`[`+top+` < 100, $("#c").getAnimations().length]`, "true,1") // it starts where it was, once

		// The row that is leaving is no part of its form, and no place for a patch.
		s.Click("button")
		s.Wait(`$("#heard").textContent.trim() === "map[a:[1] c:[1] d:[1]]"`)
		push(s.stage, rows, []string{"d", "a", "e", "c"})
		s.expect(shownRows, "d+ a e+ b- c")
		push(s.stage, rows, []string{"b", "d", "a", "e", "c"})
		s.expect(shownRows, "b d+ a e+ c")

		push(s.stage, rows, []string{"b", "c"})
		s.run(finishAnimations)
		s.Wait(shownRows + ` === "b c"`)
		s.expect(top+" > 100", "true") // it moves again as they go
		s.run(finishAnimations)
		s.expect(top, "40")

		push(s.stage, rows, []string{"c"})
		s.Cut()
		s.start()
		s.Resume()
		s.Settle()
		s.expect(shownRows, "c")
	})
}

func TestWhatIsPressedHoldsStillUntilTheClick(t *testing.T) {
	playFar(t, func(s *farStage) {
		rows, view := animatedRows(s, "a b")
		s.showComponent(view)
		push(s.stage, rows, []string{"b", "a"})
		s.run(`window.states = [];
			for (const type of ["mousedown", "click"]) addEventListener(type, () => states.push($("#a").getAnimations()[0].playState))`)
		s.Click("#a")
		s.ExpectText("#heard", "a")
		s.expect("states", "paused,running")
	})
}

func TestNothingIsAnimatedForAUserWhoAsksForLessMotion(t *testing.T) {
	playFar(t, func(s *farStage) {
		if s.engine != "chromium" {
			s.t.Skip("only Chromium's driver can ask for less motion")
		}
		rows, view := animatedRows(s, "a b c")
		s.route("/{$}", "Still", view)
		s.open("/", ownTab)
		s.tick()
		command(s.stage, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-reduced-motion", Value: "reduce"}},
		})
		push(s.stage, rows, []string{"d", "c", "a"})
		s.expect(`[`+shownRows+`, document.getAnimations().length]`, "d c a,0")
	})
}

package scenarios

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/chromedp/cdproto/input"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

// lanes is two sortable lists of words. A word that starts with x cannot be moved.
type lanes struct {
	rows  [2]store.Value[[]string]
	heard func(ctx context.Context, what ...any) error
	class func(ctx context.Context) string
}

func newLanes(s *farStage, left, right string) *lanes {
	l := &lanes{heard: s.note, class: s.beat}
	l.set(s.t.Context(), left, right)
	s.style(`.lanes { display: flex; gap: 40px } ol { width: 200px; max-height: 400px; overflow: auto; margin: 60px 0; padding: 0 }
		li { height: 40px; transition: color 0.2s }`)
	return l
}

func (l *lanes) set(ctx context.Context, left, right string) {
	_ = store.Action(ctx, "set", func(ctx context.Context) error {
		l.rows[0].Set(ctx, strings.Fields(left))
		l.rows[1].Set(ctx, strings.Fields(right))
		return nil
	})
}

func (l *lanes) String() string {
	return strings.Join(l.rows[0].Peek(), " ") + "/" + strings.Join(l.rows[1].Peek(), " ")
}

const shownLanes = `$$("ol").map((list) => [...list.querySelectorAll("li:not([data-leaving],[hidden])")].map((row) => row.id).join(" ")).join("/")`

func (l *lanes) drop(to int) func(context.Context, on.Move[string]) error {
	return func(ctx context.Context, m on.Move[string]) error {
		text := func(key *string) string {
			if key == nil {
				return "-"
			}
			return *key
		}
		if _ = l.heard(ctx, text(m.Previous)+"<"+m.Key+"<"+text(m.Next)); m.Key[0] == 'x' {
			return nil
		}
		return store.Action(ctx, "move", func(ctx context.Context) error {
			l.remove(ctx, m.Key)
			rows := slices.Clone(l.rows[to].Get(ctx))
			l.rows[to].Set(ctx, slices.Insert(rows, slices.Index(rows, text(m.Previous))+1, m.Key))
			return nil
		})
	}
}

func (l *lanes) remove(ctx context.Context, key string) {
	for i := range l.rows {
		l.rows[i].Update(ctx, func(rows []string) []string {
			return slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return row == key })
		})
	}
}

func (l *lanes) view(context.Context) templ.Component {
	row := func(key string) templ.Component {
		return scene.View(func(ctx context.Context) templ.Component {
			return html(`<li id="%v" class="%v" tabindex="0" data-animate %v>%v</li>`, key, l.class(ctx),
				on.Click(ctx, func(ctx context.Context) error { return l.heard(ctx, "click") }), key)
		})
	}
	var lists []templ.Component
	for i := range l.rows {
		lists = append(lists, scene.Around(component.Key(i), scene.View(func(ctx context.Context) templ.Component {
			return html(`<ol id="lane%v" aria-label="Lane %v" %v>%v</ol>`, i, i, on.Sort(ctx, "lanes", l.drop(i), on.Resend()),
				component.For(&l.rows[i], func(key string) string { return key }, row))
		})))
	}
	return html(`<div class="lanes">%v</div>`, templ.Join(lists...))
}

func TestADroppedRowStaysAndARefusedOneGoesBack(t *testing.T) {
	playFar(t, func(s *farStage) {
		l := newLanes(s, "a b c x", "")
		s.show(l.view)
		s.Drag("#c", "#a")
		s.Drag("#a", "#lane1")
		s.Drag("#b", "#a")
		s.Drag("#a", "#c") // its answer comes after the one that makes it another element
		s.film(shownLanes)
		s.Settle()
		s.expect("reel.shots", "a c x/b")
		s.ExpectText("#heard", "-<c<a -<a<- -<b<a -<a<c")

		s.film(shownLanes)
		s.Drag("#x", "#lane1")
		s.Settle()
		s.expect(`[reel.shots.includes("a c/b x"), reel.shots.at(-1)]`, "true,"+l.String())
		s.ExpectCount("[data-dragged]", 0)
	})
}

func TestTheClickAfterADropIsNotLostThoughTimersAreLate(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.show(newLanes(s, "a b", "").view)
		// Chromium runs no timer between an input and the next frame.
		s.run(`const wait = setTimeout; window.setTimeout = (f, time = 60000, ...more) => wait(f, time, ...more); 0`)
		s.Drag("#b", "#a")
		s.Click("#a")
		s.ExpectText("#heard", "-<b<a click")
	})
}

func TestTheKeyboardMovesARowAndSaysWhereItIs(t *testing.T) {
	playFar(t, func(s *farStage) {
		l := newLanes(s, "a b c", "d e")
		s.show(l.view)
		said := func(text string) { s.Wait(fmt.Sprintf(`$("p[role=status]").textContent === %q`, text)) }
		s.film(shownLanes)
		s.keys("#a", "Space")
		said("Picked up at position 1 of 3. Lane 0")
		s.keys("", "ArrowDown", "ArrowRight")
		said("Moved to position 2 of 3. Lane 1")
		s.keys("", "Escape")
		said("Put back at position 1 of 3. Lane 0")
		s.keys("", "Space", "ArrowRight", "End", "Enter")
		said("Dropped at position 3 of 3. Lane 1")
		s.expectFilm("a b c/d e | b a c/d e | b c/d a e | a b c/d e | b c/a d e | b c/d e a")
		s.ExpectFocus("#a")
		s.ExpectText("#heard", "e<a<-")
	})
}

func TestAPatchDuringADragBreaksNothing(t *testing.T) {
	playFar(t, func(s *farStage) {
		l := newLanes(s, "a b c", "d e f")
		s.show(l.view)
		others := func(left, right, shown string) {
			s.t.Helper()
			l.set(s.t.Context(), left, right)
			s.tick()
			s.expect(shownLanes, shown)
		}
		s.keys("#b", "Space", "ArrowRight")
		others("b g a c", "h d e f", "g a c/h d b e f") // rows are placed after the one that is away
		others("g a c", "b h e f", "g a c/h b e f")     // it is another element, and its neighbour has gone
		s.ExpectFocus("#b")
		s.Cut()
		s.keys("", "Space")
		l.set(s.t.Context(), "g a c h", "b i f e") // its neighbours are not where the user saw them
		s.Resume()
		s.ExpectText("#heard", "-<b<e")
		s.expect(shownLanes, l.String())

		s.keys("#a", "Space", "ArrowDown")
		others("g c h", "b i f e", "g c h/b i f e")
		s.keys("", "Space")
		s.ExpectCount("[data-dragged]", 0)
		s.ExpectText("#heard", "-<b<e")
	})
}

func TestAMoveIsSentAgainToANewSession(t *testing.T) {
	playFar(t, func(s *farStage) {
		s.config.Secret = []byte(strings.Repeat("s", 32))
		l := newLanes(s, "a b", "c")
		s.show(l.view)
		s.Cut()
		s.Drag("#a", "#lane1")
		s.film(shownLanes)
		s.start()
		s.Resume()
		s.ExpectText("#heard", "c<a<-")
		s.expect("reel.shots", "b/c a")
	})
}

func longLane(count int) string {
	var keys []string
	for i := range count {
		keys = append(keys, fmt.Sprint("r", i))
	}
	return strings.Join(keys, " ")
}

func TestADragScrollsAtTheEdge(t *testing.T) {
	playFar(t, func(s *farStage) {
		l := newLanes(s, longLane(25), "")
		s.show(l.view)
		s.run(`const point = (type, y) => $("#r0").dispatchEvent(
				new PointerEvent(type, { clientX: 100, clientY: y, isPrimary: true, pointerType: "mouse", bubbles: true }));
			const { top, bottom } = $("ol").getBoundingClientRect();
			point("pointerdown", top + 20);
			point("pointermove", bottom - 5);
			window.drop = () => point("pointerup", bottom - 5); 0`)
		s.Wait(`$("ol").scrollTop === 600 && $("ol li:last-of-type").id === "r0"`)
		s.run(`drop()`)
		s.ExpectText("#heard", "r24<r0<-")
	})
}

func TestAFingerScrollsAtOnceAndDragsAfterARest(t *testing.T) {
	playFar(t, func(s *farStage) {
		if s.engine != "chromium" {
			s.t.Skip("only Chromium's driver has a finger")
		}
		l := newLanes(s, longLane(25), "")
		s.route("/{$}", "Touch", scene.Live(l.view))
		s.open("/", ownTab)
		touch := func(kind input.DispatchTouchEventType, points ...*input.TouchPoint) {
			command(s.stage, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: append([]*input.TouchPoint{}, points...)})
		}
		touch("touchStart", &input.TouchPoint{X: 100, Y: 280})
		s.Wait(`$("#r5").hasAttribute("data-dragged")`)
		for y := 280.0; y >= 190; y -= 15 {
			touch("touchMove", &input.TouchPoint{X: 100, Y: y})
		}
		s.Wait(`$("#r3").previousElementSibling.id === "r5"`)
		touch("touchEnd")
		s.ExpectText("#heard", "r2<r5<r3")
		s.expect(`$("ol").scrollTop`, "0")

		// A slow machine could make a rest of the time between two commands.
		s.run(`const wait = setTimeout; window.setTimeout = (f, time, ...more) => wait(f, time === 300 ? 60000 : time, ...more); 0`)
		touch("touchStart", &input.TouchPoint{X: 100, Y: 400})
		for y := 400.0; y >= 200; y -= 25 {
			touch("touchMove", &input.TouchPoint{X: 100, Y: y})
		}
		touch("touchEnd")
		s.Wait(`$("ol").scrollTop > 0`)
		s.ExpectText("#heard", "r2<r5<r3")
	})
}

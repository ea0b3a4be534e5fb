package scenarios

import (
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// A longList has the rows with ids from first up to end. Every third is two lines tall, and tall's is five.
type longList struct {
	*stage
	first, end, tall store.Value[int]
	loads            atomic.Int32
	gate             atomic.Pointer[chan struct{}] // while it is set, loads wait for it to close
	markup, row      string
	options          []virtual.Option
	around           func(ctx context.Context, list *virtual.List[int], rows templ.Component) templ.Component // in setup, if set
	list             atomic.Pointer[virtual.List[int]]
}

// The places where a list may stand. A row is given its id and its content.
var listLayouts = []struct{ name, markup, row string }{
	{"a table in the window", `<h1>Rows</h1><div class="wide"><table id="list"><thead><tr><th>Id</th><th>Text</th></tr></thead><tbody>%v</tbody></table></div>`,
		`<tr class="row" id="r%v"><td>%v</td><td>text</td></tr>`},
	{"a list in a pane", `<h1>Rows</h1><ul id="list" class="pane">%v</ul>`, `<li class="row" id="r%v">%v</li>`},
}

// listScript finds the rows on the screen, and scrolls it.
const listScript = `
	window.pane = () => $(".pane") ?? document.scrollingElement;
	window.topOf = (row) => row.getBoundingClientRect().top - ($(".pane")?.getBoundingClientRect().top ?? 0);
	window.onScreen = () => $$(".row").filter((row) => topOf(row) + row.offsetHeight > 1 && topOf(row) < pane().clientHeight - 1);
	window.frames2 = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
	window.scrollPane = (top) => { pane().scrollTop = top; return frames2() }; 0`

func playList(t *testing.T, scenario func(l *longList)) {
	t.Parallel()
	for i, layout := range listLayouts {
		t.Run(layout.name, func(t *testing.T) {
			t.Parallel()
			l := &longList{stage: newStage(t, time.Duration(i)*100*time.Millisecond), markup: layout.markup, row: layout.row}
			l.policy, l.config.Secret = "script-src 'self'; style-src 'self'", make([]byte, 32)
			l.style(`body{margin:0;font:16px/20px sans-serif} h1{margin:0;height:60px} .wide{overflow-x:auto} table{border-spacing:0;width:100%}
				td{padding:2px} .pane{height:400px;overflow:auto;margin:0;padding:0} li{padding:2px} input{height:14px;padding:0;vertical-align:top}`)
			l.end.Set(t.Context(), 1_000_000)
			l.tall.Set(t.Context(), math.MinInt)
			scenario(l)
		})
	}
}

func (l *longList) load(ctx context.Context, offset, limit int) (ids []int, total int, err error) {
	l.loads.Add(1)
	first, end := l.first.Get(ctx), l.end.Get(ctx)
	if gate := l.gate.Load(); gate != nil {
		select {
		case <-*gate:
		case <-ctx.Done():
		}
	}
	for id := first + offset; id < min(first+offset+limit, end); id++ {
		ids = append(ids, id)
	}
	return ids, end - first, nil
}

func (l *longList) renderRow(id int) templ.Component {
	return scene.View(func(ctx context.Context) templ.Component {
		breaks := 0
		if id == l.tall.Get(ctx) {
			breaks = 4
		} else if id%3 == 0 {
			breaks = 1
		}
		return html(l.row, id, html(`<a href="/other" %v>%v</a> <input aria-label="Note">`+strings.Repeat("<br>more", breaks), on.Signal(ctx, "poke", l.noting(fmt.Sprint(id))), id))
	})
}

func (l *longList) start() {
	l.t.Helper()
	l.route("/other", "Other", html(`<h1 id="other">Other</h1>`))
	l.route("/{$}", "List", component.New("x-list", func(ctx context.Context, _ component.None) (templ.Component, error) {
		list, err := virtual.New(ctx, l.load, l.options...)
		l.list.Store(list)
		rows := html(l.markup, virtual.For(list, func(id int) int { return id }, l.renderRow))
		if l.around != nil {
			rows = l.around(ctx, list, rows)
		}
		return rows, err
	})(component.None{}))
	l.open("/?" + rand.Text()) // a tab that is used again would return to where the last test left its list
	l.rest()
}

// rest waits until the list has nothing more to ask for.
func (l *longList) rest() {
	l.t.Helper()
	l.Settle()
	l.run(listScript)
	l.run(`frames2()`)
	l.Settle()
}

func (l *longList) scroll(to string) {
	l.t.Helper()
	l.run("scrollPane(" + to + ")")
	l.rest()
}

// addAbove puts rows before the first, or takes them away, and waits until the page has heard of it.
func (l *longList) addAbove(rows int) {
	l.t.Helper()
	l.first.Update(l.t.Context(), func(first int) int { return first - rows })
	l.Wait(fmt.Sprintf(`$("[data-live-list]").dataset.liveList.split(" ")[4] === "%d"`, l.end.Peek()-l.first.Peek()))
}

// expectFull checks that rows fill the screen from its top, or the list's, to its bottom, or the list's, and are in order.
func (l *longList) expectFull() {
	l.t.Helper()
	l.expect(fmt.Sprintf(`(() => {
		const rows = onScreen(), ids = rows.map((row) => +row.id.slice(1)), last = rows.at(-1);
		return ids.every((id, i) => id === ids[0] + i) && (topOf(rows[0]) <= 1 || ids[0] === %d) &&
			(topOf(last) + last.offsetHeight >= pane().clientHeight - 1 || ids.at(-1) === %d) || ids;
	})()`, l.first.Peek(), l.end.Peek()-1), "true")
}

// reading notes the second row on the screen, and returns its id and a check that it has not moved.
func (l *longList) reading() (id int, expectStill func()) {
	l.t.Helper()
	var row struct{ ID, Top float64 }
	l.Eval(`({id: +onScreen()[1].id.slice(1), top: topOf(onScreen()[1])})`, &row)
	return int(row.ID), func() {
		l.t.Helper()
		l.rest()
		l.expect(fmt.Sprintf(`(Math.abs(topOf($("#r%d")) - %f) <= 1 || topOf($("#r%[1]d")))`, int(row.ID), row.Top), "true")
		l.expectFull()
	}
}

func TestAMillionRowsScrollToTheLastAndBack(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		l.expectFull()
		l.scroll("1e9")
		l.expect(`onScreen().at(-1).id`, "r999999")
		l.expectFull()
		l.scroll("pane().scrollHeight / 2")
		l.expect(`Math.abs(onScreen()[0].id.slice(1) - 500000) < 20000`, "true")
		l.expectFull()
		l.expect(`$$(".row").length < 150`, "true")
		id, _ := l.reading()
		if l.Count("table") > 0 {
			l.expect(fmt.Sprintf(`[$("#list").ariaRowCount, $("#r%d").ariaRowIndex]`, id), fmt.Sprint("1000001,", id+2))
		} else {
			l.expect(fmt.Sprintf(`[$("#r%d").ariaSetSize, $("#r%[1]d").ariaPosInSet]`, id), fmt.Sprint("1000000,", id+1))
		}
		l.run(fmt.Sprintf(`$("#r%d a").dispatchEvent(new Event("poke"))`, id))
		l.expectHeard(fmt.Sprint(id))
		l.scroll("0")
		l.expect(`onScreen()[0].id`, "r0")
	})
}

func TestScrollingAVirtualListByStepsMovesItsRowsByThatMuch(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		for _, from := range []int{0, 600_000} {
			livetest.Scroll(l.Page, "#list", from)
			l.rest()
			l.expect(`onScreen()[0].id`, fmt.Sprint("r", from))
			for _, step := range []int{300, 300, 300, -250, -250, -250} {
				row := "onScreen().at(-1)"
				if step < 0 {
					row = "onScreen()[0]"
				}
				l.run(fmt.Sprintf(`window.watched = %s; window.was = topOf(watched)`, row))
				l.scroll(fmt.Sprint("pane().scrollTop + ", step))
				l.expect(`Math.round(was - topOf(watched))`, fmt.Sprint(step))
				l.expectFull()
			}
		}
	})
}

func TestWhatIsBeingReadStaysStillAsRowsAboveItComeGoAndGrow(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		for _, index := range []int{8, 400_000} {
			livetest.Scroll(l.Page, "#list", index)
			l.rest()
			id, expectStill := l.reading()
			for _, more := range []int{1, 7, 5000, -5003, -5} {
				l.addAbove(more)
				expectStill()
			}
			push(l.stage, &l.tall, id-3)
			expectStill()
			l.run(fmt.Sprintf(`$("#r%d").style.height = "333px"`, id-4)) // as a picture that loads would
			expectStill()
		}
	})
}

// A browser scrolls by whole pixels, and what that leaves over must not add up.
func TestWhatIsBeingReadDoesNotCreepWhenRowsHaveFractionalHeights(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		l.run(`document.body.style.lineHeight = "20.4px"; frames2()`)
		livetest.Scroll(l.Page, "#list", 8)
		l.rest()
		_, expectStill := l.reading()
		for range 8 {
			l.addAbove(1)
		}
		expectStill()
		for grown := 1; grown <= 12; grown++ {
			l.run(fmt.Sprintf(`$("#r6").style.height = "%fpx"; frames2()`, 50+0.4*float64(grown)))
		}
		expectStill()
	})
}

func TestAListFromItsEndFollowsItUntilTheUserScrollsAway(t *testing.T) {
	playList(t, func(l *longList) {
		l.options = []virtual.Option{virtual.FromEnd()}
		l.end.Set(l.t.Context(), 2)
		l.start()
		grow := func(to int) {
			l.end.Set(l.t.Context(), to)
			l.Wait(fmt.Sprintf(`$("[data-live-list]").dataset.liveList.split(" ")[4] === "%d"`, to))
			l.rest()
		}
		for _, end := range []int{3, 50, 51, 100_000, 100_001} {
			grow(end)
			l.expect(`onScreen().at(-1).id`, fmt.Sprint("r", end-1))
		}
		l.Reload()
		l.rest()
		l.expect(`onScreen().at(-1).id`, "r100000")
		l.scroll("pane().scrollTop - 200")
		_, expectStill := l.reading()
		grow(100_500)
		expectStill()
		l.scroll("1e9")
		grow(100_501)
		l.expect(`onScreen().at(-1).id`, "r100500")
	})
}

func TestAListShowsTheItemThatItIsToldTo(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		for _, index := range []int{777_777, 777_790, 12, 999_999, 0} {
			_ = l.list.Load().ScrollTo(l.t.Context(), index)
			l.Wait(fmt.Sprintf(`onScreen().includes($("#r%d"))`, index))
			l.rest()
			l.expect(fmt.Sprintf(`onScreen().includes($("#r%d"))`, index), "true")
			l.expectFull()
		}
	})
}

func TestFastScrollingShowsPlaceholdersAndCostsFewLoads(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		gate := make(chan struct{})
		l.gate.Store(&gate)
		loads, events := l.loads.Load(), l.live.Stats().Events
		var seconds float64
		l.Eval(`(async () => {
			const start = performance.now();
			for (let i = 1; i <= 30; i++) await scrollPane(i * 50000);
			return (performance.now() - start) / 1000;
		})()`, &seconds)
		l.expect(`[onScreen().length, getComputedStyle(document.elementFromPoint(300, 300).closest("template")).backgroundImage.includes("gradient")]`, "0,true")
		l.gate.Store(nil)
		close(gate)
		l.rest()
		l.expectFull()
		// One report is on its way at a time, for three seconds at most.
		if loads, events, most := l.loads.Load()-loads, l.live.Stats().Events-events, 4+int(seconds/3); int(loads) > most || int(events) > most+2 {
			l.t.Errorf("30 jumps in %.1f s took %d loads and %d events", seconds, loads, events)
		}
	})
}

func TestAFocusedRowStaysWhereverItsListIsScrolled(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		livetest.Scroll(l.Page, "#list", 5000)
		l.Type("#r5003 input", "a note")
		for _, to := range []string{"1e9", "0", "pane().scrollHeight / 2"} {
			l.scroll(to)
			l.expectFull()
			l.expect(`[document.activeElement.closest(".row")?.id, document.activeElement.value]`, "r5003,a note")
		}
		l.run(`document.activeElement.scrollIntoView({block: "center"})`)
		l.rest()
		l.expect(`onScreen().includes($("#r5003"))`, "true")
		l.expectFull()
		l.run(`document.activeElement.blur()`)
		l.scroll("0")
		l.ExpectCount("#r5003", 0)
	})
}

func TestBackAReloadAndAFreshMountReturnToTheSameRow(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		livetest.Scroll(l.Page, "#list", 654_321)
		l.scroll("pane().scrollTop + 7")
		id, expectStill := l.reading()
		l.Click(fmt.Sprintf("#r%d a", id+2))
		l.ExpectCount("#other", 1)
		l.first.Set(l.t.Context(), -3000)
		l.Back()
		expectStill()
		l.Reload()
		expectStill()
		l.Type(fmt.Sprintf("#r%d input", id+2), "a note")
		l.restart()
		expectStill()
		l.ExpectValue(fmt.Sprintf("#r%d input", id+2), "a note")
		l.scroll("0")
		l.ExpectFocus(fmt.Sprintf("#r%d input", id+2))
		l.expect(`onScreen()[0].id`, "r-3000")
	})
}

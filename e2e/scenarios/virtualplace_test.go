package scenarios

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// These are about a virtual list's place: reaching an end, and coming back.

// feed adds to one end of the list, until the test calls stop.
func (l *longList) feed(end *store.Value[int], step int) (stop func()) {
	ctx, cancel := context.WithCancel(l.t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		for ; ctx.Err() == nil; time.Sleep(100 * time.Millisecond) {
			end.Update(ctx, func(n int) int { return n + step })
		}
	}()
	return func() { cancel(); <-done }
}

// press presses a key until its scroll has begun. On a busy machine, Chromium at times delivers the key and never scrolls.
func (l *longList) press(key string) {
	l.t.Helper()
	l.run(`$("#list").tabIndex = 0; $("#list").focus({preventScroll: true}); window.from = pane().scrollTop`)
	for tries, begun := 0, false; !begun; tries++ {
		if tries == 10 {
			l.t.Fatalf("%s scrolls nothing", key)
		}
		l.Press("", key)
		l.Eval(`(async () => {
			for (let i = 0; i < 15 && pane().scrollTop === from; i++) await frames2();
			return pane().scrollTop !== from;
		})()`, &begun)
	}
}

func TestKeysAndSmoothScrollsReachTheEndsOfAVirtualList(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		l.press("End")
		l.Wait(`onScreen().at(-1)?.id === "r999999"`)
		l.rest()
		l.press("Home")
		l.Wait(`onScreen()[0]?.id === "r0"`)
		livetest.Scroll(l.Page, "#list", 5000)
		l.rest()
		l.run(`pane().scrollTo({top: 0, behavior: "smooth"})`)
		l.Wait(`onScreen()[0]?.id === "r0"`)
	})
}

func TestEndResumesFollowingAListThatKeepsGrowing(t *testing.T) {
	playList(t, func(l *longList) {
		l.options = []virtual.Option{virtual.FromEnd()}
		l.end.Set(l.t.Context(), 1000)
		l.start()
		livetest.Scroll(l.Page, "#list", 500)
		l.rest()
		stop := l.feed(&l.end, 1)
		l.press("End")
		l.Wait(`onScreen().at(-1)?.id.slice(1) > 1010`)
		stop()
		l.Wait(fmt.Sprintf(`onScreen().at(-1)?.id === "r%d"`, l.end.Peek()-1))
	})
}

func TestAReaderOfABusyListSendsNothingAndComesBack(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		livetest.Scroll(l.Page, "#list", 300)
		l.rest()
		events := l.live.Stats().Events
		for range 10 {
			push(l.stage, &l.first, l.first.Peek()-1)
		}
		if l.rest(); l.live.Stats().Events != events {
			l.t.Errorf("%d events", l.live.Stats().Events-events)
		}
		stop := l.feed(&l.first, -1)
		// A starved browser takes longer over each patch than the feed does, and its link would wait behind them all.
		defer time.AfterFunc(1500*time.Millisecond, stop).Stop()
		var id string
		l.Eval(`scrollPane(pane().scrollTop + 100).then(() => (onScreen()[2].querySelector("a").click(), onScreen()[1].id))`, &id)
		l.ExpectCount("#other", 1)
		stop()
		l.run(`history.back()`) // WebKit's button skips an entry that was left with no gesture of the user's
		l.ExpectCount("#list", 1)
		l.rest()
		l.expect(`onScreen()[1].id`, id)
	})
}

func TestAnOldScrollToDoesNotTakeTheUserFromTheirRow(t *testing.T) {
	playList(t, func(l *longList) {
		var hidden store.Value[bool]
		l.around = func(ctx context.Context, list *virtual.List[int], rows templ.Component) templ.Component {
			_ = list.ScrollTo(ctx, 300)
			return scene.View(func(ctx context.Context) templ.Component { return when(!hidden.Get(ctx), `%v`, rows) })
		}
		l.start()
		l.Wait(`onScreen().includes($("#r300"))`)
		livetest.Scroll(l.Page, "#list", 5000)
		l.rest()
		push(l.stage, &hidden, true)
		push(l.stage, &hidden, false)
		l.rest()
		l.expect(`onScreen()[0]?.id`, "r5000")
		l.Click("#r5003 a")
		l.ExpectCount("#other", 1)
		l.Back()
		l.rest()
		l.expect(`onScreen()[0]?.id`, "r5000")
	})
}

func TestBackFromAFragmentReturnsToTheRow(t *testing.T) {
	playList(t, func(l *longList) {
		l.markup = `<a id="top" href="#top">Top</a>` + l.markup
		l.start()
		livetest.Scroll(l.Page, "#list", 5000)
		l.rest()
		l.run(`$("#top").click()`)
		l.rest()
		l.run(`history.back()`)
		l.Wait(`!location.hash`)
		l.rest()
		l.expect(`onScreen()[0]?.id`, "r5000")
	})
}

func TestRowsThatStartWithNoBoxScrollAndAnEmptyTableCountsNone(t *testing.T) {
	playList(t, func(l *longList) {
		l.row = `<template></template>` + l.row
		l.start()
		l.scroll("1e9")
		l.expect(`onScreen().at(-1)?.id`, "r999999")
		push(l.stage, &l.end, 0)
		l.rest()
		l.expect(`$("table")?.ariaRowCount ?? "1"`, "1")
	})
}

// A phone's stylesheet hides columns. A gap that spanned those too would add empty ones, and squeeze the rest.
func TestTheGapsOfAVirtualTableAddNoColumns(t *testing.T) {
	t.Parallel()
	l := &longList{stage: newStage(t, 0), markup: `<table><tbody>%v</tbody></table>`,
		row: `<tr class="row" id="r%v"><td>%v</td><td colspan="2">wide</td><td class="extra">hidden</td></tr>`}
	l.style(`table{table-layout:fixed;width:300px;border-spacing:0} td{padding:0} .extra{display:none}`)
	l.end.Set(t.Context(), 1000)
	l.start()
	l.expect(`[...$(".row").cells].map((cell) => cell.offsetWidth)`, "100,200,0")
}

// As when a phone is turned. The browser scrolls too, to keep its own anchor still, and that is not the user leaving the end.
func TestAListFollowsItsEndWhileItsRowsWrap(t *testing.T) {
	playList(t, func(l *longList) {
		l.options = []virtual.Option{virtual.FromEnd()}
		l.end.Set(l.t.Context(), 1000)
		l.start()
		for _, width := range []int{150, 600, 120} {
			l.run(fmt.Sprintf(`document.body.style.width = "%dpx"; frames2()`, width))
			l.end.Update(l.t.Context(), func(end int) int { return end + 1 })
			l.Wait(fmt.Sprintf(`onScreen().at(-1)?.id === "r%d"`, l.end.Peek()-1))
			l.rest()
		}
	})
}

// Rows that came in the middle of a smooth scroll could stop it short of its goal.
func TestAStallWithNoFramesIsNotTakenForTheEndOfAScroll(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		loads := l.loads.Load()
		l.run(`window.frame = requestAnimationFrame; window.held = []; window.requestAnimationFrame = (f) => held.push(f); pane().scrollTop = 300000`)
		l.Wait(`held.length`)
		if l.loads.Load() != loads {
			l.t.Errorf("%d loads with no frame", l.loads.Load()-loads)
		}
		l.run(`window.requestAnimationFrame = frame; held.forEach((f) => f())`)
		l.rest()
		l.expectFull()
	})
}

// In Chromium, such an adjustment can end a key's smooth scroll before it has arrived.
func TestTheBrowserDoesNotAnchorItsScrollToARow(t *testing.T) {
	playList(t, func(l *longList) {
		l.start()
		livetest.Scroll(l.Page, "#list", 500)
		l.rest()
		l.scroll("pane().scrollTop + 5")
		l.expect(`((gap, before) => {
			gap.style.height = gap.offsetHeight + 100 + "px";
			return pane().scrollTop - before;
		})($("[data-live-list]"), pane().scrollTop)`, "0")
	})
}

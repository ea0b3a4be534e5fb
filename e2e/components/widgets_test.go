package components

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/a-h/templ"
	"github.com/chromedp/chromedp"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

func TestAShoelaceInputIsBoundBothWays(t *testing.T) {
	t.Parallel()
	text := store.New("Ada")
	page := show(t, shoelaceView(text, store.New(0)), browser.Latency(60*time.Millisecond))
	page.ExpectValue("sl-input input", "Ada")
	page.Type("sl-input input", " Lovelace")
	page.ExpectText("output", "Ada Lovelace|0")
	page.ExpectValue("sl-input input", "Ada Lovelace")
	page.ExpectText("sl-input #help-text", "Hello, Ada Lovelace")

	text.Set(t.Context(), "Grace")
	page.ExpectValue("sl-input input", "Grace")
	page.Click("sl-input .input__clear")
	page.ExpectText("output", "|1")
	page.ExpectValue("sl-input input", "")
}

func TestAChartFollowsTheStoreAndCallsBack(t *testing.T) {
	t.Parallel()
	values, shown := store.New([]int{3, 1}), store.New(true)
	page := show(t, when(shown, light(func(ctx context.Context) templ.Component {
		m, picked := dom.Import(ctx, "/testdata/chart.js"), store.New("")
		store.Watch(ctx, values.Get, func(_ context.Context, now, _ []int) {
			if err := m.Call("draw", now); err != nil {
				t.Error(err)
			}
		}, store.Immediately())
		dom.Expose(m, "pick", func(ctx context.Context, bar int) (struct{}, error) {
			picked.Set(ctx, fmt.Sprint("bar ", bar))
			return struct{}{}, nil
		})
		return chartView(picked)
	})))
	const chart = `Chart.getChart($("canvas"))`
	expect(t, page, chart+".data.datasets[0].data", "[3,1]")
	values.Set(t.Context(), []int{3, 1, 4})
	expect(t, page, chart+".data.datasets[0].data", "[3,1,4]")

	const centre = chart + ".getDatasetMeta(0).data[2].getCenterPoint()"
	expect(t, page, `[...`+chart+`.ctx.getImageData(`+centre+`.x, `+centre+`.y, 1, 1).data]`, "[255,0,0,255]")
	var at [2]float64
	page.Eval(`{ const box = $("canvas").getBoundingClientRect(), {x, y} = `+centre+`; [box.x + x, box.y + y] }`, &at)
	if err := chromedp.Do(page.Context(), chromedp.MouseClickXY(at[0], at[1])); err != nil {
		t.Fatal(err)
	}
	page.ExpectText("output", "bar 2")
	expect(t, page, `[Object.keys(Chart.instances), $("canvas").width]`, `[["0"],400]`)

	shown.Set(t.Context(), false)
	expect(t, page, "Object.keys(Chart.instances)", "[]")
}

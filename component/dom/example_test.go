package dom_test

import (
	"context"
	"fmt"
	"os"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/store"
)

// A component whose module draws its props, and can ask for more about a point.
func Example() {
	chart := component.Define("x-chart", func(ctx context.Context, points store.Readable[[]int]) (templ.Component, error) {
		module := dom.Import(ctx, "/static/chart.js")
		store.Watch(ctx, points.Get, func(_ context.Context, now, _ []int) {
			if err := module.Call("draw", now); err != nil {
				fmt.Println(err)
			}
		}, store.Immediately())
		dom.Expose(module, "describe", func(_ context.Context, day int) (string, error) {
			return fmt.Sprint("Day ", day), nil
		})
		return templ.Raw("<div data-opaque><canvas></canvas></div>"), nil
	})

	if err := chart([]int{3, 1, 4}).Render(context.Background(), os.Stdout); err != nil {
		fmt.Println(err)
	}
	// Output: <x-chart data-live-host=""><div data-opaque=""><canvas></canvas></div></x-chart>
}

package dom_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/livewire"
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

func ExampleTimeZone() {
	meeting := component.New("x-meeting", func(_ context.Context, start time.Time) (templ.Component, error) {
		return templ.ComponentFunc(func(ctx context.Context, _ io.Writer) error {
			fmt.Println(start.In(dom.TimeZone(ctx).Get(ctx)).Format("15:04 MST")) // a view would show it
			return nil
		}), nil
	})
	app := livewire.New(livewire.Config{}).Mount(templ.Handler(meeting(time.Date(2026, 7, 1, 12, 0, 0, 0, time.UTC))))

	request := httptest.NewRequest(http.MethodGet, "/", nil)
	app.ServeHTTP(httptest.NewRecorder(), request)
	request.Header.Set("Cookie", "wirelet-zone=Asia/Tokyo") // which that first page has set
	app.ServeHTTP(httptest.NewRecorder(), request)
	// Output:
	// 12:00 UTC
	// 21:00 JST
}

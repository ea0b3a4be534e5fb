package nav_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/livewire"
)

var results = component.New("x-results",
	func(ctx context.Context, _ component.None) (templ.Component, error) {
		query, page := nav.Query(ctx, "q", ""), nav.Query(ctx, "page", 1, nav.Pushing())
		nav.Title(ctx, func(ctx context.Context) string { return "Search: " + query.Get(ctx) })
		return templ.ComponentFunc(func(ctx context.Context, _ io.Writer) error {
			fmt.Printf("page %d of %q\n", page.Get(ctx), query.Get(ctx)) // a view would show them
			return nil
		}), nil
	})

func Example() {
	app := livewire.New(livewire.Config{}).Mount(templ.Handler(results(component.None{})))
	for _, address := range []string{"/?q=green+tea&page=3", "/?page=last"} {
		app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, address, nil))
	}
	// Output:
	// page 3 of "green tea"
	// page 1 of ""
}

func ExampleHref() {
	pager := component.New("x-pager", func(ctx context.Context, _ component.None) (templ.Component, error) {
		page := nav.Query(ctx, "page", 1)
		return templ.ComponentFunc(func(ctx context.Context, _ io.Writer) error {
			// In a view: <a href={ nav.Href(ctx, "page", page.Get(ctx)+1) } { nav.Link(ctx)... }>
			fmt.Println(nav.Href(ctx, "page", page.Get(ctx)+1))
			fmt.Println(nav.Href(ctx, "sort", "price", "page", 1))
			return nil
		}), nil
	})
	app := livewire.New(livewire.Config{}).Mount(templ.Handler(pager(component.None{})))
	app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/?q=R%26D&page=2", nil))
	// Output:
	// ?page=3&q=R%26D
	// ?q=R%26D&sort=price
}

package livewire_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
)

var greeting = component.New("x-greeting",
	func(context.Context, component.None) (templ.Component, error) {
		return templ.Raw("<p>Hello</p>"), nil
	})

func Example() {
	live := livewire.New(livewire.Config{})
	defer live.Shutdown(context.Background())
	page := templ.Join(livewire.Script(), greeting(component.None{}))

	mux := http.NewServeMux()
	mux.Handle("/", live.Mount(templ.Handler(page)))

	response := httptest.NewRecorder()
	mux.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	fmt.Println(response.Code, response.Header().Get("Cache-Control"))
	fmt.Println("pages waiting for their socket:", live.Stats().Unclaimed)
	// Output:
	// 200 private, no-store
	// pages waiting for their socket: 1
}

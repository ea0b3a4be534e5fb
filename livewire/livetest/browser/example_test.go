package browser_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func greeter(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintf(w, `<!DOCTYPE html><form><input name="name"></form><p>%d letters</p>`, len(r.FormValue("name")))
}

func greet(t *testing.T) {
	page := browser.Open(t, http.HandlerFunc(greeter), "/", browser.Latency(50*time.Millisecond))
	page.Type("input", "Gopher")
	page.Press("input", "Enter")
	page.ExpectText("p", "6 letters")
}

// The whole file is the example: a handler, and a test that uses it as a person would.
func Example() {
	_ = func(t *testing.T) { t.Run("greet", greet) }
}

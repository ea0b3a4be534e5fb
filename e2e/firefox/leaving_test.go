//go:build firefox

package firefox

import (
	"context"
	"net/http/httptest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
)

// leaving holds that the client's own close comes before the 1001 that a browser sends for a page that goes.
func leaving(p *page) {
	live := livewire.New(livewire.Config{})
	view := func(context.Context) templ.Component { return scene.HTML("<p>here</p>") }
	server := httptest.NewServer(live.Mount(templ.Handler(scene.Document("Leaving", "", scene.Live(view)))))
	defer server.Close()
	p.open(server.URL, false)
	p.expect(`document.documentElement.dataset.live`, "connected")
	p.navigate("about:blank")
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		if stats := live.Stats(); stats.Connected+stats.Disconnected == 0 {
			return
		} else if time.Now().After(deadline) {
			p.t.Fatalf("the session is still there: %+v", stats)
		}
	}
}

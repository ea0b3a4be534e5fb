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

// leaving holds that a session ends with its page, though Firefox closes the socket as a proxy would, before the client can.
func leaving(p *page) {
	live := livewire.New(livewire.Config{})
	view := func(context.Context) templ.Component { return scene.HTML("<p>here</p>") }
	server := httptest.NewServer(live.Mount(templ.Handler(scene.Document("Leaving", "", scene.Live(view)))))
	defer server.Close()
	elsewhere := httptest.NewServer(templ.Handler(templ.Raw(`<!DOCTYPE html><link rel="icon" href="data:,">`)))
	defer elsewhere.Close()
	p.open(server.URL, false)
	p.expect(`document.documentElement.dataset.live`, "connected")
	p.call(p.t, "browsingContext.reload", object{"context": p.tab, "wait": "complete"}, nil)
	p.expect(`document.documentElement.dataset.live`, "connected")
	p.navigate(elsewhere.URL)
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		if stats := live.Stats(); stats.Connected+stats.Disconnected == 0 {
			return
		} else if time.Now().After(deadline) {
			p.t.Fatalf("the session is still there: %+v", stats)
		}
	}
}

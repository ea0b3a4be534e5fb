package scenarios

import (
	"context"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/a-h/templ"
)

// Firefox closes the socket as a proxy would, before the client can.
func TestAPageThatIsLeftEndsItsSession(t *testing.T) {
	play(t, func(s *stage) {
		elsewhere := httptest.NewServer(templ.Handler(html(`<!DOCTYPE html><link rel="icon" href="data:,">`)))
		defer elsewhere.Close()
		s.show(func(context.Context) templ.Component { return html("<p>here</p>") })
		s.Reload()
		s.Settle()
		s.Visit(elsewhere.URL)
		for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(10 * time.Millisecond) {
			if stats := s.live.Stats(); stats.Connected+stats.Disconnected == 0 {
				return
			} else if time.Now().After(deadline) {
				s.t.Fatalf("a session is still there: %+v", stats)
			}
		}
	})
}

package scenarios

import (
	"context"
	"fmt"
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
		expectSessions(s, 1, 0)
		s.run(markDocument)
		s.Visit(elsewhere.URL)
		if s.engine == "webkit" {
			// Over plain HTTP it keeps even a no-store page for Back, so the session waits. A replaced page is not kept.
			expectSessions(s, 0, 1)
			s.Back()
			s.Settle()
			s.expect(sameDocument, "true")
			expectSessions(s, 1, 0)
			s.run(fmt.Sprintf("location.replace(%q)", elsewhere.URL))
		}
		expectSessions(s, 0, 0)
	})
}

func expectSessions(s *stage, connected, waiting int64) {
	s.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		if stats := s.live.Stats(); stats.Connected == connected && stats.Disconnected == waiting {
			return
		} else if time.Now().After(deadline) {
			s.t.Fatalf("want %d sessions connected and %d waiting: %+v", connected, waiting, stats)
		}
	}
}

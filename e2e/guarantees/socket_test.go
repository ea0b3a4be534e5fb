package guarantees

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing/synctest"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

// A socket is a client that says what the test tells it to, and confirms nothing by itself.
type socket struct {
	w        *world
	dom      *mirror.DOM
	events   int
	incoming chan string
	received stage
	closed   chan struct{}
	closing  sync.Once
}

func (w *world) dial(content templ.Component) *socket {
	w.Helper()
	handler, served := w.live.Mount(templ.Handler(page(content))), httptest.NewRecorder()
	handler.ServeHTTP(served, httptest.NewRequest(http.MethodGet, "/", nil))
	dom, err := mirror.Load(served.Body.String())
	if err != nil {
		w.Fatal(err)
	}
	s := &socket{w: w, dom: dom, incoming: make(chan string, 16), closed: make(chan struct{})}
	s.incoming <- dom.Page
	upgrade := httptest.NewRequestWithContext(context.WithValue(ctx, wire.TransportKey{}, s), "GET", "/", nil)
	upgrade.Header.Set("Sec-Websocket-Protocol", wire.Protocol)
	handler.ServeHTTP(httptest.NewRecorder(), upgrade)
	w.Cleanup(s.Close)
	s.messages()
	return s
}

func (s *socket) Receive(storage func() []byte) ([]byte, error) {
	select {
	case message := <-s.incoming:
		return append(storage(), message...), nil
	case <-s.closed:
		return nil, io.EOF
	}
}

func (s *socket) Send(message []byte) error { s.received.note(string(message)); return nil }
func (s *socket) Ping() bool                { return true }
func (s *socket) Close()                    { s.closing.Do(func() { close(s.closed) }) }

func (s *socket) messages() []string {
	synctest.Wait()
	return s.received.noted()
}

func (s *socket) node(tag string) int {
	for n := range s.dom.Document.Descendants() {
		if n.Data == tag {
			return s.dom.ID(n)
		}
	}
	return 0
}

func (s *socket) event(patch, node, listener int) {
	s.events++
	s.incoming <- fmt.Sprintf("[1,%d,%d,%d,%d]", patch, s.events, node, listener)
}

func (s *socket) click(patch int, tag string) { s.event(patch, s.node(tag), 0) }

func (s *socket) expectLog(want ...string) {
	s.w.Helper()
	synctest.Wait()
	if got := s.w.noted(); !slices.Equal(got, want) {
		s.w.Errorf("got %q, want %q", got, want)
	}
}

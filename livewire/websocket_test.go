package livewire

import (
	"bufio"
	"context"
	"crypto/rand"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/internal/wire"
)

// overSocket connects a page by a real websocket.
func (a *app) overSocket(h http.Handler) (*client, *websocket.Conn, error) {
	server := httptest.NewServer(h)
	a.Cleanup(server.Close)
	c := &client{app: a}
	c.load(a.serve(request("GET", "/")).Body.String())
	dialer := websocket.Dialer{Subprotocols: []string{wire.Protocol}, EnableCompression: true}
	conn, _, err := dialer.Dial("ws"+strings.TrimPrefix(server.URL, "http"), http.Header{"Host": {"example.com"}})
	if err != nil {
		return nil, nil, err
	}
	a.Cleanup(func() { conn.Close() })
	conn.SetReadDeadline(time.Now().Add(time.Minute))
	c.exchange(conn, c.greeting())
	return c, conn, nil
}

func (c *client) exchange(conn *websocket.Conn, message string) {
	c.Helper()
	same(c, "writing", conn.WriteMessage(websocket.TextMessage, []byte(message)), nil)
	_, answer, err := conn.ReadMessage()
	same(c, "reading", err, nil)
	c.take(string(answer))
}

func (a *app) await(what string, condition func() bool) {
	a.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(5 * time.Millisecond) {
		same(a, "in time: "+what, time.Now().Before(deadline), true)
	}
}

func TestAMessageThatInflatesPastTheLimitIsRefused(t *testing.T) {
	a := newApp(t, Config{Limits: Limits{MessageBytes: 8 << 10}})
	c, conn, err := a.overSocket(a.handler)
	same(t, "dialling", err, nil)
	c.exchange(conn, c.eventText(1, strings.Repeat("a", 8000)))
	same(t, "count", c.text("button"), "1")
	c.exchange(conn, c.eventText(2, strings.Repeat("a", 1<<20))) // about 1 KB on the wire
	same(t, "notice", c.notice.Retry, refusedSize)
	same(t, "events", a.live.Stats().Events, 1)
}

func TestTheClientsOwnCloseEndsTheSession(t *testing.T) {
	a := newApp(t, Config{})
	_, conn, err := a.overSocket(a.handler)
	same(t, "dialling", err, nil)
	conn.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseNormalClosure, ""))
	a.await("unmounted", func() bool { return a.mounted.Load() == 0 })
}

// narrow gives each socket a small send buffer, so that it is soon full.
func narrow(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { h.ServeHTTP(narrowWriter{w}, r) })
}

type narrowWriter struct{ http.ResponseWriter }

func (w narrowWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := w.ResponseWriter.(http.Hijacker).Hijack()
	conn.(*net.TCPConn).SetWriteBuffer(1024)
	return conn, buffers, err
}

func TestAClientThatTalksAndNeverReadsIsCutOff(t *testing.T) {
	a := newApp(t, Config{Heartbeat: 500 * time.Millisecond, Limits: Limits{MessageBytes: 1024}})
	var large strings.Builder
	for large.Len() < 1<<20 {
		large.WriteString(rand.Text())
	}
	a.event = func(ctx context.Context, _ string) error { a.shared.Set(ctx, large.String()); return nil }
	c, conn, err := a.overSocket(narrow(a.handler))
	same(t, "dialling", err, nil)
	for n := range 100 { // more than the backlog holds
		conn.WriteMessage(websocket.TextMessage, []byte(c.eventText(n+1, "")))
	}
	a.await("disconnected", func() bool { return a.live.Stats().Connected == 0 })
}

type hiding struct{ http.ResponseWriter }
type unwrapping struct{ http.ResponseWriter }

func (w unwrapping) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func TestAWrapperThatHidesHijackWorksWithUnwrapOrIsNamed(t *testing.T) {
	a := newApp(t, Config{})
	_, _, err := a.overSocket(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.handler.ServeHTTP(unwrapping{w}, r) }))
	same(t, "with Unwrap", err, nil)
	_, _, err = a.overSocket(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.handler.ServeHTTP(hiding{w}, r) }))
	same(t, "without", err, websocket.ErrBadHandshake)
	contains(t, a.log.String(), "livewire.hiding", true)
	a.serve(request("GET", "/", "Sec-Websocket-Protocol", wire.Protocol))
	contains(t, a.log.String(), "pass on Upgrade", true)
}

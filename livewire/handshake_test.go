package livewire

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// shake opens a real websocket, and returns it with the header of its 101.
func (a *app) shake(server *httptest.Server, cookie string) (*websocket.Conn, *http.Response) {
	a.Helper()
	dialer := websocket.Dialer{Subprotocols: []string{wire.Protocol}, EnableCompression: true}
	conn, response, err := dialer.Dial("ws"+strings.TrimPrefix(server.URL, "http"), http.Header{"Host": {"example.com"}, "Cookie": {cookie}})
	same(a, "dialling", err, nil)
	a.Cleanup(func() { conn.Close() })
	conn.SetReadDeadline(time.Now().Add(time.Minute))
	return conn, response
}

func (c *client) receive(conn *websocket.Conn) {
	c.Helper()
	_, message, err := conn.ReadMessage()
	same(c, "reading", err, nil)
	c.take(string(message))
}

func TestASessionOutlastsEveryCloseButItsClientsOwn(t *testing.T) {
	for _, c := range []struct {
		code   int
		reason string
	}{{1001, ""}, {1001, "server is going away"}, {1000, "idle timeout"}, {1005, ""}, {1011, ""}, {1012, ""}, {1013, ""}, {4000, ""}} {
		t.Run(strconv.Itoa(c.code)+c.reason, func(t *testing.T) {
			a := newApp(t, Config{})
			page, conn, err := a.overSocket(a.handler)
			same(t, "dialling", err, nil)
			page.exchange(conn, page.eventText(1, ""))
			conn.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(c.code, c.reason))
			a.await("the socket closes", func() bool { return a.live.Stats().Connected == 0 })
			same(t, "waiting", a.live.Stats().Disconnected, 1)

			server := httptest.NewServer(a.handler)
			defer server.Close()
			conn, _ = a.shake(server, "")
			page.exchange(conn, page.greeting())
			same(t, "mounted afresh", page.notice.Fresh, false)
			page.exchange(conn, page.eventText(2, ""))
			for page.acked < 2 {
				page.receive(conn)
			}
			same(t, "count", page.text("button"), "2")
		})
	}
}

func TestTheHandshakeCarriesTheHeadersOfMiddleware(t *testing.T) {
	a := newApp(t, Config{})
	carried := http.Header{"Set-Cookie": {"a=1", "b=2; HttpOnly"}, "Strict-Transport-Security": {"max-age=60"}, "X-Request-Id": {"7"}}
	dropped := http.Header{
		"Content-Encoding": {"gzip"}, "Content-Length": {"12"}, "Content-Type": {"text/html"}, "Transfer-Encoding": {"chunked"},
		"Connection": {"close"}, "Upgrade": {"h2c"}, "Sec-Websocket-Extensions": {"other"}, "Sec-WebSocket-Protocol": {"chat"},
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for _, header := range []http.Header{carried, dropped} {
			for name, values := range header {
				w.Header()[name] = values
			}
		}
		a.handler.ServeHTTP(w, r)
	}))
	defer server.Close()
	_, response := a.shake(server, "")
	for name, values := range carried {
		same(t, name, strings.Join(response.Header.Values(name), "|"), strings.Join(values, "|"))
	}
	for name, values := range dropped {
		contains(t, strings.Join(response.Header.Values(name), "|"), values[0], false)
	}
}

func TestACookieRenewedByTheHandshakeDoesNotMakeItsUserAStranger(t *testing.T) {
	config := Config{Secret: []byte(strings.Repeat("s", 32))}
	var renewals atomic.Int64
	start := func() (*app, *httptest.Server) {
		a := newApp(t, config)
		a.setup = func(ctx context.Context, count *store.Value[int]) error {
			component.Keep(ctx, "count", count)
			return nil
		}
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Set-Cookie", "login="+strconv.FormatInt(renewals.Add(1), 10))
			a.handler.ServeHTTP(w, r)
		}))
		t.Cleanup(server.Close)
		return a, server
	}
	a, server := start()
	page, cookie := a.fetch("Cookie", "login=0"), "login=0"
	connect := func(server *httptest.Server) (*websocket.Conn, wire.Notice) {
		conn, response := a.shake(server, cookie)
		cookie = response.Header.Get("Set-Cookie")
		page.exchange(conn, page.greeting())
		if page.notice.Owner != "" {
			page.hello.Owner = page.notice.Owner
		}
		return conn, page.notice
	}
	for n := 1; n <= 3; n++ {
		conn, welcome := connect(server)
		same(t, "mounted afresh", welcome.Fresh, false)
		page.receive(conn) // the kept state, sealed for the renewed cookie
		page.exchange(conn, page.eventText(n, ""))
		conn.Close()
	}
	_, next := start()
	conn, welcome := connect(next)
	same(t, "fresh and a stranger", [2]bool{welcome.Fresh, welcome.Stranger}, [2]bool{true, false})
	page.receive(conn)
	same(t, "the kept count", page.text("button"), "3")
	_, welcome = connect(next)
	same(t, "mounted afresh again", welcome.Fresh, false)

	cookie = "login=another"
	_, welcome = connect(next)
	same(t, "another user is a stranger", welcome.Stranger, true)
}

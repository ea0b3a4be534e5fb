package livewire

import (
	"bufio"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/internal/longpoll"
	"github.com/wirelet/wirelet/internal/wire"
)

var upgrader = websocket.Upgrader{
	// Idle sockets hold only the small read buffer; large messages bypass it.
	ReadBufferSize:    256,
	WriteBufferSize:   4 << 10,
	WriteBufferPool:   new(sync.Pool),
	EnableCompression: true,
	HandshakeTimeout:  10 * time.Second,
	CheckOrigin:       func(*http.Request) bool { return true }, // Mount has checked it
}

// protocolOf returns the version of our subprotocol that a request asks for, or "".
func protocolOf(r *http.Request) string {
	for _, protocol := range websocket.Subprotocols(r) {
		if strings.HasPrefix(protocol, wire.ProtocolFamily) {
			return protocol
		}
	}
	return ""
}

// hijackable finds Hijack under wrappers that have an Unwrap method, which gorilla does not look for.
type hijackable struct{ http.ResponseWriter }

func (h hijackable) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(h.ResponseWriter).Hijack()
}

func canHijack(w http.ResponseWriter) bool {
	for {
		switch wrapper := w.(type) {
		case http.Hijacker:
			return true
		case interface{ Unwrap() http.ResponseWriter }:
			w = wrapper.Unwrap()
		default:
			return false
		}
	}
}

// upgrade returns the request's websocket, or answers the request and returns nil.
func (s *Server) upgrade(w http.ResponseWriter, r *http.Request, protocol string) wire.Transport {
	var cause string
	switch {
	case !websocket.IsWebSocketUpgrade(r):
		cause = "a socket's request came without its Upgrade header: have the proxy in front pass on Upgrade and Connection"
	case !canHijack(w):
		cause = "middleware around Mount hides the ResponseWriter's Hijack method: give its wrapper an " +
			"Unwrap() http.ResponseWriter method, or move it inside Mount"
	default:
		longpoll.Forget(w, r)
		conn, err := upgrader.Upgrade(hijackable{w}, r, handshakeHeader(w.Header(), protocol))
		if err != nil {
			s.refuse("the websocket handshake failed", "error", err)
			return nil
		}
		return newSocket(conn, &s.config)
	}
	s.refuse(cause, "writer", typeName(w))
	http.Error(w, "the page cannot go live; the server's log says why", http.StatusInternalServerError)
	return nil
}

// A socket is a wire.Transport on gorilla, which allows one reader and one writer, and WriteControl and Close beside them.
type socket struct {
	conn   *websocket.Conn
	config *Config
	asked  atomic.Bool // a ping has had no sign of life since
}

func newSocket(conn *websocket.Conn, config *Config) *socket {
	s := &socket{conn: conn, config: config}
	conn.SetPongHandler(func(string) error { s.asked.Store(false); return nil })
	return s
}

// isClientsOwnClose reports whether the client has ended its session, which it does
// with 1000 and no reason. A proxy that reloads, drains or times out sends 1001, 1012 or a reason.
func isClientsOwnClose(err error) bool {
	closed, is := errors.AsType[*websocket.CloseError](err)
	return is && closed.Code == websocket.CloseNormalClosure && closed.Text == ""
}

// Receive counts inflated bytes. gorilla's own limit counts compressed ones, and closes without saying why.
func (s *socket) Receive(storage func() []byte) ([]byte, error) {
	_, reader, err := s.conn.NextReader()
	if isClientsOwnClose(err) {
		return nil, wire.ErrLeft
	} else if err != nil {
		return nil, err
	}
	for message := storage(); ; {
		message = slices.Grow(message, 512)
		n, err := reader.Read(message[len(message):cap(message)])
		if s.asked.Load() {
			s.asked.Store(false)
		}
		switch message = message[:len(message)+n]; {
		case len(message) > s.config.Limits.MessageBytes:
			return nil, wire.ErrTooLarge
		case errors.Is(err, io.EOF):
			return message, nil
		case err != nil:
			return nil, err
		}
	}
}

func (s *socket) Send(message []byte) error {
	s.conn.EnableWriteCompression(len(message) >= wire.CompressFrom)
	return s.conn.WriteMessage(websocket.TextMessage, message)
}

// Ping closes a socket that takes no ping for a whole heartbeat. That frees a
// writer that is stuck on a client who talks and never reads.
func (s *socket) Ping() bool {
	answered := !s.asked.Swap(true)
	if s.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(s.config.Heartbeat)) != nil {
		s.Close()
		return false
	}
	return answered
}

func (s *socket) Close() { _ = s.conn.Close() }

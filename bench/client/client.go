// Package client holds plain protocol clients for the servers of the benchmark.
// They panic at anything unexpected: a figure for a wrong answer is worth nothing.
package client

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
)

// A Client is one connected page.
type Client interface {
	// Do clicks the button of an operation, or "add" on the counter, and returns once the whole answer has come.
	Do(operation string)
	// Await returns once a write to the board has come.
	Await()
	// Check compares what has come since the last Check with the page that it should have made.
	Check(want Want)
	// Bytes is the payload received since the last call or, after ConnectCompressed, all that the network has brought.
	Bytes() int
	Close()
}

// Want is what a page should show.
type Want struct {
	Count int
	// Rows is the table, if Table.
	Rows  []workload.Row
	Table bool
}

// Connect opens a workload's page, such as "/table?first=0", on a server.
func Connect(name, address, target string) Client {
	switch name {
	case server.Floor:
		return connectFloor(address, target)
	case server.Wirelet:
		return ConnectWirelet(address, target)
	case server.Polling:
		return ConnectPolling(address, target)
	}
	return connectDatastar(name, address, target)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

var web = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true}}

// Get returns the body of a 200.
func Get(address, target string) []byte {
	response := must(web.Get("http://" + address + target))
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		panic(fmt.Sprintf("%s: %s", target, response.Status))
	}
	return must(io.ReadAll(response.Body))
}

// A socket counts what it receives.
type socket struct {
	conn    *websocket.Conn
	in      bytes.Buffer
	bytes   int
	wire    *countedConn // set if it takes compressed messages
	channel *channel     // set in place of conn, for the HTTP transport
}

type countedConn struct {
	net.Conn
	bytes int
}

func (c *countedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.bytes += n
	return n, err
}

func dial(address, target string, compressed bool, protocols ...string) (s socket) {
	dialer := websocket.Dialer{Subprotocols: protocols, ReadBufferSize: 1024, WriteBufferSize: 512, HandshakeTimeout: time.Minute}
	if dialer.EnableCompression = compressed; compressed {
		dialer.NetDial = func(network, address string) (net.Conn, error) {
			s.wire = &countedConn{Conn: must(net.Dial(network, address))}
			return s.wire, nil
		}
	}
	conn, _, err := dialer.Dial("ws://"+address+target, nil)
	check(err)
	if s.conn = conn; compressed {
		s.wire.bytes = 0 // the handshake is no message
	}
	return s
}

func (s *socket) send(message []byte) {
	if s.channel == nil {
		check(s.conn.WriteMessage(websocket.TextMessage, message))
	} else if !s.channel.send(message) {
		panic("a POST was not taken")
	}
}

// receive returns the next message, which is good until the one after.
func (s *socket) receive() []byte {
	if s.channel != nil {
		return <-s.channel.messages
	}
	for {
		_, reader, err := s.conn.NextReader()
		check(err)
		s.in.Reset()
		must(s.in.ReadFrom(reader))
		if message := s.in.Bytes(); string(message) != "[]" { // a heartbeat is caused by no operation
			s.bytes += len(message)
			return message
		}
	}
}

func (s *socket) Bytes() int {
	if s.channel != nil {
		return int(s.channel.wire.Swap(0))
	}
	n := s.bytes
	if s.bytes = 0; s.wire != nil {
		n, s.wire.bytes = s.wire.bytes, 0
	}
	return n
}

func (s *socket) Close() {
	if s.channel != nil {
		s.channel.close()
		return
	}
	_ = s.conn.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseNormalClosure, ""))
	s.conn.Close()
}

type floor struct{ socket }

func connectFloor(address, target string) Client {
	c := &floor{dial(address, target, false)}
	c.Await()
	return c
}

func (c *floor) Do(string) {
	c.send([]byte("[1,100,100,7,0]"))
	c.Await()
}

func (c *floor) Await() {
	if got := c.receive(); string(got) != server.FloorMessage {
		panic(fmt.Sprintf("the floor sent %q", got))
	}
}

func (*floor) Check(Want) {} // Await has checked each message

// CloseIdle closes the idle HTTP connections, each of which costs its server a goroutine.
func CloseIdle() { web.CloseIdleConnections() }

package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/http"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/wire"
)

// A channel is a page's end of the HTTP transport. As a browser does, it always has a poll on its way, and keeps its connections.
type channel struct {
	web         *http.Client
	url, cookie string
	ticket      atomic.Pointer[string]
	posts       int
	messages    chan []byte
	wire        atomic.Int64 // bytes received, with headers
	ctx         context.Context
	cancel      context.CancelFunc
}

type meteredConn struct {
	net.Conn
	total *atomic.Int64
}

func (c meteredConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	c.total.Add(int64(n))
	return n, err
}

func openChannel(address, target string) *channel {
	c := &channel{url: "http://" + address + target, cookie: wire.CookieHTTP + "=" + rand.Text(), messages: make(chan []byte, 64)}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	c.web = &http.Client{Transport: &http.Transport{DialContext: func(_ context.Context, network, address string) (net.Conn, error) {
		conn, err := net.Dial(network, address)
		if err != nil {
			return nil, err
		}
		return meteredConn{conn, &c.wire}, nil
	}}}
	c.ticket.Store(new(string))
	c.poll(wire.RequestOpen)
	go func() {
		defer close(c.messages)
		for c.poll(wire.RequestPoll) {
		}
	}()
	return c
}

// ask returns nil if the channel has ended.
func (c *channel) ask(method string, name wire.Request, body []byte) []byte {
	request := must(http.NewRequestWithContext(c.ctx, method, c.url, bytes.NewReader(body)))
	request.Header = http.Header{wire.HeaderRequest: {name.String()}, wire.HeaderTicket: {*c.ticket.Load()}, "Cookie": {c.cookie}}
	response, err := c.web.Do(request)
	if err != nil {
		return nil
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusAccepted {
		return nil
	}
	return answer
}

func (c *channel) poll(name wire.Request) (open bool) {
	lines := bytes.Split(c.ask(http.MethodGet, name, nil), []byte("\n"))
	if len(lines) < 2 {
		return false
	}
	c.ticket.Store(new(string(lines[0])))
	for _, message := range lines[2:] {
		if string(message) != "[]" {
			c.messages <- message
		}
	}
	return true
}

func (c *channel) send(message []byte) (taken bool) {
	c.posts++
	return c.ask(http.MethodPost, wire.RequestSend, fmt.Appendf(nil, "%d\n%s", c.posts-1, message)) != nil
}

func (c *channel) close() {
	c.send([]byte("leave")) // its server may have been stopped
	c.cancel()
	c.web.CloseIdleConnections()
}

package livetest

import (
	"bytes"
	"encoding/json"
	"net"
	"sync"

	"github.com/wirelet/wirelet/internal/wire"
)

// A pipe is a connection in memory. Its exported methods are the server's end.
type pipe struct {
	news   chan<- struct{}
	posted chan struct{}
	closed chan struct{}

	mu       sync.Mutex
	up, down [][]byte
	left     bool // the page has closed, after what is in up
	broken   bool
	refusal  int // the status with which the handshake failed
}

func newPipe(news chan<- struct{}) *pipe {
	return &pipe{news: news, posted: make(chan struct{}, 1), closed: make(chan struct{})}
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (c *pipe) Receive(storage func() []byte) ([]byte, error) {
	for {
		c.mu.Lock()
		var message []byte
		if len(c.up) > 0 {
			message, c.up = c.up[0], c.up[1:]
		}
		left, broken := c.left, c.broken
		c.mu.Unlock()
		switch {
		case broken:
			return nil, net.ErrClosed
		case message != nil:
			return append(storage(), message...), nil
		case left:
			return nil, wire.ErrLeft
		}
		select {
		case <-c.posted:
		case <-c.closed:
		}
	}
}

func (c *pipe) Send(message []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.broken {
		return net.ErrClosed
	}
	if string(message) != "[]" { // heartbeats would pile up while a fake clock races
		c.down = append(c.down, bytes.Clone(message))
		signal(c.news)
	}
	// A browser hangs up on any notice but a welcome. Shutdown waits for that, perhaps on the test's goroutine.
	var notice wire.Notice
	if message[0] == '{' && json.Unmarshal(message, &notice) == nil && notice.Session == "" {
		c.breakOff(0)
	}
	return nil
}

func (c *pipe) Ping() bool { return true }

func (c *pipe) Close() { c.refuse(0) }

func (c *pipe) refuse(status int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.breakOff(status)
}

func (c *pipe) breakOff(status int) {
	if !c.broken {
		c.broken, c.refusal = true, status
		close(c.closed)
		signal(c.news)
	}
}

func (c *pipe) post(message []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.up = append(c.up, message)
	signal(c.posted)
}

func (c *pipe) leave() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.left = true
	signal(c.posted)
}

// next returns the server's next message or, if there is none, whether there never will be.
func (c *pipe) next() (message []byte, over bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.down) == 0 {
		return nil, c.broken
	}
	message, c.down = c.down[0], c.down[1:]
	return message, false
}

package livetest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"sync"

	"github.com/wirelet/wirelet/internal/wire"
)

// A pipe is a connection in memory. Its exported methods are the server's end.
type pipe struct {
	news   chan<- struct{}
	posted chan struct{}
	closed chan struct{}
	redial func(wire.Hello) *pipe

	mu       sync.Mutex
	up, down [][]byte
	left     bool // the page has closed, after what is in up
	broken   bool
	refusal  int        // the status with which the handshake failed
	hello    wire.Hello // of a client that has had all of down
	// successor is the connection that has taken this one's place, to have its authorisation checked again.
	// It is made at once, since the test may be asleep for longer than a session waits.
	successor *pipe
}

func newPipe(news chan<- struct{}, hello wire.Hello, redial func(wire.Hello) *pipe) *pipe {
	return &pipe{
		news: news, posted: make(chan struct{}, 1), closed: make(chan struct{}),
		redial: redial, hello: hello, up: [][]byte{encode(hello)},
	}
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
	var notice wire.Notice
	if message[0] == '[' {
		var patch uint32
		_, _ = fmt.Sscanf(string(message[:min(len(message), 16)]), "[%d", &patch) // a heartbeat has none
		c.hello.Patch = max(c.hello.Patch, patch)
	} else if json.Unmarshal(message, &notice) == nil {
		c.heed(notice)
	}
	return nil
}

func (c *pipe) heed(notice wire.Notice) {
	switch {
	case notice.Fresh:
		c.hello = wire.Hello{Page: wire.Page{Session: notice.Session, Build: c.hello.Build, Owner: notice.Owner}}
	case notice.Session == "":
		// A browser hangs up on any notice but a welcome. Shutdown waits for that, perhaps on the test's goroutine.
		if c.breakOff(0); notice.Retry == wire.RetryCheck && !c.left {
			c.successor = c.redial(c.hello)
		}
	}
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

// leave says that the page has closed, and returns the pipe that will hear of it: c, or its last successor.
func (c *pipe) leave() *pipe {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.successor != nil {
		return c.successor.leave()
	}
	c.left = true
	signal(c.posted)
	return c
}

// cut breaks the pipe and its successors.
func (c *pipe) cut() {
	for ; c != nil; c = c.successor { // a closed pipe gets no new one
		c.Close()
	}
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

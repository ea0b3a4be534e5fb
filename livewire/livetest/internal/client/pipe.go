package client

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

	mu       sync.Mutex
	redial   func(wire.Hello) *pipe
	awaited  bool // see session
	toServer [][]byte
	toClient [][]byte
	left     bool // the page has closed; the server hears so once it has read toServer
	broken   bool
	refusal  int        // the status with which the handshake failed
	hello    wire.Hello // what the client would say after reading all of toClient
	// successor replaces this pipe when the server asks to check authorisation again. The pipe
	// dials it at once, since the test may be asleep for longer than a session waits for its client.
	successor *pipe
}

func newPipe(news chan<- struct{}, hello wire.Hello, redial func(wire.Hello) *pipe) *pipe {
	return &pipe{
		news: news, posted: make(chan struct{}, 1), closed: make(chan struct{}),
		redial: redial, hello: hello, toServer: [][]byte{encode(hello)},
	}
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (p *pipe) Receive(storage func() []byte) ([]byte, error) {
	for {
		p.mu.Lock()
		var message []byte
		if len(p.toServer) > 0 {
			message, p.toServer = p.toServer[0], p.toServer[1:]
		}
		left, broken := p.left, p.broken
		p.mu.Unlock()
		switch {
		case broken:
			return nil, net.ErrClosed
		case message != nil:
			return append(storage(), message...), nil
		case left:
			return nil, wire.ErrLeft
		}
		select {
		case <-p.posted:
		case <-p.closed:
		}
	}
}

func (p *pipe) Send(message []byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.broken {
		return net.ErrClosed
	}
	if string(message) != "[]" { // heartbeats would pile up while a fake clock races
		p.toClient = append(p.toClient, bytes.Clone(message))
		signal(p.news)
	}
	var notice wire.Notice
	if message[0] == '[' && !p.awaited {
		var patch uint32
		_, _ = fmt.Sscanf(string(message[:min(len(message), 16)]), "[%d", &patch) // a heartbeat has none
		p.hello.Patch = max(p.hello.Patch, patch)
	} else if json.Unmarshal(message, &notice) == nil {
		p.receiveNotice(notice)
	}
	return nil
}

func (p *pipe) receiveNotice(notice wire.Notice) {
	switch {
	case notice.Fresh:
		p.hello = wire.Hello{Page: wire.Page{Session: notice.Session, Build: p.hello.Build, User: wire.User{Owner: notice.Owner, Since: notice.Since}}}
	case notice.Session != "":
		p.awaited = false
		p.hello.Earlier = nil // the answer makes the client drop some, and a second answer would not fit its list
	case notice.Secret != "":
	default:
		// A browser hangs up on any notice but a welcome. Do so here and not in Step, because
		// Shutdown waits for it, and may be blocking the test's goroutine.
		if p.breakOff(0); notice.Retry == wire.RetryCheck && !p.left {
			p.successor = p.redial(p.hello)
		}
	}
}

func (p *pipe) Ping() bool { return true }

func (p *pipe) Close() { p.refuse(0) }

func (p *pipe) refuse(status int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.breakOff(status)
}

func (p *pipe) breakOff(status int) {
	if !p.broken {
		p.broken, p.refusal = true, status
		close(p.closed)
		signal(p.news)
	}
}

func (p *pipe) post(message []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.toServer = append(p.toServer, message)
	signal(p.posted)
}

// leave says that the page has closed, and returns the pipe that will hear of it: p, or its last successor.
func (p *pipe) leave() *pipe {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.successor != nil {
		return p.successor.leave()
	}
	p.left = true
	signal(p.posted)
	return p
}

// cut breaks the pipe and its successors.
func (p *pipe) cut() {
	for ; p != nil; p = p.successor { // a closed pipe gets no new one
		p.Close()
	}
}

// next returns the server's next message. If there is none, it reports whether the pipe has closed.
func (p *pipe) next() (message []byte, closed bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.toClient) == 0 {
		return nil, p.broken
	}
	message, p.toClient = p.toClient[0], p.toClient[1:]
	return message, false
}

package client

import (
	"context"
	"math"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// goodbyeTimeout is how long a closing page waits for the server to end its session.
const goodbyeTimeout = time.Second

// A Network connects all the clients of a test to its handler, in memory.
type Network struct {
	handler http.Handler
	news    chan<- struct{}
	// cleanups holds, by session token, a function that ends each session that may outlive its page.
	cleanups map[string]func()
	requests sync.WaitGroup
}

// NewNetwork returns a network to handler. Whenever some client has a message
// to handle, it sends on news without blocking, so news needs a buffer of one.
func NewNetwork(handler http.Handler, news chan<- struct{}) *Network {
	return &Network{handler: handler, news: news, cleanups: map[string]func(){}}
}

// Close ends the sessions that still wait for a client, and waits for the handler to return. Close the clients first.
func (n *Network) Close() {
	for _, end := range n.cleanups {
		end()
	}
	n.requests.Wait()
}

// dial has the handler serve a handshake that carries a pipe in place of a socket.
func (n *Network) dial(handshake func() *http.Request, hello wire.Hello) *pipe {
	request, p := handshake(), newPipe(n.news, hello, func(next wire.Hello) *pipe { return n.dial(handshake, next) })
	n.requests.Go(func() {
		ctx, cancel := context.WithCancel(context.WithValue(context.Background(), wire.TransportKey{}, p))
		defer cancel()
		response := httptest.NewRecorder()
		if n.handler.ServeHTTP(response, request.Clone(ctx)); response.Code != http.StatusSwitchingProtocols {
			p.refuse(response.Code)
		}
	})
	return p
}

// redirect has a pipe dial another page from now on, since a link has led there. With awaited, that has another session.
func (n *Network) redirect(p *pipe, handshake func() *http.Request, hello wire.Hello, awaited bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !awaited {
		hello.Patch = p.hello.Patch
	}
	p.hello, p.awaited, p.redial = hello, awaited, func(next wire.Hello) *pipe { return n.dial(handshake, next) }
}

// hangUp tells the server that the page has closed, and waits until it has heard.
func (n *Network) hangUp(p *pipe) {
	p = p.leave()
	timer := time.NewTimer(goodbyeTimeout)
	defer timer.Stop()
	select {
	case <-p.closed:
	case <-timer.C:
		p.Close()
	}
}

// endAtClose has Close end a session, in case its page never says goodbye. The handshake has the session's cookies.
//
// The cleanup claims a patch that was never sent, so the server cannot resume the
// session and ends it. It also claims to have moved, so the server mounts no new one.
func (n *Network) endAtClose(session wire.Page, handshake *http.Request) {
	if n.cleanups[session.Session] == nil {
		hello := wire.Hello{Page: session, Patch: math.MaxInt32, Moved: true}
		n.cleanups[session.Session] = func() { n.hangUp(n.dial(func() *http.Request { return handshake }, hello)) }
	}
}

// Package chaos is a loopback TCP proxy that gives tests a bad network: slow, cut, offline or silent.
// A Proxy is safe for use from any goroutine.
package chaos

import (
	"fmt"
	"net"
	"sync"
	"time"
)

// A Proxy forwards the connections it accepts to a backend.
type Proxy struct {
	listener net.Listener
	running  sync.WaitGroup

	mu              sync.Mutex
	backend         string
	roundTrip       time.Duration
	offline         bool
	blackHole       bool
	closed          bool
	held            chan struct{} // non-nil while upgrades are held; closed to release them
	refusesUpgrades bool
	links           map[*link]struct{}
	// owesFailure is set from an outage until the next handshake. A page whose socket has failed sends a probe, and
	// falls back to HTTP if that is answered. So a probe fails with its socket, or a test's transport would be chance.
	owesFailure bool
}

// New starts a proxy to backend, a host:port, on a free loopback port.
func New(backend string) (*Proxy, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("chaos: %w", err)
	}
	p := &Proxy{listener: listener, backend: backend, links: map[*link]struct{}{}}
	p.running.Go(p.accept)
	return p, nil
}

// Addr returns the host:port that clients connect to.
func (p *Proxy) Addr() string { return p.listener.Addr().String() }

// SetLatency delays what is sent from now on by half of roundTrip in each direction.
// Bytes keep their order, and a message does not wait for the one before it to arrive.
func (p *Proxy) SetLatency(roundTrip time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.roundTrip = roundTrip
}

// SetBackend sends new connections to another host:port. Open ones stay where they are until a Cut.
func (p *Proxy) SetBackend(backend string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.backend = backend
}

// Cut resets every open connection, and loses what was on its way. New connections still work.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cutAll()
}

// SetOffline cuts every connection and resets new ones, until it is called with false.
// The proxy keeps its port meanwhile, so that no other test can take it.
func (p *Proxy) SetOffline(offline bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.offline = offline
	if offline {
		p.owesFailure = true
		p.cutAll()
	}
}

// SetBlackHole swallows all traffic, closes included, so that neither end learns of the fault.
// Calling it with false cuts the connections that lost something: a stream cannot go on after a gap.
func (p *Proxy) SetBlackHole(swallow bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.blackHole = swallow
	for l := range p.links {
		if !swallow && l.gap {
			p.owesFailure = p.owesFailure || l.socket
			l.cut()
		}
	}
}

// RefuseUpgrades cuts every connection that opens with a websocket handshake, from now on.
func (p *Proxy) RefuseUpgrades() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.refusesUpgrades = true
}

// HoldUpgrades makes websocket handshakes wait, and the requests that would replace them, until it is called with false.
func (p *Proxy) HoldUpgrades(hold bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case hold && p.held == nil:
		p.held = make(chan struct{})
	case !hold && p.held != nil:
		close(p.held)
		p.held = nil
	}
}

// Close cuts every connection, frees the port and waits for the proxy's goroutines.
func (p *Proxy) Close() {
	p.mu.Lock()
	p.closed = true
	p.cutAll()
	p.mu.Unlock()
	p.listener.Close()
	p.running.Wait()
}

func (p *Proxy) cutAll() {
	for l := range p.links {
		l.cut()
	}
}

func (p *Proxy) accept() {
	for {
		client, err := p.listener.Accept()
		if err != nil {
			return
		}
		p.mu.Lock()
		if p.offline || p.closed {
			reset(client)
		} else {
			l := newLink(p)
			p.links[l] = struct{}{}
			backend := p.backend
			p.running.Go(func() {
				l.run(client, backend)
				p.mu.Lock()
				defer p.mu.Unlock()
				delete(p.links, l)
			})
		}
		p.mu.Unlock()
	}
}

package chaos

import (
	"bytes"
	"context"
	"net"
	"regexp"
	"sync"
	"time"
)

// At most chunksInFlight reads of chunkSize are on their way in one direction, so a receiver that
// stops reading holds up its sender as it would on a real network.
const (
	chunkSize      = 16 << 10
	chunksInFlight = 256
)

// A link is one client's connection and the backend connection that serves it.
type link struct {
	proxy  *Proxy
	ctx    context.Context
	cut    context.CancelFunc
	gap    bool // the black hole swallowed something; guarded by proxy.mu
	socket bool // it began with a websocket handshake; guarded like gap
}

// A chunk is what one read gave. One with no data is the end of the stream.
type chunk struct {
	data []byte
	due  time.Time
}

func newLink(p *Proxy) *link {
	ctx, cut := context.WithCancel(context.Background())
	return &link{proxy: p, ctx: ctx, cut: cut}
}

func (l *link) run(client net.Conn, backend string) {
	defer l.cut()
	server, err := new(net.Dialer).DialContext(l.ctx, "tcp", backend)
	if err != nil {
		reset(client)
		return
	}
	stop := context.AfterFunc(l.ctx, func() {
		reset(client)
		reset(server)
	})
	up, down := make(chan chunk, chunksInFlight), make(chan chunk, chunksInFlight)
	var pumps sync.WaitGroup
	pumps.Go(func() { l.read(client, up) })
	pumps.Go(func() { l.write(server, up) })
	pumps.Go(func() { l.read(server, down) })
	pumps.Go(func() { l.write(client, down) })
	pumps.Wait()
	if stop() {
		client.Close()
		server.Close()
	}
}

func (l *link) read(from net.Conn, queue chan<- chunk) {
	buffer := make([]byte, chunkSize)
	for first := true; ; first = false {
		// A TCP read gives either bytes or an error.
		n, _ := from.Read(buffer)
		upgrade, fallback := first && isUpgrade(buffer[:n]), fallbackStep(buffer[:n])
		l.proxy.mu.Lock()
		if upgrade || fallback == "open" {
			l.socket, l.proxy.owesFailure = upgrade, false
		}
		delay, held := l.proxy.roundTrip/2, l.proxy.held
		refused := upgrade && l.proxy.refusesUpgrades || fallback == "probe" && l.proxy.owesFailure
		l.proxy.mu.Unlock()
		if refused {
			l.cut()
			return
		}
		if held != nil && (upgrade || fallback != "") {
			select {
			case <-held:
			case <-l.ctx.Done():
				return
			}
		}
		select {
		case queue <- chunk{bytes.Clone(buffer[:n]), time.Now().Add(delay)}:
		case <-l.ctx.Done():
			return
		}
		if n == 0 {
			return
		}
	}
}

func (l *link) write(to net.Conn, queue <-chan chunk) {
	for {
		var c chunk
		select {
		case c = <-queue:
		case <-l.ctx.Done():
			return
		}
		select {
		case <-time.After(time.Until(c.due)):
		case <-l.ctx.Done():
			return
		}
		switch {
		case l.swallows():
		case len(c.data) == 0:
			_ = to.(*net.TCPConn).CloseWrite() // fails only when the peer is gone already
			return
		default:
			if _, err := to.Write(c.data); err != nil {
				l.cut()
				return
			}
		}
	}
}

// swallows reports whether the next chunk is lost. None passes after a cut or a gap.
func (l *link) swallows() bool {
	l.proxy.mu.Lock()
	defer l.proxy.mu.Unlock()
	l.gap = l.gap || l.proxy.blackHole
	return l.gap || l.ctx.Err() != nil
}

// isUpgrade recognises a websocket handshake, which browsers send whole on a connection of its own.
func isUpgrade(first []byte) bool {
	return bytes.HasPrefix(first, []byte("GET ")) && bytes.Contains(bytes.ToLower(first), []byte("\r\nupgrade: websocket"))
}

// fallbackStep names a request with which a page that has no socket goes on to the HTTP transport, or is "".
func fallbackStep(data []byte) string {
	if !bytes.HasPrefix(data, []byte("GET ")) {
		return ""
	}
	if found := fallbackHeader.FindSubmatch(data); found != nil {
		return string(found[1])
	}
	return ""
}

var fallbackHeader = regexp.MustCompile(`(?i)\r\nwirelet-request: (probe|open)\r\n`)

// reset closes c with a TCP reset, so that the peer sees a fault and not an orderly end.
func reset(c net.Conn) {
	_ = c.(*net.TCPConn).SetLinger(0) // fails only when c is closed already
	c.Close()
}

package natstest

import (
	"bytes"
	"io"
	"net"
	"strings"
	"sync"
)

// A Link is a way to a server that a test can break for one client alone.
type Link struct {
	// URL is what that client connects to.
	URL string

	mu    sync.Mutex
	cut   bool
	lose  []byte
	conns []net.Conn
}

// Link returns a new, working link to the server.
func (s *Server) Link() *Link {
	listener := listen(s.t)
	l := &Link{URL: "nats://" + listener.Addr().String()}
	var carrying sync.WaitGroup
	s.t.Cleanup(func() {
		_ = listener.Close()
		l.Cut()
		carrying.Wait()
	})
	carrying.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			carrying.Go(func() { l.carry(client, strings.TrimPrefix(s.URL, "nats://")) })
		}
	})
	return l
}

func (l *Link) carry(client net.Conn, address string) {
	defer client.Close()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer server.Close()
	l.mu.Lock()
	cut := l.cut
	l.conns = append(l.conns, server)
	l.mu.Unlock()
	if cut {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		_ = server.Close()
	}()
	for buffer := make([]byte, 64<<10); ; {
		n, err := server.Read(buffer)
		if err != nil || l.loses(buffer[:n]) {
			return
		}
		if _, err := client.Write(buffer[:n]); err != nil {
			return
		}
	}
}

func (l *Link) loses(reply []byte) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lose == nil || !bytes.Contains(reply, l.lose) {
		return false
	}
	l.lose = nil
	return true
}

// Cut closes the link's connections, and refuses new ones until Mend.
func (l *Link) Cut() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, conn := range l.conns {
		_ = conn.Close()
	}
	l.cut, l.conns = true, nil
}

// Mend lets the client connect again.
func (l *Link) Mend() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cut = false
}

// LoseReply closes the connection in place of passing on the server's next
// reply that contains text. It returns a function that tells whether it has.
func (l *Link) LoseReply(text string) (lost func() bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lose = []byte(text)
	return func() bool {
		l.mu.Lock()
		defer l.mu.Unlock()
		return l.lose == nil
	}
}

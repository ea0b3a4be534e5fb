package natstest

import (
	"bytes"
	"io"
	"net"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// A Link is a way to a server that a test can break for one client alone.
type Link struct {
	// URL is what that client connects to.
	URL string

	mu      sync.Mutex
	cut     bool
	lose    []byte
	conns   []net.Conn
	rate    int
	version string

	sent, received atomic.Int64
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
		_, _ = io.Copy(io.MultiWriter(counter{&l.sent}, server), client)
		_ = server.Close()
	}()
	for buffer := make([]byte, 64<<10); ; {
		n, err := server.Read(buffer)
		if err != nil || l.loses(buffer[:n]) {
			return
		}
		if _, err := client.Write(l.pass(buffer[:n])); err != nil {
			return
		}
	}
}

type counter struct{ total *atomic.Int64 }

func (c counter) Write(data []byte) (int, error) {
	c.total.Add(int64(len(data)))
	return len(data), nil
}

var versionField = regexp.MustCompile(`"version":"[^"]*"`)

// pass takes as long as a reply would on this link, and returns what arrives.
func (l *Link) pass(reply []byte) []byte {
	l.mu.Lock()
	rate, version := l.rate, l.version
	l.mu.Unlock()
	if rate > 0 {
		time.Sleep(time.Duration(len(reply)) * time.Second / time.Duration(rate))
	}
	if version != "" && bytes.Contains(reply, []byte("INFO {")) {
		reply = versionField.ReplaceAll(reply, []byte(`"version":"`+version+`"`))
	}
	l.received.Add(int64(len(reply)))
	return reply
}

// Slow lets no more than so many bytes a second reach the client.
func (l *Link) Slow(bytesPerSecond int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.rate = bytesPerSecond
}

// ClaimVersion changes the version that the server greets the client with.
func (l *Link) ClaimVersion(version string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.version = version
}

// Bytes counts what the client has sent and received.
func (l *Link) Bytes() (sent, received int64) { return l.sent.Load(), l.received.Load() }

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

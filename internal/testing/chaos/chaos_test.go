package chaos

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"testing"
	"time"
)

// echo starts a backend that sends its greeting, then whatever it receives.
func echo(t *testing.T, greeting string) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			c, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer c.Close()
				io.WriteString(c, greeting)
				io.Copy(c, c)
			}()
		}
	}()
	return listener.Addr().String()
}

func start(t *testing.T) *Proxy {
	t.Helper()
	p, err := New(echo(t, ""))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	return p
}

func dial(t *testing.T, p *Proxy) *net.TCPConn {
	t.Helper()
	c, err := net.Dial("tcp", p.Addr())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { c.Close() })
	return c.(*net.TCPConn)
}

func expect(t *testing.T, c net.Conn, want string) {
	t.Helper()
	c.SetReadDeadline(time.Now().Add(20 * time.Second))
	got := make([]byte, len(want))
	if _, err := io.ReadFull(c, got); err != nil || string(got) != want {
		t.Fatalf("read %q, %v; want %q", got, err, want)
	}
}

func ping(t *testing.T, c net.Conn) {
	t.Helper()
	io.WriteString(c, "ping")
	expect(t, c, "ping")
}

func expectBroken(t *testing.T, c net.Conn) {
	t.Helper()
	c.SetReadDeadline(time.Now().Add(20 * time.Second))
	if n, err := c.Read(make([]byte, 1)); n > 0 || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("read %d bytes, %v; want a broken connection", n, err)
	}
}

func expectSilence(t *testing.T, c net.Conn) {
	t.Helper()
	c.SetReadDeadline(time.Now().Add(100 * time.Millisecond))
	if n, err := c.Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("read %d bytes, %v; want silence", n, err)
	}
}

func TestAnAnswerTakesTheRoundTrip(t *testing.T) {
	p := start(t)
	c := dial(t, p)
	ping(t, c)
	p.SetLatency(120 * time.Millisecond)
	sent := time.Now()
	ping(t, c)
	if took := time.Since(sent); took < 120*time.Millisecond {
		t.Errorf("answered after %v", took)
	}
}

// The stream is 512 chunks: delayed one after another, they would miss the deadline many times over.
func TestBytesArePipelinedAndKeepTheirOrderWhileLatencyChanges(t *testing.T) {
	p := start(t)
	c := dial(t, p)
	sent := make([]byte, 512*chunkSize)
	rand.NewChaCha8([32]byte{}).Read(sent)
	go func() {
		for i := range 8 {
			p.SetLatency(time.Duration(1+i%2) * 200 * time.Millisecond)
			c.Write(sent[i*len(sent)/8 : (i+1)*len(sent)/8])
		}
		c.CloseWrite()
	}()
	c.SetReadDeadline(time.Now().Add(30 * time.Second))
	if got, err := io.ReadAll(c); err != nil || !bytes.Equal(got, sent) {
		t.Fatalf("got %d of %d bytes, %v", len(got), len(sent), err)
	}
}

func TestCutLosesWhatIsOnItsWayAndAllowsNewConnections(t *testing.T) {
	p := start(t)
	c := dial(t, p)
	ping(t, c)
	p.SetLatency(time.Hour)
	io.WriteString(c, "lost")
	p.Cut()
	expectBroken(t, c)
	p.SetLatency(0)
	ping(t, dial(t, p))
}

func TestOfflineRefusesUntilOnline(t *testing.T) {
	p := start(t)
	c := dial(t, p)
	ping(t, c)
	p.SetOffline(true)
	expectBroken(t, c)
	if refused, err := net.Dial("tcp", p.Addr()); err == nil {
		defer refused.Close()
		expectBroken(t, refused)
	}
	p.SetOffline(false)
	ping(t, dial(t, p))
}

func TestABlackHoleHidesDataAndCloses(t *testing.T) {
	p := start(t)
	busy, idle := dial(t, p), dial(t, p)
	ping(t, busy)
	ping(t, idle)
	p.SetBlackHole(true)
	io.WriteString(busy, "lost")
	busy.CloseWrite()
	for !lostSomething(p) {
		expectSilence(t, busy)
	}
	expectSilence(t, busy)
	p.SetBlackHole(false)
	expectBroken(t, busy)
	ping(t, idle)
}

func lostSomething(p *Proxy) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	for l := range p.links {
		if l.gap {
			return true
		}
	}
	return false
}

func TestNewConnectionsGoToTheNewBackend(t *testing.T) {
	p := start(t)
	old := dial(t, p)
	ping(t, old)
	p.SetBackend(echo(t, "second"))
	expect(t, dial(t, p), "second")
	ping(t, old)
}

func TestOnlyUpgradesAreHeld(t *testing.T) {
	const handshake = "GET / HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\n\r\n"
	p := start(t)
	p.HoldUpgrades(true)
	socket := dial(t, p)
	io.WriteString(socket, handshake)
	ping(t, dial(t, p))
	expectSilence(t, socket)
	p.HoldUpgrades(false)
	expect(t, socket, handshake)
}

func TestAfterAnOutageAProbeFailsUntilTheNextHandshake(t *testing.T) {
	const probe, handshake = "GET / HTTP/1.1\r\nWirelet-Request: probe\r\n\r\n", "GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n"
	p := start(t)
	send := func(text string) net.Conn {
		c := dial(t, p)
		c.Write([]byte(text))
		return c
	}
	expect(t, send(probe), probe)
	p.SetOffline(true)
	p.SetOffline(false)
	expectBroken(t, send(probe))
	ping(t, dial(t, p))
	expect(t, send(handshake), handshake)
	expect(t, send(probe), probe)
}

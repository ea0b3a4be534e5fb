package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"sync"
	"time"
)

// An app is a running build.
type app struct {
	process
	build     *build
	addr      string
	stderr    tail
	listening chan struct{} // closed when addr first accepts a connection
}

// startApp runs a build in the current folder, as "go run" would.
func startApp(b *build, opts options, secret string) (*app, error) {
	addr := opts.app
	if addr == "" {
		probe, err := net.Listen("tcp", "localhost:0")
		if err != nil {
			return nil, err
		}
		addr = fmt.Sprint("localhost:", probe.Addr().(*net.TCPAddr).Port)
		probe.Close()
	} else if accepts(addr) {
		return nil, fmt.Errorf("%s is in use by another program: stop that one and save a file, or choose another -app", addr)
	}
	_, port, _ := net.SplitHostPort(addr)

	a := &app{build: b, addr: addr, listening: make(chan struct{})}
	a.cmd = exec.Command(b.program, opts.appArgs...)
	a.cmd.Env = append(os.Environ(), "PORT="+port, "WIRELET_DEV=1", "WIRELET_SECRET="+secret,
		"TEMPL_DEV_MODE=true", "TEMPL_DEV_MODE_ROOT="+b.dir, "TEMPL_DEV_MODE_WATCH_ROOT=")
	a.cmd.Stdout, a.cmd.Stderr = os.Stdout, io.MultiWriter(&a.stderr, os.Stderr)
	if err := a.start(); err != nil {
		return nil, err
	}
	go func() {
		for pause := 2 * time.Millisecond; !accepts(addr); pause = min(pause+time.Millisecond, 100*time.Millisecond) {
			select {
			case <-a.exited:
				return
			case <-time.After(pause):
			}
		}
		close(a.listening)
	}()
	return a, nil
}

func accepts(addr string) bool {
	conn, err := net.DialTimeout("tcp", addr, time.Second)
	if err == nil {
		conn.Close()
	}
	return err == nil
}

// stop ends the app and whatever it started, and removes its build.
func (a *app) stop() {
	a.end()
	a.build.remove()
}

// A tail keeps the last of what is written to it.
type tail struct {
	mu   sync.Mutex
	data []byte
}

func (t *tail) Write(p []byte) (int, error) {
	const keep = 64 << 10
	t.mu.Lock()
	defer t.mu.Unlock()
	t.data = append(t.data, p...)
	t.data = t.data[max(0, len(t.data)-keep):]
	return len(p), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.data)
}

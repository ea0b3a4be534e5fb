package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
	"time"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
)

// serve is the life of a server's process. It ends with its parent, whose pipe then closes.
func serve(name string) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Println(listener.Addr())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		os.Exit(0)
	}()
	return http.Serve(listener, server.New(name))
}

// A process is a running server.
type process struct {
	name, address string
	stop          func()
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func start(name string) *process {
	command := exec.Command(must(os.Executable()), "-serve", name)
	command.Stderr = os.Stderr
	input, output := must(command.StdinPipe()), must(command.StdoutPipe())
	must(0, command.Start())
	p := &process{name: name, stop: func() { input.Close(); _ = command.Wait() }}
	must(fmt.Fscanln(output, &p.address))
	return p
}

// startAll starts every server, so that their measurements can take turns.
func startAll() (all []*process, stop func()) {
	for _, name := range names {
		all = append(all, start(name))
	}
	return all, func() {
		for _, p := range all {
			p.stop()
		}
	}
}

func (p *process) connect(target string) client.Client {
	return client.Connect(p.name, p.address, target)
}

// crowd connects n pages.
func (p *process) crowd(target string, n int) []client.Client {
	clients := make([]client.Client, n)
	for i := range clients {
		clients[i] = p.connect(target)
	}
	return clients
}

func closeAll(clients []client.Client) {
	for _, c := range clients {
		c.Close()
	}
}

func (p *process) usage(query string) (u server.Usage) {
	must(0, json.Unmarshal(client.Get(p.address, "/usage"+query), &u))
	return u
}

// cpu is the processor time that the server spends while f runs.
func (p *process) cpu(f func()) time.Duration {
	before := p.usage("").CPU
	f()
	return p.usage("").CPU - before
}

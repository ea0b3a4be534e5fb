package main

import (
	"fmt"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
)

// transports puts the cost of the HTTP transport beside the socket's.
func transports() {
	both := []string{server.Wirelet, server.Polling}
	heading("Transports", "Socket", "HTTP")
	all := []*process{start(both[0]), start(both[1])}
	closedLoop(all)
	var bytes, trips, memory []string
	for i, p := range all {
		times, _ := oneClient(p, "add")
		c := []func(address, target string) *client.Wirelet{client.ConnectCompressed, client.ConnectPolling}[i](p.address, "/counter")
		const clicks = 80
		c.Bytes()
		for range clicks {
			c.Do("add")
		}
		bytes, trips = append(bytes, fmt.Sprint(c.Bytes()/clicks)), append(trips, show(median(times)))
		c.Close()
		p.stop()
		memory = append(memory, fmt.Sprintf("%.1f KiB", perSession(p.name, "/counter", doing("add"), 2000)))
	}
	line("Round trip, counter", trips...)
	line("Bytes to the browser for a click, with headers", bytes...)
	line("Memory per counter session", memory...)
	took, spent := broadcast(both, 2000)
	line("A write reaches the last of 2,000 sessions", took.cells()...)
	line("CPU for that write", spent.cells()...)
}

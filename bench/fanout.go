package main

import (
	"fmt"
	"sync"
	"syscall"
	"time"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
)

// An audience is a server's board with its sessions, which are always reading.
type audience struct {
	*process
	clients []client.Client
	arrived sync.WaitGroup
	writes  int
}

// gather connects sessions that will each wait for that many writes.
func gather(p *process, board string, sessions, writes int) *audience {
	a := &audience{process: p, clients: make([]client.Client, sessions)}
	for i := range a.clients {
		c := p.connect(board)
		a.clients[i] = c
		go func() {
			for range writes {
				c.Await()
				a.arrived.Done()
			}
		}()
	}
	return a
}

// write returns the time until the last session has a write, and the server's CPU for it.
func (a *audience) write() (took, spent time.Duration) {
	a.writes++
	a.arrived.Add(len(a.clients))
	spent = a.cpu(func() {
		took = timed(func() {
			client.Get(a.address, fmt.Sprintf("/write?n=%d", a.writes))
			a.arrived.Wait()
		})
		time.Sleep(20 * time.Millisecond) // confirmations are part of the cost
	})
	return took, spent
}

func (a *audience) leave() {
	want := client.Want{Table: true, Rows: workload.Written(workload.Rows(workload.BoardRows), a.writes)}
	for _, c := range a.clients {
		c.Check(want)
	}
	a.stop()
	closeAll(a.clients)
}

// sharedBoard stands, among the servers' names, for Wirelet with the board as a shared component.
const sharedBoard = "Wirelet, shared"

// broadcast has servers take turns at writes. It returns the time of each, and
// the mean CPU of each run of eight, since a client confirms every eighth patch.
func broadcast(servers []string, sessions int) (took, spent series) {
	const writes, run = 56, 8
	took, spent = make(series, len(servers)), make(series, len(servers))
	var audiences []*audience
	for _, name := range servers {
		board := "/board"
		if name == sharedBoard {
			name, board = server.Wirelet, "/shared-board"
		}
		audiences = append(audiences, gather(start(name), board, sessions, writes))
	}
	sums := make([]time.Duration, len(servers))
	for n := 1; n <= writes; n++ {
		for i, a := range audiences {
			t, s := a.write()
			took.add(i, t)
			if sums[i] += s; n%run == 0 {
				spent.add(i, sums[i]/run)
				sums[i] = 0
			}
		}
	}
	for _, a := range audiences {
		a.leave()
	}
	return took, spent
}

func fanOut() {
	const sessions = 2000
	// Sessions answer pings only while they read, so the slow servers get a turn of their own.
	first := []string{server.Floor, server.Wirelet, sharedBoard}
	took, spent := broadcast(first, sessions)
	moreTook, moreSpent := broadcast(names[2:], sessions)
	heading("Fan-out to 2,000 sessions", append(first, names[2:]...)...)
	line("Until the last client has it", append(took, moreTook...).cells()...)
	line("CPU per write", append(spent, moreSpent...).cells()...)
}

func fanOutGrowth() {
	var files syscall.Rlimit
	must(0, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files))
	viewers := 20000
	if files.Cur < 21000 { // each process has a socket for each
		viewers = 10000
	}
	heading("Fan-out, growth", "Until the last client has it", "CPU per session and write")
	for _, run := range []struct {
		name     string
		sessions int
	}{{server.Wirelet, 1000}, {server.Wirelet, 10000}, {sharedBoard, viewers / 10}, {sharedBoard, viewers}} {
		took, spent := broadcast([]string{run.name}, run.sessions)
		line(fmt.Sprintf("%s, %d sessions", run.name, run.sessions), show(median(took[0])), show(median(spent[0])/time.Duration(run.sessions)))
	}
}

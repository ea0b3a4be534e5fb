package main

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
)

// perSession is how much a new process's resident memory grows for each idle
// session, in KiB. Each has been used once, so that it holds what use makes it hold.
func perSession(name, target string, act func(client.Client), sessions int) float64 {
	p := start(name)
	defer p.stop()
	use := func(n int) []client.Client {
		clients := make([]client.Client, n)
		for i := range clients {
			clients[i] = p.connect(target)
			act(clients[i])
			if c, is := clients[i].(*client.Wirelet); is {
				c.Forget()
			}
		}
		return clients
	}
	closeAll(use(10))
	before := p.usage("?collect").Resident
	defer closeAll(use(sessions))
	return float64(p.usage("?collect").Resident-before) / float64(sessions) / 1024
}

func doing(operation string) func(client.Client) { return func(c client.Client) { c.Do(operation) } }

func memory() {
	heading("Memory per idle session", names...)
	var counters, tables []string
	var floor float64
	for _, name := range names {
		counterSessions, tableSessions := 5000, 200
		if name == server.Brotli { // 5,000 of these do not fit in every machine
			counterSessions = 500
		}
		kib := perSession(name, "/counter", doing("add"), counterSessions)
		if name == server.Floor {
			floor, counters, tables = kib, []string{fmt.Sprintf("%.1f KiB", kib)}, []string{""}
			continue
		}
		counters = append(counters, fmt.Sprintf("%.1f KiB (%.2f ×)", kib, kib/floor))
		tables = append(tables, fmt.Sprintf("%.0f KiB", perSession(name, "/table", doing("edit-one"), tableSessions)))
	}
	line("Counter", counters...)
	line("Table", tables...)
	own := func(title, target string, act func(client.Client), sessions int) {
		line(title, "", fmt.Sprintf("%.1f KiB", perSession(server.Wirelet, target, act, sessions)))
	}
	own("Table, an observable in each row", "/cells", doing("edit-one"), 200)
	// A click that changed the table would reach every earlier session, and they do not read.
	for _, rows := range []int{1000, 10000} {
		own(fmt.Sprintf("Shared table of %d rows", rows), fmt.Sprintf("/shared-table?size=%d", rows),
			func(c client.Client) { c.(*client.Wirelet).DoNothing("select") }, 2_000_000/rows)
	}
	own("Virtual list of 1000000 rows, as it opens", "/virtual?size=1000000", func(c client.Client) { c.(*client.Wirelet).Report(0) }, 1000)
	for _, rows := range []int{1_000_000, 10_000_000} {
		own(fmt.Sprintf("Virtual list of %d rows, scrolled to its middle", rows), fmt.Sprintf("/virtual?size=%d", rows),
			func(c client.Client) { c.(*client.Wirelet).Scroll(rows / 2) }, 1000)
	}
}

// soak has users come and go for ten minutes: some close their page, some lose
// their connection, and some never connect.
func soak() {
	const users, minutes = 100, 10
	p := start(server.Wirelet)
	defer p.stop()
	var visiting sync.WaitGroup
	var measuring sync.RWMutex
	end := time.Now().Add(minutes*time.Minute + time.Second)
	for user := range users {
		visiting.Go(func() {
			random := rand.New(rand.NewPCG(uint64(user), 0))
			time.Sleep(time.Duration(user) * time.Second / users)
			for visits := user; time.Now().Before(end); visits++ {
				measuring.RLock()
				visit(p, visits, random)
				measuring.RUnlock()
				time.Sleep(time.Second)
			}
		})
	}
	heading("Soak", "Heap", "Resident", "Goroutines")
	for minute := 1; minute <= minutes; minute++ {
		time.Sleep(time.Until(end) - time.Second - time.Duration(minutes-minute)*time.Minute)
		measuring.Lock()
		client.CloseIdle()
		time.Sleep(200 * time.Millisecond) // for the server to notice who has left
		u := p.usage("?collect")
		measuring.Unlock()
		line(fmt.Sprintf("Minute %d", minute), fmt.Sprintf("%.1f MB", float64(u.Heap)/1e6), fmt.Sprintf("%.1f MB", float64(u.Resident)/1e6), fmt.Sprint(u.Goroutines))
	}
	visiting.Wait()
}

func visit(p *process, number int, random *rand.Rand) {
	target, operations := "/table?size=50", []string{"edit-one", "swap", "reverse", "edit-tenth"}
	switch number % 4 {
	case 0:
		client.Get(p.address, "/board")
		client.Get(p.address, fmt.Sprintf("/write?n=%d", number))
		return
	case 1:
		target, operations = "/counter", []string{"add"}
	}
	c := client.ConnectWirelet(p.address, target)
	for range 20 {
		c.Do(operations[random.IntN(len(operations))])
	}
	if number%4 == 2 {
		c.Cut()
	} else {
		c.Close()
	}
}

package main

import (
	"fmt"
	"time"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
)

func growth() {
	p := start(server.Wirelet)
	defer p.stop()
	row := func(title string, sizes [2]int, cost func(size int) time.Duration) {
		small, large := cost(sizes[0]), cost(sizes[1])
		line(fmt.Sprintf("%s, %d and %d rows", title, sizes[0], sizes[1]), show(small), show(large), fmt.Sprintf("%.1f", float64(large)/float64(small)))
	}
	heading("Growth, median round trip", "Small", "Large", "Ratio")
	for _, operation := range []string{"create", "reverse", "shuffle"} {
		row(operation, [2]int{1000, 10000}, func(size int) time.Duration {
			c := p.connect(fmt.Sprintf("/table?size=%d", size))
			defer c.Close()
			trips := make([]time.Duration, 21)
			for i := range trips {
				if operation == "create" {
					c.Do("clear")
				}
				trips[i] = timed(func() { c.Do(operation) })
			}
			c.Check(after(operation, len(trips), size))
			return median(trips)
		})
	}
	row("edit-one, shared", [2]int{1000, 10000}, func(size int) time.Duration {
		c := p.connect(fmt.Sprintf("/shared-table?size=%d", size))
		defer c.Close()
		trips := make([]time.Duration, 201)
		for i := range trips {
			trips[i] = timed(func() { c.Do("edit-one") })
		}
		c.Check(after("edit-one", len(trips), size))
		return median(trips)
	})
	row("a jump in a virtual list", [2]int{1_000_000, 10_000_000}, func(size int) time.Duration {
		c := client.ConnectWirelet(p.address, fmt.Sprintf("/virtual?size=%d", size))
		defer c.Close()
		trips, first := make([]time.Duration, 41), 0
		for i := range trips {
			first = client.ScreenRows + (i+1)*(size/100)
			time.Sleep(20 * time.Millisecond) // or the pace of pushes would be measured
			trips[i] = timed(func() { c.Scroll(first) })
		}
		want := client.Want{Table: true}
		for n := range 3 * client.ScreenRows {
			want.Rows = append(want.Rows, workload.NewRow(first-client.ScreenRows+n+1))
		}
		c.Check(want)
		return median(trips)
	})
	row("edit-one with an observable in each row", [2]int{1000, 100000}, func(size int) time.Duration {
		c := p.connect(fmt.Sprintf("/cells?size=%d", size))
		defer c.Close()
		trips := make([]time.Duration, 2001)
		for i := range trips {
			trips[i] = timed(func() { c.Do("edit-one") })
		}
		c.Check(after("edit-one", len(trips), size))
		return median(trips)
	})
}

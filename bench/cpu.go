package main

import (
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
)

// rounds is how many turns each server gets, since a shared machine's speed drifts.
const rounds = 5

// cells stands for edit-one on the table whose rows each hold an observable.
const cells = "cells"

func eventCost() {
	all, stop := startAll()
	defer stop()
	heading("Events", names...)
	closedLoop(all)
	cpu, trips := map[string]series{}, map[string]series{}
	for _, operation := range []string{"add", "edit-one", "swap", cells} {
		cpu[operation], trips[operation] = newSeries(), newSeries()
	}
	for range rounds {
		for i, p := range all {
			for operation := range trips {
				if p.name == server.Wirelet || operation == "add" || p.name != server.Floor && operation != cells {
					times, spent := oneClient(p, operation)
					trips[operation][i] = append(trips[operation][i], times...)
					cpu[operation].add(i, spent)
				}
			}
		}
	}
	line("Round trip, counter", trips["add"].cells()...)
	line("Round trip, edit-one", trips["edit-one"].cells()...)
	line("Round trip, swap", trips["swap"].cells()...)
	line("CPU, counter, one client", cpu["add"].cells()...)
	line("CPU, edit-one, one client", cpu["edit-one"].cells()...)
	line("CPU, edit-one with an observable in each row", cpu[cells].cells()...)
	ratios := []string{""}
	for i := 1; i < len(all); i++ {
		ratios = append(ratios, fmt.Sprintf("%.2f", float64(median(cpu["edit-one"][i]))/float64(median(cpu["add"][i]))))
	}
	line("edit-one ÷ counter", ratios...)
	line("The same with an observable in each row", "", fmt.Sprintf("%.2f", float64(median(cpu[cells][1]))/float64(median(cpu["add"][1]))))
}

// closedLoop has 50 clients click as fast as they are answered, for five seconds in all.
func closedLoop(all []*process) {
	cpu, rates := make(series, len(all)), make([][]float64, len(all))
	for range rounds {
		for i, p := range all {
			clients := p.crowd("/counter", 50)
			runtime.GC() // or the last check's garbage is collected during this round
			counts, total := make([]int, len(clients)), 0
			spent := p.cpu(func() {
				var clicking sync.WaitGroup
				end := time.Now().Add(time.Second)
				for j, c := range clients {
					clicking.Go(func() {
						for ; time.Now().Before(end); counts[j]++ {
							c.Do("add")
						}
					})
				}
				clicking.Wait()
			})
			for j, c := range clients {
				c.Check(client.Want{Count: counts[j]})
				total += counts[j]
			}
			closeAll(clients)
			cpu.add(i, spent/time.Duration(total))
			rates[i] = append(rates[i], float64(total))
		}
	}
	var shown []string
	for _, samples := range rates {
		shown = append(shown, fmt.Sprintf("%.0f", median(samples)))
	}
	line("Events a second, 50 clients", shown...)
	line("CPU per event, 50 clients", cpu.cells()...)
}

// oneClient repeats an operation for a quarter of a second, and 40 times at least.
// It returns the round trips, and the server's CPU for one.
func oneClient(p *process, operation string) (trips []time.Duration, spent time.Duration) {
	target := "/table"
	switch operation {
	case "add":
		target = "/counter"
	case cells:
		target, operation = "/cells", "edit-one"
	}
	c := p.connect(target)
	defer c.Close()
	c.Do(operation)
	spent = p.cpu(func() {
		for end := time.Now().Add(250 * time.Millisecond); len(trips) < 40 || time.Now().Before(end); {
			trips = append(trips, timed(func() { c.Do(operation) }))
		}
	})
	want := client.Want{Count: len(trips) + 1}
	if operation != "add" {
		want = after(operation, len(trips)+1, workload.TableRows)
	}
	c.Check(want)
	return trips, spent / time.Duration(len(trips))
}

// after is a table after an operation has been repeated.
func after(operation string, times, size int) client.Want {
	rows := workload.Rows(size)
	if operation == "edit-one" || operation == "swap" {
		times %= 18 // both have come full circle by then
	}
	for range times {
		rows = workload.Apply(operation, rows, size)
	}
	return client.Want{Table: true, Rows: rows}
}

func firstHTML() {
	p := start(server.Wirelet)
	defer p.stop()
	const requests = 100
	spent := map[string][]time.Duration{}
	for range rounds {
		for _, target := range []string{"/plain", "/table", "/shared-table"} {
			spent[target] = append(spent[target], p.cpu(func() {
				for range requests {
					client.Get(p.address, target)
				}
			})/requests)
		}
	}
	plain := median(spent["/plain"])
	heading("First HTML of the table", "Plain templ", "Wirelet", "Ratio")
	for _, row := range [][2]string{{"Server CPU per request", "/table"}, {"The same, shared", "/shared-table"}} {
		live := median(spent[row[1]])
		line(row[0], show(plain), show(live), fmt.Sprintf("%.2f", float64(live)/float64(plain)))
	}
}

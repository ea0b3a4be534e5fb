// Command bench measures Wirelet beside a bare websocket and Datastar, and prints
// the tables of docs/performance.md. It runs on Linux, and talks to loopback alone.
//
//	go run . [bytes cpu fanout crowds memory growth transports html browser links size]
//	go run . soak
package main

import (
	"flag"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/wirelet/wirelet/bench/server"
)

var (
	names   = []string{server.Floor, server.Wirelet, server.Whole, server.Brotli, server.ByHand}
	serving = flag.String("serve", "", "be the server of this `name`, until standard input closes")
	alone   = flag.Bool("alone", false, "leave Datastar out")
)

func main() {
	flag.Parse()
	if *serving != "" {
		log.Fatal(serve(*serving))
	}
	if *alone {
		names = names[:2]
	}
	start := time.Now()
	for _, part := range []struct {
		name string
		run  func()
	}{
		{"bytes", wireBytes}, {"cpu", eventCost}, {"fanout", fanOut}, {"crowds", fanOutGrowth}, {"memory", memory}, {"growth", growth},
		{"transports", transports},
		{"html", firstHTML}, {"browser", inBrowser}, {"links", linkTrips}, {"size", clientSize}, {"soak", soak},
	} {
		if slices.Contains(flag.Args(), part.name) || flag.NArg() == 0 && part.name != "soak" {
			part.run()
		}
	}
	fmt.Printf("\nThat took %v.\n", time.Since(start).Round(time.Second))
}

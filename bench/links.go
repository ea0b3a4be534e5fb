package main

import (
	"fmt"
	"time"

	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// linkAndClick follows a link, clicks the counter as soon as its page shows, and gives the milliseconds until that has its answer.
const linkAndClick = `new Promise((done) => {
	const start = performance.now();
	const check = () => $("#n").textContent === "1" ? done(performance.now() - start) : setTimeout(check);
	document.addEventListener("wirelet:navigate", () => { $("button").click(); check() }, { once: true });
	$("#next").click();
})`

// linkTrips times that over a slow link, in round trips.
func linkTrips() {
	const roundTrip, samples = 400 * time.Millisecond, 5
	heading("Round trips for a link and a click on the next page", "The document's first link", "Later ones")
	for _, row := range []struct{ title, path string }{{"With a persistent component", "/shell/x"}, {"With none", "/alone/x"}} {
		trips := make([]float64, 1+samples)
		withPage(server.New(server.Wirelet), row.path, func(page *browser.Page) {
			time.Sleep(3 * roundTrip) // the user reads the page
			for i := range trips {
				page.Eval(linkAndClick, &trips[i])
				trips[i] /= float64(roundTrip.Milliseconds())
			}
		}, browser.Latency(roundTrip))
		line(row.title, fmt.Sprintf("%.1f", trips[0]), fmt.Sprintf("%.1f", median(trips[1:])))
	}
}

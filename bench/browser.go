package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

//go:embed browser.js
var timingScript string

func inBrowser() {
	idiomorph, err := os.ReadFile("../e2e/fixtures/node_modules/idiomorph/dist/idiomorph.min.js")
	if err != nil {
		log.Fatalf("%v: make bench installs it", err)
	}
	live := server.New(server.Wirelet)
	isolated := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// Only an isolated page gets a clock that is finer than a tenth of a millisecond.
		w.Header().Set("Cross-Origin-Opener-Policy", "same-origin")
		w.Header().Set("Cross-Origin-Embedder-Policy", "require-corp")
		live.ServeHTTP(w, r)
	})
	withPage(isolated, "/table", timeOperations, browser.BeforeLoad(timingScript), browser.Timeout(time.Minute),
		browser.BeforeLoad(string(idiomorph)+";window.Idiomorph=Idiomorph"))
}

// withPage measures in a browser's tab. The browser kit wants a test to fail, and this one runs once if it takes longer than a second.
func withPage(h http.Handler, path string, measure func(*browser.Page), options ...browser.Option) {
	testing.Init()
	finished := false
	testing.Benchmark(func(b *testing.B) {
		measure(browser.Open(b, h, path, options...))
		finished = !b.Failed()
	})
	if !finished {
		log.Fatal("the measurement in the browser failed")
	}
}

func markup(rows []workload.Row) string {
	var b strings.Builder
	must(0, workload.PlainRows(rows, false).Render(context.Background(), &b))
	return b.String()
}

func timeOperations(page *browser.Page) {
	const samples = 7
	milliseconds := func(samples []float64) string { return fmt.Sprintf("%.2f", median(samples)) }
	heading("In Chromium, ms of script / with layout", "Wirelet", "idiomorph", "By hand")
	for _, operation := range workload.Operations[:9] {
		before := workload.Rows(workload.TableRows)
		rows := workload.Apply(operation, workload.Rows(workload.TableRows), workload.TableRows)
		if operation == "create" {
			before = nil
		}
		page.Eval("window.input = "+string(must(json.Marshal(map[string]any{
			"operation": operation, "before": markup(before), "after": markup(rows),
			"json": string(must(json.Marshal(rows))), "row": workload.NewRow(workload.TableRows + 1),
		})))+"; 0", nil)
		var all [3][2][]float64
		for range samples {
			var times [3][2]float64
			page.Eval("timing.measure(input)", &times)
			for way, pair := range times {
				all[way][0], all[way][1] = append(all[way][0], pair[0]), append(all[way][1], pair[1])
			}
		}
		var cells []string
		for _, way := range all {
			cells = append(cells, milliseconds(way[0])+" / "+milliseconds(way[1]))
		}
		line(operation, cells...)
	}
	attaches := make([]float64, samples)
	for i := range attaches {
		page.Reload()
		page.Settle()
		page.Eval("timing.attach", &attaches[i])
	}
	line("attach to a served table", milliseconds(attaches), "", "")
}

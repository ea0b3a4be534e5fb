package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// heading starts a Markdown table.
func heading(title string, columns ...string) {
	fmt.Printf("\n| %s | %s |\n| ---%s |\n", title, strings.Join(columns, " | "), strings.Repeat(" | --:", len(columns)))
}

func line(title string, cells ...string) {
	fmt.Printf("| %s | %s |\n", title, strings.Join(cells, " | "))
}

func median[T time.Duration | float64](samples []T) T {
	return slices.Sorted(slices.Values(samples))[len(samples)/2]
}

func timed(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}

func show(d time.Duration) string {
	if d < time.Millisecond {
		return fmt.Sprintf("%.1f µs", float64(d)/1e3)
	}
	return fmt.Sprintf("%.1f ms", float64(d)/1e6)
}

// A series holds samples by server, in the order of names.
type series [][]time.Duration

func newSeries() series { return make(series, len(names)) }

func (s series) add(server int, d time.Duration) { s[server] = append(s[server], d) }

// cells shows each median, with its ratio to the floor's if the floor has one.
func (s series) cells() (cells []string) {
	for i, samples := range s {
		switch {
		case len(samples) == 0:
			cells = append(cells, "")
		case i == 0 || len(s[0]) == 0:
			cells = append(cells, show(median(samples)))
		default:
			cells = append(cells, fmt.Sprintf("%s (%.2f ×)", show(median(samples)), float64(median(samples))/float64(median(s[0]))))
		}
	}
	return cells
}

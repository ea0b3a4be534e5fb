// Package server holds the servers that the benchmark compares. Each runs in a process of its own.
package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	_ "net/http/pprof" // for whoever tunes next
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// The servers' names.
const (
	Floor   = "floor"
	Wirelet = "Wirelet"
	Polling = "Wirelet, over HTTP" // the same server, with clients that have no socket
	Whole   = "Datastar, whole"
	Brotli  = "Datastar, Brotli"
	ByHand  = "Datastar, by hand"
)

// Usage is what a server's process has used.
type Usage struct {
	CPU time.Duration
	// Resident and Heap are bytes after a forced collection, if one was asked for.
	Resident, Heap int64
	Goroutines     int
}

// New returns the server of a name. Beside its workloads it serves /usage, and
// /write?n=, which writes to the board.
func New(name string) http.Handler {
	mux := http.NewServeMux()
	var write func(n int)
	switch name {
	case Floor:
		write = serveFloor(mux)
	case Wirelet, Polling:
		write = serveWirelet(mux)
	default:
		write = serveDatastar(mux, name)
	}
	mux.HandleFunc("/write", func(_ http.ResponseWriter, r *http.Request) { write(number(r, "n", 0)) })
	mux.HandleFunc("/usage", func(w http.ResponseWriter, r *http.Request) {
		_ = json.NewEncoder(w).Encode(usage(r.URL.Query().Has("collect")))
	})
	mux.Handle("/debug/", http.DefaultServeMux)
	return mux
}

func number(r *http.Request, name string, fallback int) int {
	if n, err := strconv.Atoi(r.URL.Query().Get(name)); err == nil {
		return n
	}
	return fallback
}

func usage(collect bool) Usage {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used) // it fails only for other arguments
	u := Usage{CPU: time.Duration(used.Utime.Nano() + used.Stime.Nano()), Goroutines: runtime.NumGoroutine()}
	if !collect {
		return u
	}
	// A pool lets go at the second collection, and a stack shrinks by half at each.
	for range 3 {
		debug.FreeOSMemory()
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	u.Heap = int64(stats.HeapAlloc)
	status, _ := os.ReadFile("/proc/self/status") // without it, Resident stays zero
	_, resident, _ := strings.Cut(string(status), "VmRSS:")
	_, _ = fmt.Sscan(resident, &u.Resident)
	u.Resident <<= 10
	return u
}

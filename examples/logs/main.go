// Command logs follows a made-up log of a million lines, which keeps growing: a virtual
// list that each page scrolls for itself, under a summary that all pages share.
package main

import (
	"context"
	"embed"
	"flag"
	"log"
	"net/http"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
)

//go:embed style.css
var assets embed.FS

func main() {
	addr := serve.AddrFlag()
	flag.Parse()
	j := newJournal(1_000_000)
	go func() {
		for range time.Tick(time.Second) {
			j.grow(context.Background())
		}
	}()
	live := livewire.New(livewire.Config{})
	if err := serve.UntilInterrupted(*addr, routes(live, j), live); err != nil {
		log.Fatal(err)
	}
}

func routes(live *livewire.Server, j *journal) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /style.css", http.FileServerFS(assets))
	mux.Handle("/{$}", live.Mount(templ.Handler(page(j))))
	return mux
}

// Command invoice edits one invoice, which is kept in memory: a form with rows,
// a note that is stored as it is typed, and a time in the user's own zone.
package main

import (
	"embed"
	"flag"
	"log"
	"net/http"
	_ "time/tzdata" // for a machine with no zone files

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

//go:embed style.css
var assets embed.FS

func main() {
	addr := serve.AddrFlag()
	flag.Parse()
	live := livewire.New(livewire.Config{})
	if err := serve.UntilInterrupted(*addr, routes(live, new(store.DB)), live); err != nil {
		log.Fatal(err)
	}
}

func routes(live *livewire.Server, db *store.DB) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /style.css", http.FileServerFS(assets))
	mux.Handle("/{$}", live.Mount(templ.Handler(page(db))))
	return mux
}

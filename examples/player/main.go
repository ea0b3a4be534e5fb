// Command player is a media player made of small components around one provider.
// Each reads only its slice of the playback state, so a tick of the clock
// renders little. The film is drawn by CSS, and the server keeps its time.
package main

import (
	"context"
	"embed"
	"flag"
	"log"
	"net/http"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
)

//go:embed static
var static embed.FS

func main() {
	addr := serve.AddrFlag()
	flag.Parse()
	live := livewire.New(livewire.Config{})
	if err := serve.UntilInterrupted(*addr, routes(live, startPlayback), live); err != nil {
		log.Fatal(err)
	}
}

func routes(live *livewire.Server, start func(context.Context) *playback) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/{$}", live.Mount(templ.Handler(page(start))))
	mux.Handle("GET /static/", http.FileServerFS(static))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:")
		mux.ServeHTTP(w, r)
	})
}

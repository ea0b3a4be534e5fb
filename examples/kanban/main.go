// Command kanban is a board of cards that every visitor shares, live.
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
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

//go:embed style.css
var static embed.FS

func main() {
	data := flag.String("data", "kanban.db", "the `file` that keeps the cards")
	addr := serve.AddrFlag()
	flag.Parse()
	if err := run(*addr, *data); err != nil {
		log.Fatal(err)
	}
}

func run(addr, data string) error {
	db, err := boltstore.Open(data)
	if err != nil {
		return err
	}
	defer db.Close()
	live, handler, err := newApp(db, firstCards...)
	if err != nil {
		return err
	}
	return serve.UntilInterrupted(addr, handler, live)
}

func newApp(db *store.DB, first ...card) (*livewire.Server, http.Handler, error) {
	secret, err := db.Secret(context.Background())
	if err != nil {
		return nil, nil, err
	}
	live := livewire.New(livewire.Config{Secret: secret, DB: db})

	cards := deck{store.NewDurable(db, "cards", first)}
	mux := http.NewServeMux()
	mux.Handle("/{$}", live.Mount(templ.Handler(page(cards))))
	mux.Handle("GET /style.css", http.FileServerFS(static))
	return live, mux, nil
}

// Command chat is one room that shows who is in it. With -nats, any number of
// processes share the room.
package main

import (
	"context"
	_ "embed"
	"flag"
	"io"
	"log"
	"net/http"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
	"github.com/wirelet/wirelet/store/natsstore"
)

//go:embed style.css
var stylesheet string

func main() {
	data := flag.String("data", "chat.db", "the `file` that keeps the messages")
	nats := flag.String("nats", "", "keep the messages in the NATS server at this `URL` instead")
	addr := serve.AddrFlag()
	flag.Parse()

	db, err := open(*data, *nats)
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	live, handler, err := newApp(db)
	if err != nil {
		log.Fatal(err)
	}
	if err := serve.UntilInterrupted(*addr, handler, live); err != nil {
		log.Fatal(err)
	}
}

func open(file, nats string) (*store.DB, error) {
	if nats != "" {
		return natsstore.Open(context.Background(), nats, natsstore.Config{Bucket: "chat"})
	}
	return boltstore.Open(file)
}

func newApp(db *store.DB) (*livewire.Server, http.Handler, error) {
	secret, err := db.Secret(context.Background())
	if err != nil {
		return nil, nil, err
	}
	live := livewire.New(livewire.Config{Secret: secret, DB: db})

	mux := http.NewServeMux()
	mux.Handle("/{$}", live.Mount(templ.Handler(page(db))))
	mux.HandleFunc("GET /style.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		_, _ = io.WriteString(w, stylesheet)
	})
	return live, mux, nil
}

// Command todo is TodoMVC. Each browser has a list of its own, which its tabs share live.
package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	_ "embed"
	"flag"
	"fmt"
	"io"
	"log"
	"net/http"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
	"github.com/wirelet/wirelet/store/natsstore"
)

//go:embed style.css
var stylesheet string

func main() {
	data := flag.String("data", "todo.db", "the `file` that keeps the lists")
	nats := flag.String("nats", "", "keep the lists in the NATS server at this `URL` instead")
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
		return natsstore.Open(context.Background(), nats, natsstore.Config{Bucket: "todo"})
	}
	return boltstore.Open(file)
}

func newApp(db *store.DB) (*livewire.Server, http.Handler, error) {
	secret, err := db.Secret(context.Background())
	if err != nil {
		return nil, nil, err
	}
	live := livewire.New(livewire.Config{Secret: secret, DB: db, Identity: visitor, FormPosts: true})

	mux := http.NewServeMux()
	mux.Handle("/{$}", live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id := visitor(r)
		if id == "" {
			id = rand.Text()
			http.SetCookie(w, &http.Cookie{
				Name: "todo", Value: id, Path: "/", MaxAge: 365 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode,
			})
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = page(address{db, nameFor(id)}).Render(r.Context(), w) // Mount answers a failure with a 500
	})))
	mux.HandleFunc("GET /style.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css")
		_, _ = io.WriteString(w, stylesheet)
	})
	return live, mux, nil
}

// visitor tells one browser from another.
func visitor(r *http.Request) string {
	if cookie, err := r.Cookie("todo"); err == nil {
		return cookie.Value
	}
	return ""
}

// nameFor names a visitor's list. Names show in logs, and the cookie must not.
func nameFor(visitor string) string { return fmt.Sprintf("list/%x", sha256.Sum256([]byte(visitor))) }

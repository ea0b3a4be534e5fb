// Command contacts is an office directory in SQLite: sign in, search, edit, add a
// photo. An edit in one browser appears in every other.
package main

import (
	"cmp"
	"crypto/rand"
	"embed"
	"flag"
	"fmt"
	"log"
	"net/http"
	"os"
	"strconv"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
)

//go:embed style.css
var assets embed.FS

type app struct {
	*database
	live     *livewire.Server
	password string
}

func main() {
	data := flag.String("data", "contacts.db", "the SQLite `file`")
	addr := serve.AddrFlag()
	flag.Parse()

	password := cmp.Or(os.Getenv("CONTACTS_PASSWORD"), rand.Text()[:10])
	if os.Getenv("CONTACTS_PASSWORD") == "" {
		fmt.Printf("Sign in with any name and the password %s, or set CONTACTS_PASSWORD.\n", password)
	}
	db, err := openDatabase(*data)
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	a := newApp(db, password)
	if err := serve.UntilInterrupted(*addr, a.routes(), a.live); err != nil {
		log.Fatal(err)
	}
}

func newApp(db *database, password string) *app {
	a := &app{database: db, password: password}
	a.live = livewire.New(livewire.Config{Identity: a.user, ErrorPage: errorPage, FormPosts: true})
	return a
}

func (a *app) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /style.css", http.FileServerFS(assets))
	// A live page's route names no method: a photo, for one, is posted to the page's own URL.
	mux.Handle("/signin", a.live.Mount(templ.Handler(signInPage(a))))
	mux.Handle("/{$}", a.private(func(w http.ResponseWriter, r *http.Request, v visit) {
		templ.Handler(v.page("Contacts", contactList(a))).ServeHTTP(w, r)
	}))
	mux.Handle("/contacts/{id}", a.private(func(w http.ResponseWriter, r *http.Request, v visit) {
		id, err := strconv.ParseUint(r.PathValue("id"), 10, 63)
		if err != nil && r.PathValue("id") != "new" {
			http.NotFound(w, r)
			return
		}
		templ.Handler(v.page("Edit contact", contactEditor(editing{v, int64(id)}))).ServeHTTP(w, r)
	}))
	mux.Handle("GET /photos/{id}", a.private(func(w http.ResponseWriter, r *http.Request, _ visit) {
		photo, err := a.photo(r.Context(), r.PathValue("id"))
		if err != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", http.DetectContentType(photo))
		w.Header().Set("Cache-Control", "private, max-age=86400") // its URL has the contact's version
		_, _ = w.Write(photo)
	}))
	return mux
}

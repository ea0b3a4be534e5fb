// Command helpdesk is a help desk over 100,000 generated tickets in SQLite. It has no JavaScript of its own.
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
	_ "time/tzdata" // so that users' zones are known in a bare container too

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/examples/internal/serve"
	"github.com/wirelet/wirelet/livewire"
)

//go:embed style.css
var assets embed.FS

type app struct {
	db       *database
	live     *livewire.Server
	password string
}

func main() {
	data := flag.String("data", "helpdesk.db", "the SQLite `file`")
	addr := serve.AddrFlag()
	flag.Parse()

	db, err := openDatabase(*data, 100_000)
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	password := cmp.Or(os.Getenv("HELPDESK_PASSWORD"), rand.Text()[:10])
	if os.Getenv("HELPDESK_PASSWORD") == "" {
		fmt.Printf("Sign in with the password %s, or set HELPDESK_PASSWORD.\n", password)
	}
	a := newApp(db, password)
	if err := serve.UntilInterrupted(*addr, a.routes(), a.live); err != nil {
		log.Fatal(err)
	}
}

func newApp(db *database, password string) *app {
	a := &app{db: db, password: password}
	a.live = livewire.New(livewire.Config{Secret: db.secret, Identity: a.agentOf, ErrorPage: errorPage, FormPosts: true})
	return a
}

func (a *app) routes() http.Handler {
	mux := http.NewServeMux()
	page := func(pattern, title string, content func(*http.Request, user) templ.Component) {
		mux.Handle(pattern, a.private(func(w http.ResponseWriter, r *http.Request, u user) {
			templ.Handler(layout(title, u, content(r, u))).ServeHTTP(w, r)
		}))
	}
	for _, l := range listings {
		page("/"+l.name, l.title, func(_ *http.Request, u user) templ.Component { return ticketTable(tableProps{u, l}) })
		mux.Handle("GET /"+l.name+".csv", a.private(l.export))
	}
	page("/tickets/{id}", "Ticket", func(r *http.Request, u user) templ.Component {
		id, _ := strconv.Atoi(r.PathValue("id")) // anything else is ticket 0, which is not found
		return ticketPage(ticketRef{u, id})
	})
	page("/queue", "My queue", func(_ *http.Request, u user) templ.Component { return ticketQueue(u) })
	page("/dashboard", "Dashboard", func(*http.Request, user) templ.Component { return dashboard(a.db) })
	mux.Handle("/signin", templ.Handler(signInPage(a)))
	mux.Handle("GET /files/{id}", a.private(download))
	mux.Handle("GET /style.css", http.FileServerFS(assets))
	mux.Handle("/{$}", http.RedirectHandler("/tickets", http.StatusSeeOther))
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { fail(w, r, http.StatusNotFound) })

	mounted := a.live.Mount(mux)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		mounted.ServeHTTP(w, r)
	})
}

func fail(w http.ResponseWriter, r *http.Request, status int) {
	templ.Handler(errorPage(status), templ.WithStatus(status)).ServeHTTP(w, r)
}

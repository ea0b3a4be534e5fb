package main

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

const (
	password = "open sesame"
	numbers  = "td.id"
)

// A desk is the app over 500 tickets. The newest is number 500, which is the day shift's, and unread.
type desk struct {
	*app
	*testing.T
	file string
}

func newDesk(t *testing.T) *desk {
	d := &desk{T: t, file: filepath.Join(t.TempDir(), "help desk #1?.db")}
	d.start()
	return d
}

func (d *desk) start() {
	db, err := openDatabase(d.file, 500)
	if err != nil {
		d.Fatal(err)
	}
	a := newApp(db, password)
	d.app = a
	d.Cleanup(func() {
		a.live.Shutdown(context.Background())
		db.Close()
	})
}

func TestMain(m *testing.M) {
	slog.SetLogLoggerLevel(slog.LevelError)
	m.Run()
}

// everyWay runs one test body with no browser, and in one over a slow network. The day shift is signed in.
func everyWay(t *testing.T, body func(d *desk, page livetest.Page)) {
	t.Parallel()
	t.Run("no browser", func(t *testing.T) {
		t.Parallel()
		d := newDesk(t)
		body(d, signIn(livetest.Open(t, d.routes(), "/"), "Day shift"))
	})
	t.Run("browser", func(t *testing.T) {
		t.Parallel()
		d := newDesk(t)
		body(d, signIn(browser.Open(t, d.routes(), "/", browser.Latency(100*time.Millisecond)), "Day shift"))
	})
}

func signIn(page livetest.Page, agent string) livetest.Page {
	page.Select("[name=agent]", agent)
	page.Fill("[name=password]", password)
	page.Submit("form")
	page.ExpectText(".user", agent)
	return page
}

// get makes a plain request as the day shift.
func (d *desk) get(path string) *httptest.ResponseRecorder {
	d.db.MustExec("INSERT OR IGNORE INTO sign_ins VALUES (?, 'Day shift', unixepoch() + 3600)", digest("token"))
	request, response := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
	request.AddCookie(&http.Cookie{Name: "helpdesk", Value: "token"})
	d.routes().ServeHTTP(response, request)
	return response
}

// column runs a query for one column, as text.
func (d *desk) column(query string) (texts []string) {
	d.Helper()
	if err := d.db.Select(&texts, query); err != nil || len(texts) == 0 {
		d.Fatalf("%s gave no rows: %v", query, err)
	}
	return texts
}

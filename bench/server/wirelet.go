package server

import (
	"context"
	"net/http"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/bench/workload"
	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

func serveWirelet(mux *http.ServeMux) (write func(int)) {
	// One closed loop passes the default rate, and the soak has to outlast pages that wait.
	live := livewire.New(livewire.Config{Limits: livewire.Limits{
		EventsPerSecond: 1_000_000, UnclaimedTime: 20 * time.Second, DisconnectedTime: 20 * time.Second,
	}})
	board := store.NewList(workload.Rows(workload.BoardRows))
	page := func(path string, content func(workload.Size) templ.Component) {
		mux.Handle(path, live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			full := number(r, "size", workload.TableRows)
			templ.Handler(workload.Page(content(workload.Size{First: number(r, "first", full), Full: full}))).ServeHTTP(w, r)
		})))
	}
	page("/counter", func(workload.Size) templ.Component { return workload.Counter(component.None{}) })
	page("/table", workload.Table)
	page("/cells", workload.Cells)
	page("/board", func(workload.Size) templ.Component { return workload.Board(board) })
	page("/shared-board", func(workload.Size) templ.Component { return workload.SharedBoard(board) })
	page("/shared-table", workload.SharedTable)
	page("/virtual", workload.Virtual)
	for name, persists := range map[string]bool{"alone": false, "shell": true} {
		mux.Handle("/"+name+"/{step}", live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			templ.Handler(workload.Page(workload.Linked(r.PathValue("step"), persists))).ServeHTTP(w, r)
		})))
	}
	mux.HandleFunc("/plain", func(w http.ResponseWriter, r *http.Request) {
		templ.Handler(workload.Page(workload.PlainTable(workload.Rows(workload.TableRows), false))).ServeHTTP(w, r)
	})
	return func(n int) { board.Set(context.Background(), workload.Written(board.Peek(), n)) }
}

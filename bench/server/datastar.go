package server

import (
	"net/http"
	"slices"
	"strconv"
	"sync"

	"github.com/starfederation/datastar-go/datastar"

	"github.com/wirelet/wirelet/bench/workload"
)

// A stream is one Datastar page: a long-lived response that carries every update,
// which is what lets Brotli remember the last one. Events are POSTs beside it.
type stream struct {
	sse    *datastar.ServerSentEventGenerator
	byHand bool
	count  int
	rows   []workload.Row
	events chan string
}

func serveDatastar(mux *http.ServeMux, name string) (write func(int)) {
	var (
		streams, watchers sync.Map
		mu                sync.Mutex
		board             = workload.Rows(workload.BoardRows)
		options           []datastar.SSEOption
	)
	if name == Brotli {
		options = append(options, datastar.WithCompression(datastar.WithBrotli()))
	}
	mux.HandleFunc("POST /event", func(w http.ResponseWriter, r *http.Request) {
		if s, found := streams.Load(r.URL.Query().Get("id")); found {
			s.(*stream).events <- r.URL.Query().Get("operation")
		}
		w.WriteHeader(http.StatusNoContent)
	})
	mux.HandleFunc("/{workload}", func(w http.ResponseWriter, r *http.Request) {
		s := &stream{sse: datastar.NewSSE(w, r, options...), byHand: name == ByHand, events: make(chan string, 1)}
		id, registry := r.URL.Query().Get("id"), &streams
		switch r.PathValue("workload") {
		case "table":
			s.rows = workload.Rows(number(r, "first", workload.TableRows))
		case "board":
			registry = &watchers
		}
		registry.Store(id, s)
		defer registry.Delete(id)
		for err := s.sse.PatchSignals([]byte("{}")); err == nil; {
			select {
			case <-r.Context().Done():
				return
			case operation := <-s.events:
				mu.Lock()
				shared := board
				mu.Unlock()
				err = s.answer(operation, shared)
			}
		}
	})
	return func(n int) {
		mu.Lock()
		board = workload.Written(board, n)
		mu.Unlock()
		for _, s := range watchers.Range {
			select {
			case s.(*stream).events <- "board":
			default:
			}
		}
	}
}

func (s *stream) answer(operation string, board []workload.Row) error {
	switch {
	case operation == "add" && s.byHand:
		s.count++
		return s.sse.PatchElementTempl(workload.Output(s.count))
	case operation == "add":
		s.count++
		return s.sse.PatchElementTempl(workload.Card(s.count))
	case operation == "board" && s.byHand:
		return s.patchRows(board[workload.BoardRows/2 : workload.BoardRows/2+1])
	case operation == "board":
		return s.sse.PatchElementTempl(workload.PlainTable(board, true))
	}
	s.rows = workload.Apply(operation, s.rows, workload.TableRows)
	if !s.byHand || operation == "create" || operation == "clear" {
		return s.sse.PatchElementTempl(workload.PlainTable(s.rows, true))
	}
	return s.pick(operation)
}

// pick sends just the elements that an operation changed.
func (s *stream) pick(operation string) error {
	middle, last := workload.TableRows/2-1, len(s.rows)-1
	switch operation {
	case "remove":
		return s.sse.RemoveElement("#row-" + strconv.Itoa(middle+1))
	case "prepend":
		return s.patchRows(s.rows[:1], datastar.WithSelector("#rows"), datastar.WithModePrepend())
	case "append":
		return s.patchRows(s.rows[last:], datastar.WithSelector("#rows"), datastar.WithModeAppend())
	case "swap":
		if err := s.patchRows(s.rows[last-1:last], datastar.WithSelector("#rows>:nth-last-child(2)"), datastar.WithModeReplace()); err != nil {
			return err
		}
		return s.patchRows(s.rows[1:2], datastar.WithSelector("#rows>:nth-child(2)"), datastar.WithModeReplace())
	case "edit-tenth":
		var tenths []workload.Row
		for ten := range slices.Chunk(s.rows, 10) {
			tenths = append(tenths, ten[0])
		}
		return s.patchRows(tenths)
	}
	return s.patchRows(s.rows[middle : middle+1])
}

func (s *stream) patchRows(rows []workload.Row, options ...datastar.PatchElementOption) error {
	return s.sse.PatchElementTempl(workload.PlainRows(rows, true), options...)
}

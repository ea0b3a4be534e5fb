package server

import (
	"io"
	"net/http"
	"sync"

	"github.com/gorilla/websocket"
)

// FloorMessage is all that the floor ever sends.
const FloorMessage = "01234567890123456789"

// serveFloor is a bare websocket server: it answers each event, or broadcasts, 20 fixed bytes.
func serveFloor(mux *http.ServeMux) (write func(int)) {
	upgrader := websocket.Upgrader{ReadBufferSize: 256, WriteBufferSize: 256, WriteBufferPool: new(sync.Pool)}
	message := []byte(FloorMessage)
	var watchers sync.Map
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		conn, err := upgrader.Upgrade(w, r, nil)
		if err != nil {
			return
		}
		answers := r.URL.Path != "/board"
		_ = conn.WriteMessage(websocket.TextMessage, message) // a failure shows in the reader
		if !answers {
			watchers.Store(conn, nil)
		}
		go func() {
			defer conn.Close()
			defer watchers.Delete(conn)
			for {
				_, event, err := conn.NextReader()
				if err != nil {
					return
				}
				if _, _ = io.Copy(io.Discard, event); answers {
					_ = conn.WriteMessage(websocket.TextMessage, message)
				}
			}
		}()
	})
	return func(int) {
		for conn := range watchers.Range {
			_ = conn.(*websocket.Conn).WriteMessage(websocket.TextMessage, message)
		}
	}
}

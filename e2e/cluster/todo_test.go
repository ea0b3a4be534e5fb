package cluster

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/e2e/natstest"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
	"github.com/wirelet/wirelet/store/natsstore"
)

const todoCookie = "todo=ann"

func buildExample(t testing.TB, name string) string {
	binary := filepath.Join(t.TempDir(), name)
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", binary, "./examples/"+name).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return binary
}

// storeTodos stores a list in one record, which the app moves when it is first opened.
func storeTodos(t testing.TB, db *store.DB, count int) {
	type todo struct{ ID, Title string }
	var list struct{ Todos []todo }
	for i := range count {
		list.Todos = append(list.Todos, todo{rand.Text(), fmt.Sprint("todo ", i+1)})
	}
	dbtest.Must(t, store.NewDurable(db, fmt.Sprintf("list/%x", sha256.Sum256([]byte("ann"))), list).Set(t.Context(), list))
	dbtest.Must(t, db.Close())
}

var todoBucket = natsstore.Config{Bucket: "todo", Timeout: time.Minute}

// A todoTab is a live page that does not apply its patches, so it costs next to
// nothing itself. It can act only on what the page had when it was opened.
type todoTab struct {
	t            testing.TB
	html         string
	nodes        map[string]int // the first of each class
	socket       *websocket.Conn
	patch, event int
}

func openTodoTab(t testing.TB, app *process) *todoTab {
	tab := &todoTab{t: t, html: todoPage(t, app, "ann"), nodes: map[string]int{}}
	dom, err := mirror.Load(tab.html)
	dbtest.Must(t, err)
	for n := range dom.Document.Descendants() {
		if n.Data == "form" {
			tab.nodes["form"] = dom.ID(n)
		}
		for _, a := range n.Attr {
			if a.Key == "class" && tab.nodes[a.Val] == 0 {
				tab.nodes[a.Val] = dom.ID(n)
			}
		}
	}
	dialer := websocket.Dialer{Subprotocols: []string{wire.Protocol}}
	tab.socket, _, err = dialer.Dial("ws://"+app.host()+"/", http.Header{"Cookie": {todoCookie}})
	dbtest.Must(t, err)
	t.Cleanup(tab.close)
	dbtest.Must(t, tab.socket.WriteMessage(websocket.TextMessage, []byte(dom.Page)))
	return tab
}

func (tab *todoTab) close() {
	tab.socket.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseNormalClosure, ""))
	tab.socket.Close()
}

// act sends an event, and waits until it is acknowledged.
func (tab *todoTab) act(class string, payload ...any) {
	tab.t.Helper()
	tab.event++
	event, _ := json.Marshal(append([]any{1, tab.patch, tab.event, tab.nodes[class], 0}, payload...))
	dbtest.Must(tab.t, tab.socket.WriteMessage(websocket.TextMessage, event))
	tab.socket.SetReadDeadline(time.Now().Add(3 * time.Minute))
	for acknowledged := 0; acknowledged < tab.event; {
		_, message, err := tab.socket.ReadMessage()
		dbtest.Must(tab.t, err)
		var values []any
		if json.Unmarshal(message, &values) == nil && len(values) > 1 {
			tab.patch, acknowledged = int(values[0].(float64)), int(values[1].(float64))
			if slices.Contains(values, any("failed")) {
				tab.t.Fatalf("the event on .%s failed", class)
			}
		}
	}
}

func (tab *todoTab) add(title string) { tab.act("form", [][]string{{"title", title}}) }

func TestALongTodoListWorksOnNATS(t *testing.T) {
	t.Parallel()
	const count = 10_000
	server := natstest.Start(t)
	storeTodos(t, openNATS(t, server.URL, todoBucket), count)
	link := server.Link()
	app := startProcess(t, exec.Command(buildExample(t, "todo"), "-addr", "127.0.0.1:0", "-nats", link.URL))
	tab := openTodoTab(t, app)
	expect := func(all, done int) {
		t.Helper()
		tab.close()
		tab = openTodoTab(t, app)
		dbtest.Expect(t, []int{strings.Count(tab.html, `class="destroy"`), strings.Count(tab.html, `<li class="completed"`)}, []int{all, done})
	}

	before, _ := link.Bytes()
	tab.add("one more")
	tab.act("toggle", true)
	tab.act("destroy")
	if sent, _ := link.Bytes(); sent-before > 50<<10 {
		t.Errorf("an add, a tick and a delete sent %d bytes to NATS", sent-before)
	}
	tab.act("toggle-all", true)
	expect(count, count)
	tab.act("clear-completed")
	expect(0, 0)
}

// Each add is timed from the event to its patch, with the whole list on the page.
func BenchmarkTodoAdd(b *testing.B) {
	binary := buildExample(b, "todo")
	for _, backend := range []string{"bolt", "NATS"} {
		for _, count := range []int{1000, 10_000} {
			b.Run(fmt.Sprint(backend, "/", count), func(b *testing.B) {
				var flags []string
				if backend == "bolt" {
					flags = []string{"-data", filepath.Join(b.TempDir(), "todo.db")}
					db, err := boltstore.Open(flags[1])
					dbtest.Must(b, err)
					storeTodos(b, db, count)
				} else {
					flags = []string{"-nats", natstest.Start(b).URL}
					storeTodos(b, openNATS(b, flags[1], todoBucket), count)
				}
				tab := openTodoTab(b, startProcess(b, exec.Command(binary, append(flags, "-addr", "127.0.0.1:0")...)))
				for range 20 { // fills the history
					tab.add("earlier")
				}
				for b.Loop() {
					tab.add("one more")
					b.StopTimer()
					tab.act("undo") // keeps the list at its size
					b.StartTimer()
				}
			})
		}
	}
}

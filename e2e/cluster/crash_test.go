package cluster

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
)

func TestEveryAcknowledgedTodoSurvivesTwentyKills(t *testing.T) {
	t.Parallel()
	binary, data := filepath.Join(t.TempDir(), "todo"), filepath.Join(t.TempDir(), "todo.db")
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", binary, "./examples/todo").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	const kills, burst = 20, 200
	random, interrupted := rand.New(rand.NewPCG(1, 2)), 0
	acknowledged := map[string]int{} // by user; each round has a new one, which keeps the lists short
	for round := 0; ; round++ {
		app := startProcess(t, exec.Command(binary, "-addr", "127.0.0.1:0", "-data", data))
		for user, count := range acknowledged {
			page := todoPage(t, app, user)
			for n := 1; n <= count; n++ {
				if times := strings.Count(page, fmt.Sprintf(">todo %d<", n)); times != 1 {
					t.Fatalf("after kill %d, todo %d of %s is there %d times", round, n, user, times)
				}
			}
		}
		if round == kills {
			break
		}
		user := fmt.Sprint("user", round)
		if acknowledged[user] = addUntilKilled(t, app, user, burst, 1+random.IntN(20)); acknowledged[user] < burst {
			interrupted++
		}
	}
	if interrupted < kills/2 {
		t.Errorf("only %d kills came during writes", interrupted)
	}
}

func todoPage(t testing.TB, app *process, user string) string {
	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, app.url, nil)
	request.Header.Set("Cookie", "todo="+user)
	response, err := http.DefaultClient.Do(request)
	dbtest.Must(t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	dbtest.Must(t, err)
	return string(page)
}

// addUntilKilled sends a burst of todos, kills the app once it has acknowledged
// some, and returns how many it had by its end.
func addUntilKilled(t *testing.T, app *process, user string, burst, some int) (acknowledged int) {
	dom, err := mirror.Load(todoPage(t, app, user))
	dbtest.Must(t, err)
	form := 0
	for n := range dom.Document.Descendants() {
		if n.Data == "form" {
			form = dom.ID(n)
		}
	}
	dialer := websocket.Dialer{Subprotocols: []string{wire.Protocol}}
	socket, _, err := dialer.Dial("ws://"+app.host()+"/", http.Header{"Cookie": {"todo=" + user}})
	dbtest.Must(t, err)
	defer socket.Close()
	socket.SetReadDeadline(time.Now().Add(time.Minute))
	dbtest.Must(t, socket.WriteMessage(websocket.TextMessage, []byte(dom.Page)))
	for n := 1; n <= burst; n++ {
		dbtest.Must(t, socket.WriteMessage(websocket.TextMessage, fmt.Appendf(nil, `[1,0,%d,%d,0,[["title","todo %d"]]]`, n, form, n)))
	}
	for {
		_, message, err := socket.ReadMessage()
		if err != nil {
			if acknowledged < some {
				t.Fatalf("after %d todos: %v", acknowledged, err)
			}
			return acknowledged
		}
		var values []any
		if json.Unmarshal(message, &values) == nil && len(values) > 1 {
			if acknowledged = int(values[1].(float64)); acknowledged >= some {
				app.kill()
			}
		}
	}
}

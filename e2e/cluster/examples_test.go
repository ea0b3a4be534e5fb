package cluster

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

func TestTheExamplesLoseAndDoubleNothingThroughRestarts(t *testing.T) {
	for _, example := range []struct {
		name, field, shown string
		users, each        int // how many write, and how much between restarts
	}{
		{"chat", "#send input", ".log p", 3, 5},
		{"todo", ".new-todo", ".todo-list label", 1, 5},
		{"kanban", "#column-1 input", "#column-1 h3", 2, 1},
	} {
		t.Run(example.name, func(t *testing.T) {
			binary, data := buildExample(t, example.name), filepath.Join(t.TempDir(), "data.db")
			start := func() *process { return startProcess(t, exec.Command(binary, "-addr", "127.0.0.1:0", "-data", data)) }
			app := start()
			var pages []*browser.Page
			for i := range example.users {
				page := browser.OpenURL(t, app.url, browser.Latency(150*time.Millisecond))
				page.AllowErrors("WebSocket", "net::ERR_", "dynamically imported")
				if pages = append(pages, page); example.name == "chat" {
					page.Fill("#join input", fmt.Sprint("desk ", i))
					page.Press("", "Enter")
					page.ExpectCount("#send", 1)
				}
			}
			want := pages[0].Texts(example.shown)
			for round, signal := range slices.Repeat([]syscall.Signal{syscall.SIGTERM, syscall.SIGKILL}, 3) {
				// The signal comes among the writes: some have been stored, some are on their way, and some are yet to come.
				for n := range example.each * len(pages) {
					page, text := pages[n%len(pages)], fmt.Sprintf("text %d.%d", round, n)
					page.Fill(example.field, text)
					page.Press(example.field, "Enter")
					if want = append(want, text); n == example.each*len(pages)/2 {
						dbtest.Must(t, app.cmd.Process.Signal(signal))
					}
				}
				if err := app.cmd.Wait(); signal == syscall.SIGTERM {
					dbtest.Must(t, err)
				}
				app = start()
				for _, page := range pages {
					page.Reroute(app.url)
				}
				for _, page := range pages {
					page.Wait(`!$("[data-pending]")`)
				}
			}
			slices.Sort(want)
			for _, page := range pages {
				page.ExpectValue(example.field, "")
				page.ExpectCount("[data-live-unsent]", 0)
				page.Reload()
				if got := slices.Sorted(slices.Values(page.Texts(example.shown))); !slices.Equal(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
			}
		})
	}
}

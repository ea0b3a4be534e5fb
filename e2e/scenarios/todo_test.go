package scenarios

import (
	"bufio"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// startTodo runs the example's program until the test ends, and returns its URL.
func startTodo(t *testing.T, program string) string {
	t.Helper()
	server := exec.Command(program, "-addr", "127.0.0.1:0", "-data", filepath.Join(t.TempDir(), "todo.db"))
	output, err := server.StdoutPipe()
	if server.Stderr = server.Stdout; err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		server.Process.Kill()
		server.Wait()
	})
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); said = append(said, lines.Text()) {
		if strings.HasPrefix(lines.Text(), "http://") {
			go io.Copy(io.Discard, output) // it ends with the program
			return lines.Text()
		}
	}
	t.Fatalf("the example printed no URL:\n%s", strings.Join(said, "\n"))
	return ""
}

func TestTodosAreAddedEditedFilteredAndCleared(t *testing.T) {
	program := filepath.Join(t.TempDir(), "todo")
	build := exec.Command("go", "build", "-o", program, "./examples/todo")
	build.Dir = "../.."
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	play(t, func(s *stage) {
		const titles = ".todo-list label"
		s.Page = browser.OpenURL(s.t, startTodo(s.t, program), browser.Latency(s.latency))
		s.Type(".new-todo", " milk \n<b>&\ntea\nhalf")
		s.ExpectTexts(titles, "milk", "<b>&", "tea")
		s.ExpectValue(".new-todo", "half")

		edit := func(keys string) {
			s.t.Helper()
			s.DoubleClick(titles)
			s.ExpectFocus(".edit")
			s.Type(".edit", keys)
		}
		edit(" shake\n")
		s.ExpectTexts(titles, "milk shake", "<b>&", "tea")
		edit(" never")
		s.Press("", "Escape")
		s.ExpectCount(".edit", 0)
		s.ExpectTexts(titles, "milk shake", "<b>&", "tea")
		edit("s")
		s.Click(".new-todo")
		s.ExpectTexts(titles, "milk shakes", "<b>&", "tea")

		s.Click("[href='?show=active']")
		s.ExpectText(".filters .selected", "Active")
		s.Click(".toggle")
		s.ExpectTexts(titles, "<b>&", "tea")
		s.ExpectCount(".toggle:checked", 0)
		s.Back()
		s.ExpectTexts(titles, "milk shakes", "<b>&", "tea")
		s.Click(".clear-completed")
		s.ExpectTexts(titles, "<b>&", "tea")
		s.Click(".undo")
		s.ExpectTexts(titles, "milk shakes", "<b>&", "tea")

		s.Cut()
		s.Type(".new-todo", " done\n")
		s.Resume()
		s.ExpectTexts(titles, "milk shakes", "<b>&", "tea", "half done")
		s.Visit("/")
		s.ExpectTexts(titles, "milk shakes", "<b>&", "tea", "half done")
	})
}

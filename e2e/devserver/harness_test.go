// Package devserver_test runs the real dev server on apps outside this repository.
package devserver_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience covers a first build with a cold cache on a busy machine.
const patience = 3 * time.Minute

var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "devserver-test-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	program = filepath.Join(dir, "devserver.exe")
	build := exec.Command("go", "build", "-o", program, "./cmd/devserver")
	build.Dir = "../.."
	if out, err := build.CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	m.Run()
}

// A workspace is an app's folder, with a space in its path.
type workspace struct {
	t   testing.TB
	dir string
}

func newWorkspace(t testing.TB) workspace {
	return workspace{t, filepath.Join(t.TempDir(), "my app")}
}

// save writes a file as careful editors do: under another name first.
func (w workspace) save(name, content string) {
	w.t.Helper()
	path := filepath.Join(w.dir, name)
	os.MkdirAll(filepath.Dir(path), 0o755)
	os.WriteFile(path+".tmp", []byte(content), 0o644)
	if err := os.Rename(path+".tmp", path); err != nil {
		w.t.Fatal(err)
	}
}

func (w workspace) edit(name, old, replacement string) {
	w.t.Helper()
	content, err := os.ReadFile(filepath.Join(w.dir, name))
	if !strings.Contains(string(content), old) {
		w.t.Fatalf("%s has no %q (%v)", name, old, err)
	}
	w.save(name, strings.Replace(string(content), old, replacement, 1))
}

// A server is a running dev server, and what it has printed.
type server struct {
	t       testing.TB
	cmd     *exec.Cmd
	url     string
	scratch string

	mu     sync.Mutex
	output strings.Builder
}

func (w workspace) start(command ...string) *server {
	w.t.Helper()
	s := &server{t: w.t, cmd: exec.Command(command[0], command[1:]...), scratch: w.t.TempDir()}
	s.cmd.Dir, s.cmd.Stdout, s.cmd.Stderr = w.dir, s, s
	s.cmd.Env = append(s.cmd.Environ(), "TMPDIR="+s.scratch)
	s.cmd.WaitDelay = patience // a process that is left behind keeps the output open
	if err := s.cmd.Start(); err != nil {
		w.t.Fatal(err)
	}
	w.t.Cleanup(func() {
		s.cmd.Process.Signal(os.Interrupt)
		s.cmd.Wait()
		if w.t.Failed() || testing.Verbose() {
			w.t.Logf("the terminal:\n%s", s.terminal())
		}
	})
	s.expectPrinted("serving ")
	s.url = regexp.MustCompile(`serving (\S+)`).FindStringSubmatch(s.terminal())[1]
	return s
}

func (s *server) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.Write(p)
}

func (s *server) terminal() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.output.String()
}

func (s *server) builds() int { return strings.Count(s.terminal(), " building\n") }

func (s *server) expectPrinted(text string) {
	s.t.Helper()
	eventually(s.t, "the terminal shows "+text, func() bool { return strings.Contains(s.terminal(), text) })
}

// get fails the test if the dev server does not answer: it must, at every moment of a restart.
func (s *server) get(path string) (status int, body string) {
	s.t.Helper()
	response, err := (&http.Client{Timeout: patience}).Get(s.url + path)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(content)
}

func (s *server) expectServed(path, text string) {
	s.t.Helper()
	eventually(s.t, path+" has "+text, func() bool {
		_, body := s.get(path)
		return strings.Contains(body, text)
	})
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// run runs a command to its end, and returns what it printed.
func (w workspace) run(command ...string) string {
	w.t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = w.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		w.t.Fatalf("%q: %v\n%s", command, err, out)
	}
	return string(out)
}

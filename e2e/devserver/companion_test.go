//go:build unix

package devserver_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// cssWatcher acts as Tailwind's does: it ends when its input does, and writes its output again
// and again, mostly unchanged. It has a child that ignores SIGTERM, and both listen.
const cssWatcher = `package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	listener, _ := net.Listen("tcp", "localhost:0")
	if len(os.Args) > 1 {
		signal.Ignore(syscall.SIGTERM)
		fmt.Fprintln(os.Stderr, "child at", listener.Addr())
		listener.Accept()
		time.Sleep(time.Hour)
	}
	fmt.Println("watcher at", listener.Addr())
	child := exec.Command(os.Args[0], "child")
	child.Stderr = os.Stderr
	child.Start()
	go func() { io.Copy(io.Discard, os.Stdin); os.Exit(0) }()
	for round := 1; ; round++ {
		source, _ := os.ReadFile("source.txt")
		for _, name := range []string{"embedded.txt", "site.css", "site.js"} {
			os.WriteFile(".next", source, 0o644)
			os.Rename(".next", name)
		}
		fmt.Printf("round %d.\n", round)
		time.Sleep(60 * time.Millisecond)
		defer listener.Close()
	}
}
`

func withWatcher(t *testing.T) (workspace, *server) {
	w := plainApp(t)
	w.save("source.txt", "red")
	w.save("embed.go", "package main\n\nimport _ \"embed\"\n\n//go:embed embedded.txt\nvar embedded string\n")
	w.edit("main.go", `const version = "v0"`, "var version = embedded")
	w.save("_tool/main.go", cssWatcher)
	w.run("go", "build", "-o", "_tool/css watch", "_tool/main.go")
	return w, w.start(program, "-addr", "localhost:0", "-run", `'./_tool/css watch' && echo over`)
}

func TestACommandEndsWithItsChildrenHoweverTheDevServerEnds(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGHUP, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			_, s := withWatcher(t)
			s.expectPrinted("css | watcher at ")
			s.expectPrinted("css | child at ")
			s.expectServed("/", "red")
			_, addresses := s.get("/addresses") // of the app, and of its child
			for _, match := range regexp.MustCompile(`(?:watcher|child) at (\S+)`).FindAllStringSubmatch(s.terminal(), -1) {
				addresses += " " + match[1]
			}
			s.cmd.Process.Signal(signal)
			expectClosed(t, addresses)
			if s.cmd.Wait(); strings.Contains(s.terminal(), "-run") {
				t.Error("its end was reported as its own")
			}
		})
	}
}

func TestWhatACommandWritesAgainCausesNoUpdate(t *testing.T) {
	w, s := withWatcher(t)
	updates := func() int { return strings.Count(s.terminal(), "devserver ") }
	someRounds := func() { s.expectPrinted(fmt.Sprintf("round %d.", strings.Count(s.terminal(), "round ")+15)) }
	for _, colour := range []string{"red", "blue"} {
		w.save("source.txt", colour)
		s.expectServed("/", colour)
		someRounds()
		before := updates()
		if someRounds(); updates() != before {
			t.Fatalf("the dev server did %d things", updates()-before)
		}
	}
}

func TestACommandThatFailsIsNamedAndTheAppRunsOn(t *testing.T) {
	w := plainApp(t)
	s := w.start(program, "-addr", "localhost:0",
		"-run", "./no-such-tool --watch", "-run", "printf 'bad config'; exit 3", "-run", "pwd > _where")
	s.expectPrinted(`-run "./no-such-tool --watch" names a program that was not found: install it`)
	s.expectPrinted("printf | bad config")
	s.expectPrinted(`exit 3" failed (exit status 3), and the app runs on`)
	s.expectPrinted(`-run "pwd > _where" has finished`)
	s.expectServed("/", "v0")
	if where, _ := os.ReadFile(filepath.Join(w.dir, "_where")); !strings.HasSuffix(string(where), "my app\n") {
		t.Errorf("it ran in %s", where)
	}
}

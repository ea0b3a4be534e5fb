//go:build unix

package devserver_test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// stubborn is an app that ignores SIGTERM, and has a child that does too. /child is the child's address.
const stubborn = `package main

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
)

const version = "v0"

func main() {
	if os.Getenv("STUBBORN") != "" {
		signal.Ignore(syscall.SIGTERM)
	}
	if len(os.Args) > 1 && os.Args[1] == "child" {
		listener, _ := net.Listen("tcp", "localhost:0")
		fmt.Println(listener.Addr())
		http.Serve(listener, nil)
	}
	child := exec.Command(os.Args[0], "child")
	out, _ := child.StdoutPipe()
	child.Start()
	childAddr, _, _ := bufio.NewReader(out).ReadLine()
	addr := "localhost:" + os.Getenv("PORT")
	http.HandleFunc("/addresses", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, addr, " ", string(childAddr)) })
	http.HandleFunc("/secret", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, os.Getenv("WIRELET_SECRET")) })
	http.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		os.WriteFile(os.Getenv("APP_LOG"), []byte("a request"), 0o644)
		fmt.Fprintf(w, "%s dev=%s %q", version, os.Getenv("WIRELET_DEV"), os.Args[1:])
	})
	panic(http.ListenAndServe(addr, nil))
}
`

func plainApp(t *testing.T) workspace {
	w := newWorkspace(t)
	t.Setenv("APP_LOG", filepath.Join(w.dir, "app.log"))
	w.save("go.mod", "module app\n\ngo 1.26\n")
	w.save("main.go", stubborn)
	return w
}

func expectClosed(t *testing.T, addresses string) {
	t.Helper()
	if len(strings.Fields(addresses)) < 2 {
		t.Fatalf("%q are not the addresses of the app and its child", addresses)
	}
	for addr := range strings.FieldsSeq(addresses) {
		eventually(t, addr+" is closed", func() bool {
			conn, err := net.Dial("tcp", addr)
			if err == nil {
				conn.Close()
			}
			return err != nil
		})
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	for signal, stubborn := range map[syscall.Signal]string{syscall.SIGINT: "", syscall.SIGTERM: "yes"} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Setenv("STUBBORN", stubborn)
			s := plainApp(t).start(program, "-addr", "localhost:0")
			_, addresses := s.get("/addresses")
			s.cmd.Process.Signal(signal)
			if err := s.cmd.Wait(); err != nil {
				t.Errorf("the dev server ended with %v", err)
			}
			expectClosed(t, addresses)
			if left, _ := os.ReadDir(s.scratch); len(left) > 0 {
				t.Errorf("left in the temporary folder: %v", left)
			}
		})
	}
}

func TestEndingGoRunEndsTheDevServer(t *testing.T) {
	repository, _ := filepath.Abs("../..")
	w := plainApp(t)
	s := w.start("go", "run", "-C", repository, "./cmd/devserver", "-addr", "localhost:0", w.dir)
	_, addresses := s.get("/addresses")
	s.cmd.Process.Signal(syscall.SIGTERM)
	expectClosed(t, addresses+" "+strings.TrimPrefix(s.url, "http://"))
}

func TestNoRequestFailsThroughABurstOfSaves(t *testing.T) {
	w := plainApp(t)
	s := w.start(program, "-addr", "localhost:0", ".", "--", "-name", "two words")
	if _, got := s.get("/"); got != `v0 dev=1 ["-name" "two words"]` {
		t.Errorf("the app answered %q", got)
	}
	_, secret := s.get("/secret")
	_, addresses := s.get("/addresses")
	for i := range 20 {
		w.edit("main.go", fmt.Sprintf(`"v%d"`, i), fmt.Sprintf(`"v%d"`, i+1))
	}
	eventually(t, "the last save is served", func() bool {
		status, body := s.get("/")
		if status != http.StatusOK {
			t.Fatalf("a request got %d: %s", status, body)
		}
		return strings.HasPrefix(body, "v20 ")
	})
	expectClosed(t, addresses)
	if _, now := s.get("/secret"); now != secret || len(secret) < 32 {
		t.Errorf("the secret was %q, and is %q", secret, now)
	}

	w.save("words/words.go", "package words\n\nconst Version = \"imported\"\n")
	w.edit("main.go", `const version = "v20"`, "import \"app/words\"\n\nconst version = words.Version")
	s.expectServed("/", "imported")
	w.edit("words/words.go", "imported", "edited")
	s.expectServed("/", "edited")
}

func TestAnAppAddressInUseIsReportedAndNotProxiedTo(t *testing.T) {
	squatter, err := net.Listen("tcp", "localhost:0")
	if err != nil {
		t.Fatal(err)
	}
	defer squatter.Close()
	w := plainApp(t)
	s := w.start(program, "-addr", "localhost:0", "-app", squatter.Addr().String())
	s.expectServed("/", "is in use by another program")
	squatter.Close()
	w.edit("main.go", "v0", "v1")
	s.expectServed("/", "v1")
}

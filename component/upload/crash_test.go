package upload

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/wirelet/wirelet/internal/spool"
	"github.com/wirelet/wirelet/livewire"
)

func TestNothingRemainsAfterAKillAndARestart(t *testing.T) {
	if dir := os.Getenv("UPLOAD_TEST_DIR"); dir != "" { // this is the process to be killed
		r := newRig(t, Config{Dir: dir, MaxFiles: 2})
		r.offer("done", 1)
		r.send("done", 0, "x", http.StatusNoContent)
		r.offer("halfway", 2)
		r.send("halfway", 0, "x", http.StatusAccepted)
		fmt.Println("ready")
		io.Copy(io.Discard, os.Stdin)
		return
	}
	for name, restart := range map[string]func(dir string){
		"a page is served":  func(dir string) { newRig(t, Config{Dir: dir}) },
		"the server starts": func(dir string) { t.Setenv("TMPDIR", dir); t.Setenv("TMP", dir); livewire.New(livewire.Config{}) },
	} {
		dir := t.TempDir()
		program, _ := os.Executable()
		cmd := exec.Command(program, "-test.run=^"+t.Name()+"$")
		cmd.Env = append(cmd.Environ(), "UPLOAD_TEST_DIR="+dir)
		cmd.StdinPipe() // it ends with this process
		out, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		bufio.NewScanner(out).Scan()
		cmd.Process.Kill()
		cmd.Wait()
		before, _ := filepath.Glob(filepath.Join(dir, spool.Prefix+"*"))
		restart(dir)
		if after, _ := os.ReadDir(dir); len(before) != 2 || len(after) > 0 {
			t.Errorf("%d files after the kill, and %d once %s", len(before), len(after), name)
		}
	}
}

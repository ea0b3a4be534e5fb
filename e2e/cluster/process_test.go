package cluster

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
)

// A process is an app that has printed its URL.
type process struct {
	url string
	cmd *exec.Cmd
}

func startProcess(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	out, err := cmd.StdoutPipe()
	dbtest.Must(t, err)
	cmd.Stderr = os.Stderr
	dbtest.Must(t, cmd.Start())
	p := &process{cmd: cmd}
	t.Cleanup(p.kill)
	line, err := bufio.NewReader(out).ReadString('\n')
	dbtest.Must(t, err)
	p.url = strings.TrimSpace(line)
	return p
}

func (p *process) host() string { return strings.TrimPrefix(p.url, "http://") }

// kill is kill -9.
func (p *process) kill() {
	p.cmd.Process.Kill()
	p.cmd.Wait()
}

package engines

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// patience is how long a program may take to start on a busy machine.
const patience = time.Minute

// A workspace is a scratch folder and the programs that run in it. A shell ends them and removes the
// folder when its pipe from this process closes, so that happens however this process exits.
type workspace struct {
	dir      string
	lifeline io.WriteCloser
	programs []*exec.Cmd // the first is that shell
}

// sweep is that shell's script. It reads the ids of process groups. It asks first, so that Xvfb can remove its socket.
const sweep = `while read -r id; do groups="$groups -$id"; done
	[ -z "$groups" ] || { kill -TERM $groups; sleep 1; kill -KILL $groups; }
	rm -rf "$0"`

func newWorkspace(name string) (*workspace, error) {
	dir, err := os.MkdirTemp("", "wirelet-"+name+"-")
	if err != nil {
		return nil, err
	}
	shell := exec.Command("sh", "-c", sweep, dir)
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	lifeline, err := shell.StdinPipe()
	if err == nil {
		err = shell.Start()
	}
	if err != nil {
		os.Remove(dir)
		return nil, err
	}
	return &workspace{dir: dir, lifeline: lifeline, programs: []*exec.Cmd{shell}}, nil
}

// start runs a program in a process group of its own. Of this process's environment it gets only
// the PATH, and so knows nothing of the user's desktop or proxy.
func (w *workspace) start(cmd *exec.Cmd) error {
	cmd.Env = append(cmd.Env, "PATH="+os.Getenv("PATH"), "HOME="+w.dir, "TMPDIR="+w.dir, "XDG_RUNTIME_DIR="+w.dir, "LANG=C.UTF-8")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	w.programs = append(w.programs, cmd)
	_, err := fmt.Fprintln(w.lifeline, cmd.Process.Pid)
	return err
}

// startUntil starts a program, and returns the first line of its output that is wanted.
func (w *workspace) startUntil(cmd *exec.Cmd, wanted func(line string) bool) (string, error) {
	output, input, err := os.Pipe()
	if err != nil {
		return "", err
	}
	cmd.Stdout, cmd.Stderr = input, input
	err = w.start(cmd)
	input.Close()
	if err != nil {
		output.Close()
		return "", err
	}
	defer time.AfterFunc(patience, func() { output.Close() }).Stop()
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); said = append(said, lines.Text()) {
		if wanted(lines.Text()) {
			go func() {
				_, _ = io.Copy(io.Discard, output)
				output.Close()
			}()
			return lines.Text(), nil
		}
	}
	output.Close()
	return "", fmt.Errorf("%s did not start:\n%s", cmd.Path, strings.Join(said, "\n"))
}

func (w *workspace) close() {
	w.lifeline.Close()
	go func() {
		// The shell comes first, so that no id is given out again before it has used it.
		for _, program := range w.programs {
			_ = program.Wait()
		}
	}()
}

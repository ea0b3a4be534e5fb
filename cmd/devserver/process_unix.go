//go:build unix

package main

import (
	"os"
	"os/exec"
	"syscall"
)

const exeSuffix = ""

// isolate gives a command a process group, so that what it starts can be ended with it.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
}

// interrupt asks an isolated process and its children to end. They may be gone already.
func interrupt(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGTERM) }

// kill ends an isolated process and its children.
func kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

// tether has an isolated process and its children killed if the dev server is, until release
// is called. A shell in their group waits for the end of a pipe that only the dev server holds.
func tether(p *os.Process) (release func()) {
	guard := exec.Command("/bin/sh", "-c", `trap "" TERM; read -r _; kill -s KILL 0`)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: p.Pid}
	pipe, err := guard.StdinPipe()
	if err != nil || guard.Start() != nil {
		return func() {} // with no shell, only an orderly end takes the children along
	}
	return func() {
		pipe.Close()
		_ = guard.Wait() // it ends by being killed
	}
}

// shell returns the command that runs a line as a terminal would.
func shell(line string) *exec.Cmd { return exec.Command("/bin/sh", "-c", line) }

// notFound is the shell's exit code for a program that is not there.
const notFound = 127

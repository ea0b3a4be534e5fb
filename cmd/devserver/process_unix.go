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

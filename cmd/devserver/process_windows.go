package main

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/windows"
)

const exeSuffix = ".exe"

// isolate gives a command a process group, so that it can be interrupted on its own.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// interrupt asks an isolated process and its children to end. Go programs see it as os.Interrupt.
func interrupt(p *os.Process) {
	if windows.GenerateConsoleCtrlEvent(windows.CTRL_BREAK_EVENT, uint32(p.Pid)) != nil {
		kill(p)
	}
}

// kill ends an isolated process and its children.
func kill(p *os.Process) {
	// Signal fails once the process has been waited for, when its id may be another's.
	if err := p.Signal(syscall.Signal(0)); err == syscall.EWINDOWS { //nolint:errorlint // it is returned bare
		_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run()
	}
	_ = p.Kill()
}

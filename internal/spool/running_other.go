//go:build !windows

package spool

import (
	"errors"
	"os"
	"syscall"
)

// isRunning reports whether a process has the id. In doubt, one has.
func isRunning(pid int) bool {
	p, err := os.FindProcess(pid)
	if err != nil {
		return true
	}
	defer func() { _ = p.Release() }()
	return !errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

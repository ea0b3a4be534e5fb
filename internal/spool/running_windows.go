package spool

import (
	"errors"
	"syscall"
)

// isRunning reports whether a process has the id. In doubt, one has.
func isRunning(pid int) bool {
	const invalidParameter = syscall.Errno(87)
	handle, err := syscall.OpenProcess(syscall.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		return !errors.Is(err, invalidParameter)
	}
	defer syscall.CloseHandle(handle)
	event, _ := syscall.WaitForSingleObject(handle, 0) // a failure is another event
	return event != syscall.WAIT_OBJECT_0
}

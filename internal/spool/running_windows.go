package spool

import (
	"errors"

	"golang.org/x/sys/windows"
)

// isRunning reports whether a process has the id. In doubt, one has.
func isRunning(pid int) bool {
	handle, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		return !errors.Is(err, windows.ERROR_INVALID_PARAMETER)
	}
	defer windows.CloseHandle(handle)
	event, _ := windows.WaitForSingleObject(handle, 0) // a failure is another event
	return event != windows.WAIT_OBJECT_0
}

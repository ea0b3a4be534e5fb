//go:build !linux

package spool

import "os"

// Other systems go by process id alone.

func lock(*os.File, int64) bool                     { return false }
func isLocked(*os.File, int64) (locked, known bool) { return false, false }
func pidSpace() string                              { return "" }

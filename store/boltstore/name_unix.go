//go:build unix

package boltstore

import (
	"io/fs"
	"syscall"
)

// hasName reports whether an open file is still in some directory.
func hasName(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink > 0
}

//go:build !unix

package boltstore

import "io/fs"

// hasName is always true: Windows does not let an open bbolt file be deleted.
func hasName(fs.FileInfo) bool { return true }

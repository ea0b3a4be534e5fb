package spool

import (
	"os"
	"slices"
	"sync"
)

// maxLocks bounds the descriptors that waiting files cost. Files in further directories go by process id.
const maxLocks = 32

// A dirLock shows other processes that this one lives, for as long as it has files
// in a directory. The system ends the lock with the process, however that ends.
type dirLock struct {
	dir   *os.File
	info  os.FileInfo
	files int
}

var locks struct {
	sync.Mutex
	held []*dirLock
}

// lockDir locks a directory for one more file, or returns nil if that cannot be done.
func lockDir(path string) *dirLock {
	dir, err := os.Open(path)
	if err != nil {
		return nil
	}
	info, err := dir.Stat()
	locks.Lock()
	defer locks.Unlock()
	i := slices.IndexFunc(locks.held, func(l *dirLock) bool { return os.SameFile(l.info, info) })
	if err == nil && i < 0 && len(locks.held) < maxLocks && lock(dir, process().mark) {
		l := &dirLock{dir, info, 1}
		locks.held = append(locks.held, l)
		return l
	}
	_ = dir.Close() // nothing was written
	if i < 0 {
		return nil
	}
	locks.held[i].files++
	return locks.held[i]
}

// release undoes one lockDir. l may be nil.
func (l *dirLock) release() {
	if l == nil {
		return
	}
	locks.Lock()
	defer locks.Unlock()
	if l.files--; l.files == 0 {
		_ = l.dir.Close() // nothing was written
		locks.held = slices.DeleteFunc(locks.held, func(other *dirLock) bool { return other == l })
	}
}

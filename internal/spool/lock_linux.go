package spool

import (
	"os"
	"syscall"
)

// The fcntl commands for a lock that belongs to a descriptor, and not to its process. Package syscall lacks them.
const getLock, setLock = 36, 37

// isLocal reports whether only this kernel uses the file system, and so knows of every lock on it.
func isLocal(dir *os.File) bool {
	const ext4, xfs, btrfs, f2fs, zfs, tmpfs, overlay = 0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994, 0x794c7630
	var fs syscall.Statfs_t
	if syscall.Fstatfs(int(dir.Fd()), &fs) != nil {
		return false
	}
	switch uint32(fs.Type) {
	case ext4, xfs, btrfs, f2fs, zfs, tmpfs, overlay:
		return true
	}
	return false
}

// lock locks one byte of a directory, until this descriptor is closed. It hinders nobody's use of the directory.
func lock(dir *os.File, at int64) bool {
	return isLocal(dir) && syscall.FcntlFlock(dir.Fd(), setLock, &syscall.Flock_t{Type: syscall.F_RDLCK, Start: at, Len: 1}) == nil
}

func isLocked(dir *os.File, at int64) (locked, known bool) {
	probe := syscall.Flock_t{Type: syscall.F_WRLCK, Start: at, Len: 1}
	known = isLocal(dir) && syscall.FcntlFlock(dir.Fd(), getLock, &probe) == nil
	return probe.Type != syscall.F_UNLCK, known
}

// pidSpace tells containers and boots apart, which may share a host name but not their process ids.
func pidSpace() string {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // without /proc, the host name has to do
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	return string(boot) + namespace
}

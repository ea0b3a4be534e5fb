package spool

import (
	"os"

	"golang.org/x/sys/unix"
)

// isLocal reports whether only this kernel uses the file system, and so knows of every lock on it.
func isLocal(dir *os.File) bool {
	const zfs = 0x2fc12fc1
	var fs unix.Statfs_t
	if unix.Fstatfs(int(dir.Fd()), &fs) != nil {
		return false
	}
	switch uint32(fs.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, zfs,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
		return true
	}
	return false
}

// lock locks one byte of a directory, until this descriptor is closed. It hinders nobody's use of the directory.
func lock(dir *os.File, at int64) bool {
	return isLocal(dir) && unix.FcntlFlock(dir.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_RDLCK, Start: at, Len: 1}) == nil
}

func isLocked(dir *os.File, at int64) (locked, known bool) {
	probe := unix.Flock_t{Type: unix.F_WRLCK, Start: at, Len: 1}
	known = isLocal(dir) && unix.FcntlFlock(dir.Fd(), unix.F_OFD_GETLK, &probe) == nil
	return probe.Type != unix.F_UNLCK, known
}

// pidSpace tells containers and boots apart, which may share a host name but not their process ids.
func pidSpace() string {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // without /proc, the host name has to do
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	return string(boot) + namespace
}

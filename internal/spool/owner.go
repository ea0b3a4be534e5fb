package spool

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
)

// An owner is the process that a file's name says has made it.
type owner struct {
	// machine stands for all the processes that see the same process ids.
	machine uint64
	pid     int
	// mark is a random number of the process. If locks is 1, it locks that byte of the file's directory.
	mark  int64
	locks int
}

var process = sync.OnceValue(func() owner {
	host, _ := os.Hostname() // it only adds to the rest
	sum := sha256.Sum256([]byte(host + "\x00" + pidSpace()))
	own := owner{pid: os.Getpid(), mark: rand.Int64N(1 << 48)} //nolint:gosec // it is no secret
	for _, b := range sum[:6] {
		own.machine = own.machine<<8 | uint64(b)
	}
	return own
})

func self(locks bool) owner {
	own := process()
	if locks {
		own.locks = 1
	}
	return own
}

const nameFormat = Prefix + "%x.%d.%x.%d-"

func (o owner) prefix() string { return fmt.Sprintf(nameFormat, o.machine, o.pid, o.mark, o.locks) }

func ownerOf(name string) (o owner, found bool) {
	_, err := fmt.Sscanf(name, nameFormat, &o.machine, &o.pid, &o.mark, &o.locks)
	return o, err == nil && o.pid > 0
}

// lives reports whether the owner of a file in dir still runs, if that can be known.
//
// A lock tells it even of a process in another container, or from before a reboot.
// A process id tells it only on the same machine.
func (o owner) lives(dir *os.File) (lives, known bool) {
	own := process()
	if o.mark == own.mark {
		return true, true
	}
	if o.locks == 1 {
		if locked, known := isLocked(dir, o.mark); known {
			return locked, true
		}
	}
	if o.machine != own.machine {
		return false, false
	}
	return o.pid != own.pid && isRunning(o.pid), true
}

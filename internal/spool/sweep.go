package spool

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// AbandonedAfter is the age at which a file goes, if there is no telling whether its process lives.
const AbandonedAfter = 7 * 24 * time.Hour

// A sweep is a directory, and the occasion for sweeping it.
type sweep struct {
	dir      string
	atCreate bool
}

var swept struct {
	sync.Mutex
	when map[sweep]time.Time
}

// SweepOnce deletes the files that dead processes have left in dir, unless it has done so before.
func SweepOnce(dir string) { sweepUnlessRecent(sweep{dir: dir}, math.MaxInt64) }

func sweepUnlessRecent(s sweep, within time.Duration) {
	swept.Lock()
	when, found := swept.when[s]
	due := !found || time.Since(when) >= within
	if due {
		if swept.when == nil || len(swept.when) >= 1024 { // an app may have a directory for each user
			swept.when = map[sweep]time.Time{}
		}
		swept.when[s] = time.Now()
	}
	swept.Unlock()
	if due {
		sweepDir(s.dir)
	}
}

// sweepDir does what it can: in a shared directory, some files are other users'.
func sweepDir(path string) {
	dir, err := os.Open(path)
	if err != nil {
		return
	}
	defer dir.Close()
	entries, _ := dir.ReadDir(-1)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), Prefix) && entry.Type().IsRegular() && isAbandoned(dir, entry) {
			_ = os.Remove(filepath.Join(path, entry.Name()))
		}
	}
}

func isAbandoned(dir *os.File, entry os.DirEntry) bool {
	if o, found := ownerOf(entry.Name()); found {
		if lives, known := o.lives(dir); known {
			return !lives
		}
	}
	info, err := entry.Info()
	return err == nil && time.Since(info.ModTime()) > AbandonedAfter
}

package boltstore

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
)

const (
	// diskPatience is how long a read or a write waits for the disk.
	diskPatience = 30 * time.Second
	// closePatience is how long Close waits for those that are under way.
	closePatience = 5 * time.Second
)

// A file is an open bbolt file, watched for changes by anything else.
//
// bbolt reads through a memory map, and a fault there can leave its locks held
// for good. So the file is checked before each transaction, and the first sign of
// damage breaks it: no later call enters bbolt, and none waits for one that has.
type file struct {
	db     *bolt.DB
	handle *os.File
	linked bool // this file system tells whether a file still has a name

	size      atomic.Int64 // as last seen; bbolt never shrinks a file
	committed atomic.Int64 // the id of the last transaction that we wrote

	breaking sync.Once
	broken   chan struct{} // closed once damage is set
	damage   error
}

func openFile(path string) (_ *file, err error) {
	f := &file{broken: make(chan struct{})}
	f.db, err = bolt.Open(path, 0o600, &bolt.Options{
		Timeout: lockWait, FreelistType: bolt.FreelistMapType, NoStatistics: true,
		OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
			f.handle, err = os.OpenFile(name, flag, mode)
			return f.handle, err
		},
	})
	if err != nil {
		return nil, err
	}
	info, err := f.handle.Stat()
	f.linked = err == nil && hasName(info)
	return f, nil
}

func (f *file) view(body func(*bolt.Tx) error) error {
	committed := f.committed.Load()
	return f.transact(f.db.View, func(tx *bolt.Tx) error {
		if int64(tx.ID()) < committed {
			return f.fail(errOverwritten)
		}
		return body(tx)
	})
}

// update is for one goroutine at a time.
func (f *file) update(body func(*bolt.Tx) error) error {
	var id int64
	err := f.transact(f.db.Update, func(tx *bolt.Tx) error {
		if id = int64(tx.ID()); id <= f.committed.Load() {
			return f.fail(errOverwritten)
		}
		return body(tx)
	})
	if err != nil {
		return err
	}
	f.committed.Store(id)
	return f.check() // a write to a file that was damaged meanwhile is not stored
}

var errOverwritten = errors.New("it was overwritten with older data")

func (f *file) transact(in func(func(*bolt.Tx) error) error, body func(*bolt.Tx) error) error {
	if err := f.check(); err != nil {
		return err
	}
	err := guard(func() error { return in(body) })
	if errors.Is(err, errUnreadable) {
		return f.fail(err)
	}
	return err
}

func (f *file) check() error {
	if err := f.failure(); err != nil {
		return err
	}
	size := f.size.Load()
	info, err := f.handle.Stat()
	switch {
	case err != nil:
		return err
	case info.Size() < size:
		return f.fail(fmt.Errorf("it was cut from %d bytes to %d", size, info.Size()))
	case f.linked && !hasName(info):
		return f.fail(errors.New("it was deleted or replaced"))
	}
	f.size.CompareAndSwap(size, info.Size())
	return nil
}

// fail breaks the file, and returns the error that every call now gets.
func (f *file) fail(cause error) error {
	f.breaking.Do(func() {
		f.damage = fmt.Errorf("%q was damaged while open (%w): stop the app, and restore the file from a backup", f.handle.Name(), cause)
		slog.Error("boltstore: " + f.damage.Error()) // first, since a caller that gets the error may end the process
		close(f.broken)
	})
	return f.damage
}

func (f *file) failure() error {
	select {
	case <-f.broken:
		return f.damage
	default:
		return nil
	}
}

// await waits for a transaction on another goroutine to close done.
func (f *file) await(ctx context.Context, done <-chan struct{}) error {
	select {
	case <-done:
		return nil
	case <-f.broken:
		return f.damage
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(diskPatience):
		return fmt.Errorf("the disk gave no answer in %v", diskPatience)
	}
}

func (f *file) close() error {
	patience := closePatience
	if f.failure() != nil {
		patience = time.Second // no transaction is worth waiting for
	}
	closed := make(chan error, 1)
	go func() { closed <- f.db.Close() }()
	select {
	case err := <-closed:
		return err
	case <-time.After(patience):
		return fmt.Errorf("boltstore: %q did not close in %v, and may stay locked until this process ends", f.handle.Name(), patience)
	}
}

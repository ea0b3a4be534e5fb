package boltstore

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/wirelet/wirelet/store"
)

// lockWait lets a process that is just exiting release the file. Without a
// limit, bbolt waits for ever.
const lockWait = time.Second

var errForeign = errors.New("it was written by another program, or by a newer version of this one")

// Open opens the file at path, creating it and its directory, for their owner
// alone, if need be. It reads the file through once. A file that another
// process holds, or that is damaged, gives an error and is left as it is. One
// that exists with no bytes opens as a new store, with a warning in the log.
func Open(path string) (*store.DB, error) {
	if path == "" {
		return nil, errors.New("boltstore: no path: name a file to keep the data in")
	}
	f, err := open(path)
	var pathErr *fs.PathError
	var errno syscall.Errno
	switch {
	case err == nil:
		return store.NewDB(&backend{file: f}), nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("boltstore: %q is locked by another process: stop that one, or use another file", path)
	case errors.Is(err, errForeign) || errors.As(err, &pathErr) || errors.As(err, &errno):
		return nil, fmt.Errorf("boltstore: cannot open %q: %w", path, err)
	}
	return nil, fmt.Errorf("boltstore: %q is damaged or is not a data file (%w): restore it from a backup, or move it away to start empty", path, err)
}

func open(path string) (*file, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	empty := false
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "open", Path: path, Err: errors.New("not a regular file")}
	} else if err == nil && info.Size() > 0 {
		if err := inspect(path); err != nil {
			return nil, err
		}
	} else {
		empty = err == nil
	}
	f, err := openFile(path)
	if err != nil {
		return nil, err
	}
	err = f.update(func(tx *bolt.Tx) error {
		if _, err := tx.CreateBucketIfNotExists(countName); err != nil {
			return err
		}
		_, err := tx.CreateBucketIfNotExists(bucketName)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, f.close())
	}
	if empty {
		slog.Warn("boltstore: the file had no bytes, so the store starts empty: if it held data, restore it from a backup", "path", path)
	}
	// bbolt syncs a new file but not its name. Not every system can sync a
	// directory, so this is as far as it goes.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return f, nil
}

// inspect looks for damage, with the file open for reading only.
func inspect(path string) error {
	var file *os.File
	defer func() { _ = file.Close() }() // bbolt leaves it open when Open panics
	return guard(func() error {
		db, err := bolt.Open(path, 0, &bolt.Options{
			ReadOnly: true, PreLoadFreelist: true, Timeout: lockWait,
			OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
				file, err = os.OpenFile(name, flag, mode)
				return file, err
			},
		})
		if err != nil {
			return err
		}
		defer db.Close()
		return db.View(func(tx *bolt.Tx) error {
			// Check trusts lengths and offsets, and follows them in a goroutine
			// that guard cannot cover. So they are tried here first.
			if err := checkPages(tx, file); err != nil {
				return err
			}
			if err := checkRecords(tx); err != nil {
				return err
			}
			var first error
			for err := range tx.Check() {
				if first == nil {
					first = err
				}
			}
			return first
		})
	})
}

func checkPages(tx *bolt.Tx, file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if info.Size() < tx.Size() {
		return fmt.Errorf("it has %d of its %d bytes", info.Size(), tx.Size())
	}
	pages := int(tx.Size() / int64(tx.DB().Info().PageSize))
	for id := 2; id < pages; id++ { // the first two carry checksums of their own
		page, err := tx.Page(id)
		if err != nil {
			return err
		}
		if page.Type == "free" {
			continue
		}
		if page.OverflowCount < 0 || page.OverflowCount >= pages-id {
			return fmt.Errorf("page %d runs past the end", id)
		}
		id += page.OverflowCount
	}
	return nil
}

func checkRecords(tx *bolt.Tx) error {
	err := tx.ForEach(func(name []byte, _ *bolt.Bucket) error {
		if !bytes.Equal(name, bucketName) && !bytes.Equal(name, countName) {
			return errForeign
		}
		return nil
	})
	if err != nil {
		return err
	}
	records, count := tx.Bucket(bucketName), tx.Bucket(countName)
	if records == nil || count == nil {
		if tx.ID() <= 1 {
			return nil // its first Open was cut short
		}
		return errors.New("its records are missing")
	}
	var previous []byte
	var found uint64
	err = records.ForEach(func(key, value []byte) error {
		if bytes.Compare(previous, key) >= 0 || len(records.Get(key)) != len(value) {
			return errors.New("its index is out of order")
		}
		previous = key
		found++
		if err := verify(key, value); err != nil {
			return err
		}
		if binary.BigEndian.Uint64(value[4:]) > records.Sequence() {
			return errors.New("a record is newer than the file")
		}
		return nil
	})
	if err == nil && found != count.Sequence() {
		return fmt.Errorf("it has %d of its %d records", found, count.Sequence())
	}
	return err
}

var errUnreadable = errors.New("unreadable page")

// guard turns into an error what bbolt does on meeting a damaged page: a panic,
// or a fault in its memory map.
func guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%w: %v", errUnreadable, p)
		}
	}()
	return f()
}

package spool

import (
	"errors"
	"io/fs"
	"os"
	"time"
)

// Prefix starts the name of every temporary file.
const Prefix = "wirelet-upload-"

// A File is a temporary file. It holds a descriptor only from a write to the next
// Close. Unlike the rest of the package, it is for one goroutine at a time.
type File struct {
	path string
	open *os.File
	lock *dirLock
}

// Create makes an empty file in dir, with a name that says whose it is.
func Create(dir string) (*File, error) {
	sweepUnlessRecent(sweep{dir: dir, atCreate: true}, time.Minute)
	lock := lockDir(dir)
	open, err := os.CreateTemp(dir, self(lock != nil).prefix())
	if err != nil {
		lock.release()
		return nil, err
	}
	return &File{open.Name(), open, lock}, nil
}

// Path is where the file was made.
func (f *File) Path() string { return f.path }

// Write appends to the file.
func (f *File) Write(p []byte) (n int, err error) {
	if f.open == nil {
		if f.open, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0); err != nil {
			return 0, err
		}
	}
	return f.open.Write(p)
}

// Close gives up the descriptor, if the file has one.
func (f *File) Close() (err error) {
	if f.open != nil {
		err, f.open = f.open.Close(), nil
	}
	return err
}

// Remove deletes the file, unless it has been moved away. Call it once.
func (f *File) Remove() error {
	defer f.lock.release()
	_ = f.Close() // its content no longer matters
	if err := os.Remove(f.path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

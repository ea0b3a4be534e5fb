package boltstore_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

// returns fails unless f ends before any of the backend's own long waits would.
func returns(t *testing.T, f func()) {
	t.Helper()
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	select {
	case <-done:
	case <-time.After(20 * time.Second):
		t.Fatal("a call hangs")
	}
}

func TestEveryCallFailsOnceTheOpenFileIsDamaged(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file be cut or deleted")
	}
	page := int64(os.Getpagesize())
	overwrite := func(path string, content []byte) error {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err == nil {
			defer file.Close()
			_, err = file.Write(content)
		}
		return err
	}
	for name, damage := range map[string]func(path string, earlier []byte) error{
		"emptied":            func(path string, _ []byte) error { return os.Truncate(path, 0) },
		"cut to its headers": func(path string, _ []byte) error { return os.Truncate(path, 2*page) },
		"cut within a page":  func(path string, _ []byte) error { return os.Truncate(path, 5*page+100) },
		"deleted":            func(path string, _ []byte) error { return os.Remove(path) },
		"replaced":           func(path string, earlier []byte) error { return os.Rename(fileOf(t, earlier), path) },
		"filled with zeros":  func(path string, earlier []byte) error { return overwrite(path, make([]byte, len(earlier))) },
		"put back as it was": overwrite,
	} {
		t.Run(name, func(t *testing.T) {
			ctx, path, logged := t.Context(), filepath.Join(t.TempDir(), "app.db"), dbtest.CaptureLog(t)
			db := open(t, path)
			list := store.NewCollection[string](db, "list")
			dbtest.Must(t, list.Set(ctx, "a", "first"))
			earlier, err := os.ReadFile(path)
			dbtest.Must(t, err)
			dbtest.Must(t, list.Set(ctx, "b", "second"))
			dbtest.Must(t, db.Ping(ctx))

			dbtest.Must(t, damage(path, earlier))
			returns(t, func() {
				for _, err := range []error{
					db.Ping(ctx), list.Set(ctx, "c", "third"), list.Set(ctx, "d", "fourth"), list.Delete(ctx, "a"), list.Err(ctx),
				} {
					if err == nil || !strings.Contains(err.Error(), "damaged while open") || !strings.Contains(err.Error(), path) {
						t.Errorf("got %v", err)
					}
				}
				db.Close()
			})
			dbtest.Expect(t, strings.Count(logged(), `msg="boltstore: `), 1)
		})
	}
}

func TestNothingHangsWhenTheFileIsCutDuringWrites(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file be cut")
	}
	dbtest.CaptureLog(t)
	var rounds sync.WaitGroup
	for round := range 20 {
		path := filepath.Join(t.TempDir(), "app.db")
		db := open(t, path)
		var writers sync.WaitGroup
		for w := range 8 {
			writers.Go(func() {
				count := store.NewDurable(db, strconv.Itoa(w), 0)
				for n := 0; count.Update(t.Context(), dbtest.Increment) == nil; n++ {
					if w == 0 && n == round {
						os.Truncate(path, 0)
					}
					if n == 100_000 {
						t.Error("writes to the cut file go on succeeding")
						return
					}
				}
			})
		}
		returns(t, writers.Wait)
		if db.Ping(t.Context()) == nil {
			t.Error("the DB is said to be well")
		}
		rounds.Go(func() { db.Close() })
	}
	returns(t, rounds.Wait)
}

func TestAFileWithNoBytesOpensWithAWarning(t *testing.T) {
	logged, fresh, empty := dbtest.CaptureLog(t), filepath.Join(t.TempDir(), "app.db"), fileOf(t, nil)
	dbtest.Must(t, open(t, fresh).Close())
	open(t, fresh)
	dbtest.Expect(t, logged(), "")

	dbtest.Must(t, store.NewDurable(open(t, empty), "count", 0).Set(t.Context(), 1))
	if log := logged(); !strings.Contains(log, "WARN") || !strings.Contains(log, "no bytes") || !strings.Contains(log, empty) {
		t.Errorf("the log has %q", log)
	}
}

package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

// A save is several events, and "save all" several saves. They make one batch, which ends after a
// quiet moment, or after a longer one if something never stops writing.
const (
	quietTime    = 25 * time.Millisecond
	longestBatch = 250 * time.Millisecond
)

// A watcher reports the paths that changed in a module. It watches folders and not files, so it does
// not matter whether an editor writes a file or renames another over it.
type watcher struct {
	root    string
	log     *log.Logger
	notify  *fsnotify.Watcher
	batches chan []string
	warn    sync.Once
}

// watch starts a watcher, whose first batch is every file in the module.
func watch(ctx context.Context, root string, logger *log.Logger) (*watcher, error) {
	notify, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("watch %s: %w", root, err)
	}
	w := &watcher{root: root, log: logger, notify: notify, batches: make(chan []string)}
	changed := map[string]bool{}
	w.addTree(root, changed)
	go w.gather(ctx, changed)
	return w, nil
}

// add watches one more folder, without those below it.
func (w *watcher) add(dir string) {
	if err := w.notify.Add(dir); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fsnotify.ErrClosed) {
		w.warn.Do(func() {
			w.log.Printf("edits in %s will be missed: %v (is the system's limit on watches or open files too low?)", dir, err)
		})
	}
}

// addTree watches dir and the folders below it, and notes their files, which may be older than the watch.
func (w *watcher) addTree(dir string, changed map[string]bool) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil: // removed meanwhile, or not ours to read
		case !entry.IsDir():
			changed[path] = true
		case path != w.root && foreign(path):
			return filepath.SkipDir
		default:
			w.add(path)
		}
		return nil
	})
}

// dropTree stops watching a folder that was renamed. Its watches would go on reporting the old names.
func (w *watcher) dropTree(dir string) {
	for _, watched := range w.notify.WatchList() {
		if within(dir, watched) {
			_ = w.notify.Remove(watched) // the system may have dropped it first
		}
	}
}

// foreign reports whether a folder holds no source of this module.
func foreign(dir string) bool {
	name := filepath.Base(dir)
	return hidden(name) || name == "node_modules" || name == "vendor" || name == "testdata" || exists(filepath.Join(dir, "go.mod"))
}

// hidden reports whether the go command passes over a name. Editors' lock files are among those.
func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "_") }

func (w *watcher) gather(ctx context.Context, changed map[string]bool) {
	defer w.notify.Close()
	var (
		began = time.Now()
		quiet = time.NewTimer(0)
		out   chan []string // nil until the batch is complete
		batch []string
	)
	for {
		select {
		case <-ctx.Done():
			return
		case <-quiet.C:
			out, batch = w.batches, slices.Sorted(maps.Keys(changed))
			continue
		case out <- batch:
			out, began = nil, time.Time{}
			clear(changed)
			continue
		case err := <-w.notify.Errors:
			// Events were lost, so anything may have changed.
			w.log.Printf("looking at every file again: %v", err)
			w.addTree(w.root, changed)
		case event := <-w.notify.Events:
			if event.Op == fsnotify.Chmod {
				continue
			}
			changed[event.Name] = true
			if event.Has(fsnotify.Rename) {
				w.dropTree(event.Name)
			}
			if info, err := os.Lstat(event.Name); err == nil && info.IsDir() && event.Has(fsnotify.Create) {
				w.addTree(event.Name, changed)
			}
		}
		if began.IsZero() {
			began = time.Now()
		}
		out = nil
		quiet.Reset(min(quietTime, time.Until(began.Add(longestBatch))))
	}
}

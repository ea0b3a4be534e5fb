package main

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestTheWatcherFollowsRenamesAndNewFolders(t *testing.T) {
	dir := folder(t)
	first, ignored := write(t, dir, "main.go", ""), write(t, dir, "node_modules/x/a.js", "")
	w, err := watch(t.Context(), dir, log.New(io.Discard, "", 0))
	if err != nil {
		t.Fatal(err)
	}
	expect := func(path string) {
		t.Helper()
		for timeout := time.After(20 * time.Second); ; {
			select {
			case batch := <-w.batches:
				if slices.Contains(batch, ignored) {
					t.Errorf("%s was reported", ignored)
				}
				if slices.Contains(batch, path) {
					return
				}
			case <-timeout:
				t.Fatalf("%s was not reported", path)
			}
		}
	}
	expect(first)
	for range 2 {
		os.Rename(write(t, dir, "main.go.tmp", "saved"), first)
		expect(first)
	}
	expect(write(t, dir, "new one/deep/a.go", ""))
	os.Rename(filepath.Join(dir, "new one"), filepath.Join(dir, "moved"))
	expect(filepath.Join(dir, "moved/deep/a.go"))
	expect(write(t, dir, "moved/deep/b.go", ""))
	expect(write(t, dir, "moved/c.go", ""))
}

func TestOnlyChangedInputsOutdateABuild(t *testing.T) {
	dir := folder(t)
	write(t, dir, "go.mod", "module app\n\ngo 1.26\n")
	const program = "package main\n\nimport (\n\t\"embed\"\n\t_ \"app/used\"\n)\n\n//go:embed static\nvar static embed.FS\n"
	write(t, dir, "main.go", program)
	write(t, dir, "static/a.txt", "")
	write(t, dir, "used/a.go", "package used")
	s, err := listSources(t.Context(), &project{dir: dir, root: dir, scratch: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	if s.outdatedBy(write(t, dir, "main.go", program)) {
		t.Error("saving the same content outdated the build")
	}
	for name, want := range map[string]bool{
		"main.go": true, "new.go": true, "used/b.go": true, "go.mod": true, "static/a.txt": true, "static/deep/new.png": true,
		"main_test.go": false, "unused/a.go": false, "app.db": false, ".#main.go": false, "static/.a.txt.swp": false, "static/a.txt~": false,
	} {
		if got := s.outdatedBy(write(t, dir, name, "edited")); got != want {
			t.Errorf("%s: outdated = %v", name, got)
		}
	}
	os.Rename(filepath.Join(dir, "used"), filepath.Join(dir, "gone"))
	if !s.outdatedBy(filepath.Join(dir, "used")) {
		t.Error("moving a package away did not outdate the build")
	}
}

package spool

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// TestMain lets a test run this program as another process, which makes a file and waits.
func TestMain(m *testing.M) {
	dir := os.Getenv("SPOOL_TEST_DIR")
	if dir == "" {
		m.Run()
		return
	}
	if os.Getenv("SPOOL_TEST_CONTAINER") != "" {
		own := process()
		own.machine++
		process = func() owner { return own }
	}
	if os.Getenv("SPOOL_TEST_NO_LOCKS") != "" {
		locks.held = make([]*dirLock, maxLocks)
		for i := range locks.held {
			locks.held[i] = new(dirLock)
		}
	}
	f, err := Create(dir)
	if err != nil {
		panic(err)
	}
	fmt.Println(f.Path())
	io.Copy(io.Discard, os.Stdin)
}

func startOther(t *testing.T, dir, setting string) (path string, kill func()) {
	program, _ := os.Executable()
	cmd := exec.Command(program)
	cmd.Env = append(cmd.Environ(), "SPOOL_TEST_DIR="+dir, setting+"=1")
	cmd.StdinPipe() // it ends with this process
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	kill = func() { cmd.Process.Kill(); cmd.Wait() }
	t.Cleanup(kill)
	lines := bufio.NewScanner(out)
	if !lines.Scan() {
		t.Fatal("the other process made no file")
	}
	return lines.Text(), kill
}

func expectFile(t *testing.T, path string, want bool) {
	t.Helper()
	if _, err := os.Stat(path); (err == nil) != want {
		t.Errorf("want %s to exist: %v, got %v", filepath.Base(path), want, err)
	}
}

func age(path string) { os.Chtimes(path, time.Time{}, time.Now().Add(-2*AbandonedAfter)) }

func TestAKilledProcessesFilesGoAtOnceAndALivingOnesNever(t *testing.T) {
	for _, setting := range []string{"SPOOL_TEST_PLAIN", "SPOOL_TEST_CONTAINER", "SPOOL_TEST_NO_LOCKS"} {
		t.Run(setting, func(t *testing.T) {
			dir := t.TempDir()
			own, err := Create(dir)
			if err != nil {
				t.Fatal(err)
			}
			defer own.Remove()
			if own.lock == nil && setting == "SPOOL_TEST_CONTAINER" {
				t.Skip("this file system has no locks that tell of other containers")
			}
			living, _ := startOther(t, dir, setting)
			dead, kill := startOther(t, dir, setting)
			age(own.Path())
			age(living)
			kill()
			SweepOnce(dir)
			expectFile(t, dead, false)
			expectFile(t, living, true)
			expectFile(t, own.Path(), true)
		})
	}
}

func TestAnotherMachinesFileGoesOnlyWithAge(t *testing.T) {
	dir, other := t.TempDir(), owner{machine: process().machine + 1, pid: 1 << 30, mark: process().mark + 1}
	young, old := filepath.Join(dir, other.prefix()+"1"), filepath.Join(dir, other.prefix()+"2")
	os.WriteFile(young, nil, 0o600)
	os.WriteFile(old, nil, 0o600)
	age(old)
	SweepOnce(dir)
	expectFile(t, young, true)
	expectFile(t, old, false)
}

func TestLocksAreBoundedAndEndWithTheirFiles(t *testing.T) {
	var files []*File
	for range 2 * maxLocks {
		f, err := Create(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, f)
	}
	most := len(locks.held)
	for _, f := range files {
		f.Remove()
	}
	if most > maxLocks || len(locks.held) > 0 {
		t.Errorf("%d locks, and %d at the end", most, len(locks.held))
	}
}

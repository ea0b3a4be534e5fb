// Package dbtest is the conformance suite that every backend of store passes.
// It goes through store's public API, so it holds a backend to what apps see.
package dbtest

import (
	"context"
	"reflect"
	"testing"
	"time"

	"github.com/wirelet/wirelet/store"
)

// Storage makes empty storage, and returns the function that opens it.
type Storage func(t *testing.T) (open func() *store.DB)

type check struct {
	name string
	run  func(t *testing.T, open func() *store.DB)
}

// Run checks a backend that one process has open at a time.
func Run(t *testing.T, storage Storage) { run(t, storage, alone) }

// RunCluster checks all that Run does, and what processes see of each other.
func RunCluster(t *testing.T, storage Storage) {
	run(t, storage, alone)
	run(t, storage, together)
}

func run(t *testing.T, storage Storage, checks []check) {
	for _, c := range checks {
		t.Run(c.name, func(t *testing.T) {
			open := storage(t)
			c.run(t, func() *store.DB {
				db := open()
				t.Cleanup(func() { Must(t, db.Close()) })
				return db
			})
		})
	}
}

// Must ends the test at an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Expect ends the test unless got is want.
func Expect[T any](t testing.TB, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %#v, want %#v", got, want)
	}
}

// patience is how long a condition may take before it counts as never.
const patience = time.Minute

// Observe subscribes to read as a page would, until the test ends. It returns a
// function that waits for read to give want. That reads again only when woken,
// so a change that wakes nobody fails the test.
func Observe[T any](t testing.TB, read func(context.Context) T) (await func(want T)) {
	woken := make(chan struct{}, 1)
	reaction := store.NewReaction(func() {
		select {
		case woken <- struct{}{}:
		default:
		}
	})
	t.Cleanup(reaction.Stop)
	var got T
	track := func() {
		Must(t, reaction.Track(t.Context(), func(ctx context.Context) error {
			got = read(ctx)
			return nil
		}))
	}
	track()
	return func(want T) {
		t.Helper()
		for never := time.After(patience); !reflect.DeepEqual(got, want); track() {
			select {
			case <-woken:
			case <-never:
				t.Fatalf("still %#v, want %#v", got, want)
			}
		}
	}
}

// Increment is an update for a counter.
func Increment(n int) (int, error) { return n + 1, nil }

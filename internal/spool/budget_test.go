package spool

import (
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func connected() bool { return true }
func away() bool      { return false }

// A ledger notes which files were evicted.
type ledger []string

func (l *ledger) claim(a *Account, name string, size int64) *Claim {
	c, evictions := a.Claim(size, func() { *l = append(*l, name) })
	for _, evict := range evictions {
		evict()
	}
	return c
}

func TestRoomComesFromPagesThatAreAwayAndThenFromStalledFiles(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var evicted ledger
		b := NewBudget(4e6)
		stalling := b.Open(connected)
		evicted.claim(stalling, "stalled", 1e6)
		evicted.claim(stalling, "done", 1e6).Progress(true)
		slow := evicted.claim(b.Open(connected), "slow", 1e6)
		time.Sleep(StalledAfter)
		slow.Progress(false)
		gone := evicted.claim(b.Open(away), "away", 1e6)

		page := b.Open(connected)
		if evicted.claim(page, "too large", 2e6+1) != nil || len(evicted) > 0 {
			t.Fatalf("a file that cannot fit was taken, or cost %v", evicted)
		}
		if evicted.claim(page, "one", 1e6) == nil || evicted.claim(page, "two", 1e6) == nil || !slices.Equal(evicted, ledger{"away", "stalled"}) {
			t.Fatalf("evicted %v", evicted)
		}
		if gone.Release(); evicted.claim(page, "three", 1) != nil {
			t.Error("an evicted file gave its room back twice")
		}
	})
}

func TestEmptyFilesCountToo(t *testing.T) {
	var evicted ledger
	page, taken := NewBudget(10*leastBytes).Open(away), 0
	for range 20 {
		if evicted.claim(page, "", 0) != nil {
			taken++
		}
	}
	if taken != 10 || len(evicted) > 0 {
		t.Errorf("%d were taken, and the page lost %d of its own", taken, len(evicted))
	}
}

func TestOnlyTheDefaultBudgetGrowsToFitLargeFiles(t *testing.T) {
	for _, c := range []struct {
		limit, size int64
		files, want int
	}{{0, 10e6, 1, 100}, {0, 5e9, 3, 12}, {0, math.MaxInt64, 7, 1}, {20e9, 5e9, 3, 4}} {
		var evicted ledger
		b, taken := NewBudget(c.limit), 0
		b.Expect(c.files, c.size)
		b.Expect(1, 1)
		for taken < 1000 && evicted.claim(b.Open(connected), "", c.size) != nil {
			taken++
		}
		if taken != c.want {
			t.Errorf("%+v: %d files were taken", c, taken)
		}
	}
}

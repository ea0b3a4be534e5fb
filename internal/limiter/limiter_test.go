package limiter_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/limiter"
)

// burst adds jobs that take as long as takes says, or hang if that is negative. It waits for the others.
func burst(t *testing.T, l *limiter.Limiter, jobs int, takes func(job int) time.Duration) (peak int, took time.Duration) {
	var (
		mu      sync.Mutex
		running int
		group   sync.WaitGroup
	)
	note := func(change int) {
		mu.Lock()
		defer mu.Unlock()
		running += change
		peak = max(peak, running)
	}
	began := time.Now()
	for i := range jobs {
		if takes(i) < 0 {
			l.Add(limiter.Queue{}, func() bool { <-t.Context().Done(); return false })
			continue
		}
		group.Add(1)
		l.Add(limiter.Queue{}, func() bool {
			defer group.Done()
			note(1)
			time.Sleep(takes(i))
			note(-1)
			return true
		})
	}
	group.Wait()
	t.Logf("%d jobs: at most %d at once, done in %v", jobs, peak, time.Since(began))
	return peak, time.Since(began)
}

func always(d time.Duration) func(int) time.Duration { return func(int) time.Duration { return d } }

func TestJobsThatHangHoldUpNoOtherForLongAndLeaveNoGap(t *testing.T) {
	for name, hangs := range map[string]func(int) bool{
		"all but the last": func(i int) bool { return i < 4999 },
		"one in ten":       func(i int) bool { return i%10 == 0 },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var l limiter.Limiter
				_, took := burst(t, &l, 5000, func(i int) time.Duration {
					if hangs(i) {
						return -1
					}
					return 10 * time.Millisecond
				})
				if took > 7*time.Second {
					t.Error("that is too long")
				}
				time.Sleep(time.Minute)
				if peak, _ := burst(t, &l, 1000, always(time.Millisecond)); peak != limiter.Width {
					t.Error("the next burst has another width")
				}
			})
		})
	}
}

func TestASlowDatabaseIsNotTakenForOneThatHangs(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l limiter.Limiter
		if peak, _ := burst(t, &l, 2000, always(2*time.Second)); peak > 8*limiter.Width {
			t.Error("too many ran while it learnt")
		}
		if peak, _ := burst(t, &l, 2000, always(2*time.Second)); peak != limiter.Width {
			t.Error("it has not learnt")
		}
	})
}

func TestAJobRunsOnceOrNotAtAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l limiter.Limiter
		for range limiter.Width {
			l.Add(limiter.Queue{}, func() bool { time.Sleep(time.Millisecond); return true })
		}
		var ran atomic.Int32
		hurried, withdrawn := l.Add(limiter.Queue{}, func() bool { return ran.Add(1) > 0 }), l.Add(limiter.Queue{}, func() bool { return ran.Add(100) > 0 })
		hurried.Hurry()
		hurried.Hurry()
		waited := withdrawn.Withdraw()
		withdrawn.Hurry()
		synctest.Wait()
		atOnce := ran.Load()
		if time.Sleep(time.Minute); !waited || atOnce != 1 || ran.Load() != 1 {
			t.Errorf("withdrawn: %v; ran %d at once, and %d in the end", waited, atOnce, ran.Load())
		}
	})
}

// Package timer has a rate limit, and time.AfterFunc for functions that hold much memory.
// The runtime may keep a stopped timer, and so its function, until the time that it was due.
package timer

import (
	"sync/atomic"
	"time"
)

// A Timer lets go of its function when it is stopped. It is safe for concurrent use.
type Timer struct {
	timer *time.Timer
	f     atomic.Pointer[func()]
}

// After calls f in a goroutine of its own once d has passed.
func After(d time.Duration, f func()) *Timer {
	t := new(Timer)
	t.f.Store(&f)
	t.timer = time.AfterFunc(d, t.ring)
	return t
}

func (t *Timer) ring() {
	if f := t.f.Load(); f != nil {
		(*f)()
	}
}

// Reset has the function called once more, when d has passed. It does nothing after Stop.
func (t *Timer) Reset(d time.Duration) {
	if t.f.Load() != nil {
		t.timer.Reset(d)
	}
}

// Stop ends the timer for good. It does not wait for a call that has begun. A nil Timer may be stopped.
func (t *Timer) Stop() {
	if t != nil {
		t.f.Store(nil)
		t.timer.Stop()
	}
}

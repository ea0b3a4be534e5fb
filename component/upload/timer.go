package upload

import (
	"sync/atomic"
	"time"
)

// A timer lets go of its function when it is stopped. The runtime keeps a stopped
// time.Timer for a while, and with it the whole page that its function refers to.
type timer struct {
	running *time.Timer
	f       atomic.Pointer[func()]
}

func after(d time.Duration, f func()) *timer {
	t := new(timer)
	t.f.Store(&f)
	t.running = time.AfterFunc(d, func() {
		if f := t.f.Swap(nil); f != nil {
			(*f)()
		}
	})
	return t
}

// stop does nothing to a nil timer.
func (t *timer) stop() {
	if t != nil {
		t.running.Stop()
		t.f.Store(nil)
	}
}

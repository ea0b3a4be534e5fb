package timer

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"
)

func TestATimerRingsAfterEachResetAndNeverAfterStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var rings atomic.Int32
		timer := After(time.Second, func() { rings.Add(1) })
		time.Sleep(time.Minute)
		timer.Reset(time.Second)
		time.Sleep(time.Minute)
		timer.Stop()
		timer.Reset(time.Second)
		time.Sleep(time.Minute)
		if rings.Load() != 2 {
			t.Errorf("it rang %d times, want 2", rings.Load())
		}
	})
}

func TestAStoppedTimerLetsGoOfItsFunction(t *testing.T) {
	data := new([1 << 10]byte)
	held := weak.Make(data)
	timer := After(time.Hour, func() { data[0]++ })
	timer.Stop()
	if runtime.GC(); held.Value() != nil {
		t.Error("the function's data is still held")
	}
	runtime.KeepAlive(timer)
}

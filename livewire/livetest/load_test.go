package livetest_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// chained has a click set off one load, whose answer sets off another. Each takes a while.
func chained(takes time.Duration) func(ctx) view {
	double := func(input store.Readable[int]) func(ctx) (int, error) {
		return func(c ctx) (int, error) {
			n := input.Get(c)
			if n == 0 {
				return 0, nil
			}
			select {
			case <-time.After(takes):
			case <-c.Done():
			}
			return 2 * n, nil
		}
	}
	return func(c ctx) view {
		var n store.Value[int]
		first, _ := component.Load(c, double(&n))
		second, _ := component.Load(c, double(first))
		return func(c ctx) parts {
			return parts{`<button`, on.Click(c, increment(&n)), `>`, n.Get(c), " ", first.Get(c), " ", second.Get(c), `</button>`}
		}
	}
}

func TestASettledPageHasTheAnswersThatAClickSetOff(t *testing.T) {
	bothWays(t, of(chained(100*time.Millisecond)), func(t *testing.T, page livetest.Page) {
		for _, want := range []string{"1 2 4", "2 4 8"} {
			page.Click("button")
			page.Settle()
			if got := page.Text("button"); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	})
}

func TestALoadThatHangsKeepsAPageUnsettledForThreeSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		page, began := livetest.Open(t, app(chained(time.Hour)), "/"), time.Now()
		page.Click("button")
		if got := page.Text("button"); got != "1 0 0" || time.Since(began) != 3*time.Second {
			t.Errorf("got %q after %v", got, time.Since(began))
		}
	})
}

func TestAnEventWaitsForNoLoadButThoseItSetOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var bus store.DB
		page := livetest.Open(t, app(func(c ctx) view {
			var n store.Value[int]
			_, _ = component.Load(c, func(c ctx) (int, error) {
				bus.Depend(c, "rows")
				select {
				case <-time.After(2 * time.Second):
				case <-c.Done():
				}
				return 0, nil
			})
			return func(c ctx) parts { return parts{`<button`, on.Click(c, increment(&n)), `>`, n.Get(c), `</button>`} }
		}), "/")
		began := time.Now()
		_ = bus.Invalidate(t.Context(), "rows")
		page.Click("button")
		if got := page.Text("button"); got != "1" || time.Since(began) != 0 {
			t.Errorf("got %q after %v", got, time.Since(began))
		}
	})
}

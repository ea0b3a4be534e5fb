package livewire

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

func TestAClientThatHasStoppedReadingDoesNotUseUpTheGracePeriod(t *testing.T) {
	for _, grace := range []time.Duration{time.Second, time.Minute} {
		bubble(t, Config{}, func(a *app) {
			stuck, silent := a.open(), a.open()
			stuck.stalled.Store(true)
			a.share("news")
			ctx, cancel := context.WithTimeout(a.Context(), grace)
			defer cancel()
			start := time.Now()
			same(a, "Shutdown", a.live.Shutdown(ctx), nil)
			if took := time.Since(start); took > min(grace/2, 2*farewellTime) {
				a.Errorf("it took %v of %v", took, grace)
			}
			same(a, "the other client's notice", silent.read().Retry, wire.RetryShutdown)
		})
	}
}

func TestAPageThatWasCutOffLearnsWhichOfItsEventsRan(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(context.Context, string) error {
			time.Sleep(time.Second)
			return errors.New("no")
		}
		c := a.open("Cookie", "user=a")
		c.poke("")
		c.cut()
		same(a, "Shutdown", a.live.Shutdown(a.Context()), nil)

		c.header = []string{"Cookie", "user=b"}
		same(a, "the notice to another user", c.connect().Retry, errClosed.Error())
		same(a, "acknowledged to another user", c.acked, 0)

		c.header = []string{"Cookie", "user=a"}
		same(a, "the notice", c.connect().Retry, wire.RetryShutdown)
		same(a, "acknowledged", c.acked, 1)
		same(a, "failures", len(c.failures), 1)
		c.expect("button", "1")
	})
}

func TestAnEventThatShutdownCutsShortIsNotAcknowledged(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error { <-ctx.Done(); return ctx.Err() }
		c := a.open()
		c.poke("")
		ctx, cancel := context.WithTimeout(a.Context(), time.Second)
		defer cancel()
		same(a, "Shutdown", a.live.Shutdown(ctx), context.DeadlineExceeded)
		synctest.Wait()
		same(a, "the notice", c.connect().Retry, errClosed.Error())
		same(a, "acknowledged", c.acked, 0)
	})
}

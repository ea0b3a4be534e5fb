package livewire

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

func TestTenThousandEventsThroughTwoHundredCutsRunOnceAndInOrder(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		const events, cuts = 10_000, 200
		random, ran := rand.New(rand.NewPCG(1, 2)), 0
		a.event = func(_ context.Context, payload string) error {
			if ran++; payload != strconv.Itoa(ran) {
				a.Errorf("event %s ran in place %d", payload, ran)
			}
			if ran%97 == 0 {
				time.Sleep(time.Second) // a cut then finds a backlog
			}
			return nil
		}
		c := a.open()
		for cut := 1; cut <= cuts+1; cut++ {
			made := min(cut*events/cuts, events)
			if cut <= cuts {
				made -= random.IntN(40) // the last never arrive
			}
			for n := c.acked + 1; n <= made; n++ {
				c.tell(c.eventText(n, strconv.Itoa(n)))
			}
			if cut > cuts {
				break
			}
			for range random.IntN(len(c.down) + 1) { // the other answers are lost
				c.take(<-c.down)
			}
			if random.IntN(2) == 0 { // else the server never learns of it
				c.Close()
			}
			c.dial(wire.Protocol)
			c.tell(c.greeting())
			c.take(<-c.down)
			same(a, "resumed", c.notice.Session != "" && !c.notice.Fresh, true)
		}
		time.Sleep(3 * time.Minute)
		c.expect("button", "10000")
		same(a, "acknowledged and run", [2]int{c.acked, ran}, [2]int{events, events})
	})
}

func TestAClientThatIsBehindOrAwayCostsNoRenders(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		behind, away := a.open(), a.open()
		away.cut()
		for i := range 500 {
			a.share(strconv.Itoa(i))
			time.Sleep(pushInterval)
		}
		same(a, "renders", a.renders.Load(), 2+pushWindow)
		behind.read()
		behind.confirm()
		behind.expect("p", "499")
		away.expectWelcome(false)
		away.expect("p", "499")
		same(a, "messages", away.messages, 1)
	})
}

func TestAClientThatStopsReadingDelaysNobodyAndCanComeBackAtOnce(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		stuck, other := a.open(), a.open()
		stuck.stalled.Store(true)
		for i := range 100 {
			time.Sleep(pushInterval)
			a.share(strconv.Itoa(i))
			other.expect("p", strconv.Itoa(i))
			other.confirm()
		}
		same(a, "renders", a.renders.Load(), 2+100+1)
		stuck.expectWelcome(false)
		stuck.expect("p", "99")
	})
}

func TestAValueWrittenWithoutPauseCostsFewMessagesAndItsLastArrives(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open()
		for i := range 2000 {
			a.shared.Set(a.Context(), strconv.Itoa(i))
			time.Sleep(time.Second / 2000)
			c.confirm()
		}
		time.Sleep(pushInterval)
		if c.expect("p", "1999"); c.messages > 72 {
			a.Errorf("%d messages in a second", c.messages)
		}
	})
}

func TestADeadLinkIsNoticedAndItsSessionWaitsThenEnds(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open()
		time.Sleep(15 * time.Minute)
		a.expectSessions(1, 0, 0)
		c.poke("")
		c.stalled.Store(true)
		time.Sleep(41 * time.Second)
		a.expectSessions(0, 1, 0)
		time.Sleep(5 * time.Minute)
		a.expectSessions(0, 0, 0)
		c.expectWelcome(true)
		c.expect("button", "0")
	})
}

func TestClosingAPageLeavesNothingBehind(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error { <-ctx.Done(); return nil }
		idle, busy := a.open(), a.open()
		busy.poke("")
		idle.leave()
		busy.leave()
		time.Sleep(farewellTime + time.Second)
		a.expectSessions(0, 0, 0)
		a.share("nobody listens")
		same(a, "renders", a.renders.Load(), 2)
		same(a, "sessions known", len(a.live.registry.byToken), 0)
	})
}

func TestAPanicLeavesThePageAliveAndItsTextOnTheServer(t *testing.T) {
	bubble(t, Config{OnError: func(context.Context, Failure) { panic("in OnError") }}, func(a *app) {
		a.event = func(context.Context, string) error { panic("in a handler") }
		c := a.open()
		c.poke("")
		same(a, "what the page is told", fmt.Sprint(c.acked, c.failures), "1 [failed:]")
		a.share("panic")
		c.expect("button", "1")
		a.share("well")
		c.expect("p", "well")
		for _, text := range []string{"in a handler", "in a render", "in OnError"} {
			contains(a, a.log.String(), text, true)
		}
	})
}

func TestAroundEventWrapsHandlersAndStatsCountThem(t *testing.T) {
	type key struct{}
	around := func(ctx context.Context, tag string, run func(context.Context) error) error {
		return fmt.Errorf("around: %w", run(context.WithValue(ctx, key{}, tag)))
	}
	bubble(t, Config{AroundEvent: around}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error { return errors.New(ctx.Value(key{}).(string)) }
		c := a.open()
		before, size := a.live.Stats(), len(c.eventText(1, ""))
		c.poke("")
		contains(a, a.log.String(), "around: x-counter", true)
		after := a.live.Stats()
		same(a, "bytes sent grew", after.BytesSent > before.BytesSent, true)
		same(a, "stats", after, Stats{Connected: 1, Events: 1, Patches: 1, Failures: 1, BytesReceived: int64(size), BytesSent: after.BytesSent})
	})
}

func TestShutdownAcknowledgesWhatRunsAndSpreadsTheClients(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error { time.Sleep(5 * time.Second); return ctx.Err() }
		var clients []*client
		for range 20 {
			clients = append(clients, a.open())
		}
		busy := clients[0]
		busy.poke("runs")
		busy.poke("waits")
		same(a, "shutdown", a.live.Shutdown(a.Context()), nil)
		waits := map[int64]bool{}
		for _, c := range clients {
			same(a, "notice", c.read().Retry, wire.RetryShutdown)
			waits[c.notice.Wait] = true
		}
		same(a, "spread", len(waits) > 5, true)
		same(a, "acknowledged, run and failed", [3]int{busy.acked, int(a.live.Stats().Events), len(busy.failures)}, [3]int{1, 1, 0})
		same(a, "a late page", a.fetch().connect().Retry, errClosed.Error())
		a.expectSessions(0, 0, 0)
	})
}

func TestShutdownCancelsWhatOutlastsItsContext(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.event = func(ctx context.Context, _ string) error { <-ctx.Done(); return nil }
		a.open().poke("")
		ctx, cancel := context.WithTimeout(a.Context(), time.Second)
		defer cancel()
		same(a, "shutdown", a.live.Shutdown(ctx), context.DeadlineExceeded)
		synctest.Wait()
		a.expectSessions(0, 0, 0)
	})
}

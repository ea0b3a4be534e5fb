package livewire

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

func TestABlockedHandlerKeepsItsPageAwayForABoundedTime(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		unblock := make(chan struct{})
		defer close(unblock)
		a.event = func(context.Context, string) error { <-unblock; return nil }
		c := a.open()
		c.poke("")
		for range 4 {
			earlier := c.link
			c.cut()
			same(a, "the session offered while it waits", c.connect().Session, "")
			time.Sleep(2 * time.Second)
			same(a, "the earlier link is closed", earlier.isClosed(), true)
		}
		time.Sleep(2 * time.Second)
		same(a, "mounted afresh after ten seconds", c.read().Fresh, true)
		stats := a.live.Stats()
		same(a, "slow handlers, fresh mounts, connected", [3]int64{stats.SlowHandlers, stats.FreshMounts, stats.Connected}, [3]int64{1, 1, 1})
		contains(a, a.log.String(), "is slow", true)
		contains(a, a.log.String(), "Limits.ReconnectWait: it is cancelled, and the page mounts afresh\" path=/ tag=x-counter", true)
	})
}

func TestASlowHandlerIsCountedAndItsPageResumes(t *testing.T) {
	bubble(t, Config{Reauthorize: 30 * time.Second}, func(a *app) {
		a.event = func(ctx context.Context, payload string) error {
			d, _ := time.ParseDuration(payload)
			time.Sleep(d)
			return ctx.Err()
		}
		c := a.open()
		for range 20 {
			c.poke("400ms")
			time.Sleep(400 * time.Millisecond)
		}
		same(a, "slow handlers among quick ones", a.live.Stats().SlowHandlers, 0)
		c.poke("45s") // past the time to authorise again
		time.Sleep(46 * time.Second)
		c.expect("button", "21")
		c.poke("5s")
		c.cut()
		c.connect()
		time.Sleep(5 * time.Second)
		same(a, "fresh", c.read().Fresh, false)
		c.expect("button", "22")
		same(a, "slow handlers", a.live.Stats().SlowHandlers, 2)
		same(a, "lines in the log", strings.Count(a.log.String(), "\n"), 1)
	})
}

func TestABlockedWatcherIsReportedToo(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		a.setup = func(ctx context.Context, _ *store.Value[int]) error {
			component.Every(ctx, time.Second, func(ctx context.Context) error { <-ctx.Done(); return nil })
			return nil
		}
		c := a.open()
		time.Sleep(30 * time.Second)
		same(a, "slow handlers", a.live.Stats().SlowHandlers, 1)
		c.cut()
		c.connect()
		time.Sleep(10 * time.Second)
		same(a, "fresh", c.read().Fresh, true)
	})
}

func TestASetupThatBlocksAtConnectEndsWithItsClientsPatience(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.fetch()
		c.hello.Session = "gone"
		a.setup = func(ctx context.Context, _ *store.Value[int]) error { <-ctx.Done(); return ctx.Err() }
		c.connect()
		time.Sleep(time.Minute)
		synctest.Wait()
		same(a, "the link is closed", c.isClosed(), true)
		a.expectSessions(0, 0, 0)
		contains(a, a.log.String(), "has given up connecting", true)
	})
}

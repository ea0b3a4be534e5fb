package livewire

import (
	"context"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

func TestAMalformedMessageIsRefusedAndTouchesNoOtherPage(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c, other := a.open(), a.open()
		for _, message := range []string{``, `{}`, `[9]`, `[0,5]`, `[1,0,2,1,0]`, `[1,0,1,1,0,{]`} {
			same(a, message, c.say(message).Retry, refusedMalformed)
			time.Sleep(farewellTime)
			a.expectSessions(1, 1, 0)
			c.expectWelcome(false)
		}
		c.dial(wire.Protocol)
		same(a, "a bad hello", c.say("[").Retry, refusedMalformed)
		c.dial(wire.Protocol)
		time.Sleep(helloTime + time.Second)
		same(a, "closed with no hello", c.isClosed(), true)
		other.poke("")
		other.expect("button", "1")
		same(a, "refusals", a.live.Stats().Refusals, 7)
	})
}

func TestEventsPastTheRateWaitAndAreNotLost(t *testing.T) {
	bubble(t, Config{Limits: Limits{EventsPerSecond: 2}}, func(a *app) {
		c := a.open()
		for range 21 {
			c.poke("")
		}
		same(a, "notice", c.notice.Retry, refusedRate)
		c.expect("button", "20")
		time.Sleep(time.Duration(c.notice.Wait) * time.Millisecond)
		c.expectWelcome(false)
		c.say(c.eventText(21, ""))
		c.expect("button", "21")
	})
}

func TestSessionsAreBoundedInAllAndForEachUser(t *testing.T) {
	bubble(t, Config{Identity: byCookie, Limits: Limits{Sessions: 3, SessionsPerIdentity: 2}}, func(a *app) {
		first := a.open("Cookie", "user=ann")
		a.open("Cookie", "user=ann")
		third := a.fetch("Cookie", "user=ann")
		same(a, "one user", third.connect().Retry, errUserFull.Error())
		a.open("Cookie", "user=bob")
		same(a, "all users", a.fetch().connect().Retry, errFull.Error())
		first.expectWelcome(false) // it takes its own place
		first.leave()
		third.expectWelcome(false)
	})
}

func TestFortyThousandFetchesEvictNoUserAndLeaveNothing(t *testing.T) {
	bubble(t, Config{Limits: Limits{UnclaimedBytes: 1 << 20}}, func(a *app) {
		user, away, evicted, r := a.open(), a.open(), a.fetch(), request("GET", "/")
		away.cut()
		for range 40_000 {
			a.serve(r)
		}
		waiting := a.live.Stats().Unclaimed
		same(a, "the pool is bounded", waiting > 0 && waiting <= 256, true)
		a.expectSessions(1, 1, waiting)
		time.Sleep(31 * time.Second)
		a.expectSessions(1, 1, 0)
		away.expectWelcome(false)
		evicted.expectWelcome(true)
		before := a.renders.Load()
		a.share("hello")
		user.expect("p", "hello")
		same(a, "renders", a.renders.Load()-before, 3)
	})
}

func TestTheOldestDisconnectedPageMakesRoom(t *testing.T) {
	bubble(t, Config{Limits: Limits{DisconnectedBytes: 6 << 10}}, func(a *app) {
		older, newer := a.open(), a.open()
		older.cut()
		newer.cut()
		a.expectSessions(0, 1, 0)
		newer.expectWelcome(false)
		older.expectWelcome(true)
	})
}

var nest component.Element[int]

func init() {
	nest = component.Define("x-nest", func(_ context.Context, depth store.Readable[int]) (templ.Component, error) {
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			if depth.Get(ctx) == 0 {
				return nil
			}
			return nest(depth.Get(ctx)-1).Render(ctx, w)
		}), nil
	})
}

func TestComponentsNestNoDeeperThanTheLimit(t *testing.T) {
	bubble(t, Config{Limits: Limits{Depth: 10}}, func(a *app) {
		for depth, status := range map[int]int{5: 200, 20: 500} {
			a.handler = a.live.Mount(templ.Handler(nest(depth)))
			same(a, "status", a.serve(request("GET", "/")).Code, status)
		}
		synctest.Wait()
		contains(a, a.log.String(), "x-nest", true)
	})
}

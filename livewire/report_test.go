package livewire

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

func (a *app) expectShortLog(lines int) {
	a.Helper()
	log := a.log.String()
	same(a, "lines in the log", strings.Count(log, "\n"), lines)
	for line := range strings.Lines(log) {
		if len(line) > 1000 {
			a.Errorf("a line has %d bytes: %.300s", len(line), line)
		}
	}
}

func TestMalformedPayloadsAreCountedAndLoggedOnceAMinute(t *testing.T) {
	long := strings.Repeat("9", 100_000)
	for name, rest := range map[string]string{
		"an element's event": `%d,0,` + long,
		"a URL":              `0,0,["url","%%zz%d` + long + `"]`,
		"a window":           `0,0,["window",[%d` + long + `]]`,
		"no channel":         `0,0,%d`,
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, Config{}, func(a *app) {
				a.setup = func(ctx context.Context, _ *store.Value[int]) error {
					nav.URL(ctx)
					dom.WindowSize(ctx)
					return nil
				}
				c := a.open()
				send := func() {
					c.events++
					c.say(fmt.Sprintf("[1,%d,%d,"+rest+"]", c.hello.Patch, c.events, c.dom.ID(c.find("button"))))
				}
				for range 50 {
					send()
				}
				a.expectShortLog(1)
				time.Sleep(time.Minute)
				send()
				a.expectShortLog(2)
				stats := a.live.Stats()
				same(a, "refusals and failures", [2]int64{stats.Refusals, stats.Failures}, [2]int64{51, 0})
			})
		})
	}
}

func TestNothingThatAClientSendsMakesALongLine(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		long := strings.Repeat("x", 100_000)
		a.event = func(_ context.Context, payload string) error {
			return fmt.Errorf("%q is no name: try another", payload)
		}
		a.open().poke(long)
		a.serve(request("GET", "/", "Sec-Websocket-Protocol", wire.Protocol, "Origin", "https://"+long))
		a.expectShortLog(2)
		contains(a, a.log.String(), "is no name: try another", true)
	})
}

func TestWhatARequestCarriesCountsTowardsTheLimitAndEvictionsAreReported(t *testing.T) {
	const budget, carried = 1 << 20, 50_000
	for name, r := range map[string][]string{
		"a URL":    {"/?" + strings.Repeat("q", carried)},
		"a header": {"/", "Referer", strings.Repeat("r", carried)},
		"cookies":  {"/", "Cookie", strings.Repeat("a=b;", carried/digestBytes)},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, Config{Limits: Limits{UnclaimedBytes: budget}}, func(a *app) {
				for range 100 {
					a.serve(request("GET", r[0], r[1:]...))
				}
				stats := a.live.Stats()
				if stats.Unclaimed == 0 || stats.Unclaimed > budget/carried {
					a.Errorf("%d pages wait", stats.Unclaimed)
				}
				same(a, "evictions", stats.Evictions, 100-stats.Unclaimed)
				a.expectShortLog(1)
				contains(a, a.log.String(), "Limits.UnclaimedBytes", true)
			})
		})
	}
}

func TestALargeEventCountsTowardsTheLimitOfDisconnectedPages(t *testing.T) {
	bubble(t, Config{Limits: Limits{DisconnectedBytes: 1 << 20}}, func(a *app) {
		for range 5 {
			c := a.open()
			c.poke(strings.Repeat("x", 400_000))
			c.cut()
		}
		a.expectSessions(0, 2, 0)
	})
}

func TestAClientThatReadsNoAnswersIsRefusedInTheEnd(t *testing.T) {
	bubble(t, Config{}, func(a *app) {
		c := a.open()
		event := c.eventText(0, "")
		for n := 1; n <= eventWindow+maxUnanswered+1; n++ {
			c.tell(strings.Replace(event, "[1,0,0,", fmt.Sprintf("[1,0,%d,", n), 1))
		}
		same(a, "the notice", c.read().Retry, refusedUnanswered)
		same(a, "events", a.live.Stats().Events, eventWindow+maxUnanswered)
	})
}

func TestAnIDIsTheSameOnlyForOneUsersOneEvent(t *testing.T) {
	bubble(t, Config{Identity: byCookie}, func(a *app) {
		var id string
		a.event = func(ctx context.Context, _ string) error { id = on.ID(ctx); return nil }
		idOf := func(user, digit string) string {
			c := a.open("Cookie", "user="+user)
			if digit == "" {
				c.poke("")
			} else {
				c.say(fmt.Sprintf(`[3,0,1,%d,0,%q,""]`, c.dom.ID(c.find("button")), strings.Repeat(digit, wire.RandomLength)))
			}
			same(a, "what is left of "+id, len(id) == 26 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == "", true)
			return id
		}
		same(a, "in another session", idOf("a", "1"), idOf("a", "1"))
		distinct := map[string]bool{idOf("a", "1"): true, idOf("a", "2"): true, idOf("b", "1"): true, idOf("a", ""): true, idOf("a", ""): true}
		same(a, "distinct IDs", len(distinct), 5)
	})
}

package components

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// It counts the process's goroutines, so it runs alone.
func TestTenThousandComponentsLeaveNothingBehind(t *testing.T) {
	const crowd = 10_000
	var subscribed, working atomic.Int32
	// Every member reads this, so it is observed for as long as any one subscription is left.
	shared := store.New(0, store.WhileObserved(func(ctx context.Context) {
		subscribed.Add(1)
		context.AfterFunc(ctx, func() { subscribed.Add(-1) })
	}))
	member := func(i int) templ.Component {
		kind := light
		if i%10 == 0 {
			kind = shadow
		}
		return kind(func(ctx context.Context) templ.Component {
			switch i % 4 {
			case 0:
				component.Go(ctx, func(ctx context.Context) error {
					working.Add(1)
					defer working.Add(-1)
					<-ctx.Done()
					return nil
				})
			case 1:
				store.Watch(ctx, shared.Get, func(context.Context, int, int) {})
			case 2:
				component.Every(ctx, time.Hour, func(context.Context) error { return nil })
			}
			return crowdMember(shared)
		})
	}
	var members store.Value[[]int]
	page := show(t, component.For(&members, itself, member), browser.Timeout(time.Minute))
	const table = `window[Symbol.for("wirelet")].nodes.size`
	var nodes, full int
	page.Eval(table, &nodes)
	goroutines := runtime.NumGoroutine()

	all := make([]int, crowd)
	for i := range all {
		all[i] = i
	}
	members.Set(t.Context(), all)
	page.Wait(`document.querySelector("x-root").childElementCount === 10000`)
	eventually(t, "the members' goroutines", func() bool { return working.Load() == crowd/4 })
	if page.Eval(table, &full); full < nodes+3*crowd || subscribed.Load() != 1 {
		t.Fatalf("the crowd has %d nodes, and observes %d values", full-nodes, subscribed.Load())
	}

	members.Set(t.Context(), nil)
	page.Wait(`document.querySelector("x-root").childElementCount === 0`)
	expect(t, page, table, asJSON(nodes))
	eventually(t, "the last subscription to end", func() bool { return subscribed.Load() == 0 })
	eventually(t, "the goroutines to end", func() bool { return working.Load() == 0 && runtime.NumGoroutine() <= goroutines })
}

package store_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

// traced collects the events whose writer used the context it returns.
func traced(t *testing.T) (context.Context, *[]store.Event) {
	type key struct{}
	events := new([]store.Event)
	t.Cleanup(store.Trace(func(e store.Event) {
		if e.Context.Value(key{}) == events {
			*events = append(*events, e)
		}
	}))
	return context.WithValue(t.Context(), key{}, events), events
}

func describe(changes []store.Change) (lines []string) {
	for _, c := range changes {
		line := fmt.Sprintf("%s: %v to %v", c.Name, c.Old, c.New)
		for _, r := range c.Woke {
			line += ", woke " + r.Name()
		}
		lines = append(lines, line)
	}
	return lines
}

func TestTraceTellsActionsChangesPlacesAndReactions(t *testing.T) {
	ctx, events := traced(t)
	count, title := store.New(0, store.Named("count")), store.New("a", store.Guard(trimmed))
	var list store.List[int]
	stock := store.NewMap[string, int](store.Named("stock"))
	double := store.Computed(func(ctx context.Context) int { return 2 * count.Get(ctx) })
	observe(t, func(ctx context.Context) { double.Get(ctx) }, store.Named("badge"))
	observe(t, func(ctx context.Context) { stock.Len(ctx) }, store.Named("shelf"))

	store.Action(ctx, "order", func(ctx context.Context) error {
		count.Set(ctx, 1)
		stock.Set(ctx, "tea", 3)
		return nil
	})
	list.Append(ctx, 7)
	title.Set(ctx, "a")
	title.Set(ctx, "")

	expect(t, "events", len(*events), 3)
	order, lone, rejected := (*events)[0], (*events)[1], (*events)[2]
	expect(t, "action", order.Action, "order")
	expect(t, "changes", describe(order.Changes), []string{"count: 0 to 1, woke badge", "stock[tea]: <nil> to 3, woke shelf"})
	expect(t, "lone write", describe(lone.Changes), []string{"List[int]: [] to [7]"})
	expect(t, "rejection", rejected.Err, errBlank)
	for code, c := range map[string]store.Change{"count.Set": order.Changes[0], "stock.Set": order.Changes[1], "list.Append": lone.Changes[0]} {
		source, err := os.ReadFile("trace_test.go")
		expect(t, "error", err, nil)
		expectText(t, c.File, "trace_test.go")
		expectText(t, strings.Split(string(source), "\n")[c.Line-1], code)
	}
}

func TestAListenerHearsOfAWriteBeforeReactionsWakeAndNotAfterStop(t *testing.T) {
	var v store.Value[int]
	p := observe(t, func(ctx context.Context) { v.Get(ctx) })
	var woken []bool
	stop := store.Trace(func(e store.Event) {
		if e.Context == t.Context() {
			woken = append(woken, p.woken.Load())
		}
	})
	v.Set(t.Context(), 1)
	stop()
	v.Set(t.Context(), 2)
	expect(t, "woken at each call", woken, []bool{false})
}

func TestTheInspectorListsReadsAndStepsThroughChanges(t *testing.T) {
	ctx, events := traced(t)
	count := store.New(1, store.Named("count"), store.Strict())
	var m store.Map[string, int]
	m.Set(t.Context(), "a", 1)
	m.Set(t.Context(), "b", 2)
	double := store.Computed(func(ctx context.Context) int { return 2 * count.Get(ctx) }, store.Named("double"))
	p := observe(t, func(ctx context.Context) { double.Get(ctx); m.Get(ctx, "b") })
	store.Action(ctx, "edit", func(ctx context.Context) error {
		count.Set(ctx, 2)
		m.Delete(ctx, "a")
		return nil
	})
	changes := (*events)[0].Changes

	access := seam.Store[store.Reaction, store.Change]()
	reads := access.Reads(p.Reaction)
	expect(t, "reads", fmt.Sprintln(len(reads), reads[0].Name, reads[0].Value, reads[1].Name, reads[1].Value), "2 double 4 map[b] 2\n")
	expect(t, "the source behind the computed value", reads[0].Reads[0].Source == changes[0].Source, true)

	access.Restore(ctx, "back", changes, true)
	expect(t, "back", fmt.Sprintln(double.Get(ctx), contents(ctx, &m)), "2 2 [a=1 b=2]\n")
	access.Restore(ctx, "forth", changes, false)
	expect(t, "forth", fmt.Sprintln(double.Get(ctx), contents(ctx, &m)), "4 1 [b=2]\n")
}

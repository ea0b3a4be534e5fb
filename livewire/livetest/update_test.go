package livetest_test

import (
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

func TestUpdateCallbacksRunOnlyForAnUpdate(t *testing.T) {
	styled := component.CSS("p { color: red }")
	card := element("x-card", func(ctx) view { return func(ctx) parts { return parts{component.Slot("")} } }, styled, component.Shadow())
	for name, c := range map[string]struct {
		start, end string
		content    view
		options    []component.Option
	}{
		"a stylesheet":                    {options: []component.Option{styled}},
		"the children of a styled shadow": {content: around(card, func(ctx) parts { return parts{"<p>Child</p>"} })},
		"a root in a table":               {start: "<table><tbody><tr>", end: "</table>"},
		"Resend in a loop": {content: func(c ctx) (all parts) {
			for range 2 {
				all = append(all, "<a", on.Click(c, idle, on.Resend()), "></a>")
			}
			return all
		}},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after atomic.Int64
			root := element("x-updated", func(setup ctx) view {
				n := store.New(0)
				component.BeforeUpdate(setup, func(ctx) { before.Add(1) })
				component.AfterUpdate(setup, func(ctx) { after.Add(1) })
				return func(render ctx) parts {
					all := parts{"<button", on.Click(render, func(c ctx) error { n.Set(c, 1); return nil }), ">", n.Get(render), "</button>"}
					if c.content != nil {
						all = append(all, c.content)
					}
					if c.start != "" {
						all = append(append(parts{"<td>"}, all...), "</td>")
					}
					return all
				}
			}, c.options...)
			page := livetest.Open(t, newServer(livewire.Config{}).Mount(document(c.start, root, c.end)), "/")
			for want := range int64(2) {
				if page.Settle(); before.Load() != want || after.Load() != want {
					t.Errorf("after %d updates, the callbacks ran %d and %d times", want, before.Load(), after.Load())
				}
				page.Click("button")
			}
		})
	}
}

func TestADurableValueCanBeBoundAndAFailedWriteGoesBack(t *testing.T) {
	db := new(store.DB)
	var failures atomic.Int64
	live := newServer(livewire.Config{OnError: func(ctx, livewire.Failure) { failures.Add(1) }})
	ann := livetest.Open(t, live.Mount(document(element("x-motto", func(c ctx) view {
		motto := store.NewDurable(db, "motto", "Hello").Editable(c)
		history := store.NewHistory(9, motto)
		return func(c ctx) parts {
			return parts{"<input", on.Bind(c, motto), "><button", on.Click(c, func(c ctx) error { history.Undo(c); return nil }), ">Undo</button>"}
		}
	}))), "/")
	bo := ann.NewUser("/")
	ann.Fill("input", "Onwards")
	bo.ExpectValue("input", "Onwards")
	ann.Click("button")
	bo.ExpectValue("input", "Hello")

	db.Close()
	ann.Fill("input", "Lost")
	ann.ExpectValue("input", "Hello")
	if bo.ExpectValue("input", "Hello"); failures.Load() != 1 {
		t.Errorf("%d failures were reported", failures.Load())
	}
}

package guarantees

import (
	"context"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

func TestAnEventRunsTheClosureThatItsUserSaw(t *testing.T) {
	inWorld(t, func(w *world) {
		w.numbers.Append(ctx, 1, 2, 3, 4, 5)
		w.open(w.plainLoop())
		w.Cut()
		for _, n := range []string{"1", "5", "3"} {
			w.Click("text=" + n)
		}
		w.Resume()
		w.ExpectTexts("p", "2", "4")
	})
}

func TestAnEventForARowThatHasGoneIsDropped(t *testing.T) {
	inWorld(t, func(w *world) {
		w.items.Append(ctx, item{1, "one"}, item{2, "two"})
		w.open(w.list())
		w.Cut()
		w.Click("li:nth-child(1)")
		w.Click("li:nth-child(2)")
		w.items.Remove(ctx, 0)
		w.Resume()
		w.expectLog("click two")
	})
}

func TestAnEventForAnUnkeyedChildWithOtherPropsIsDropped(t *testing.T) {
	inWorld(t, func(w *world) {
		w.numbers.Append(ctx, 1, 2)
		w.open(w.unkeyedLoop())
		w.Cut()
		w.Click("x-child:nth-child(1) .act")
		w.Click("x-child:nth-child(2) .act")
		w.numbers.SetAt(ctx, 0, 9)
		w.Resume()
		w.expectLog("render 9", "act 2")
	})
}

func TestTypingThatChangesItsOwnComponentsPropsLosesNothing(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.editor())
		w.Cut()
		w.Type("input", "abc")
		w.Click(".act")
		w.Resume()
		w.expectLog("render a", "render ab", "render abc", "act abc")
	})
}

func TestAReplacedClosureExpires(t *testing.T) {
	for wait, want := range map[time.Duration][]string{25 * time.Second: {"a0 b0"}, 35 * time.Second: nil} {
		t.Run(wait.String(), func(t *testing.T) {
			inWorld(t, func(w *world) {
				c := w.dial(showing(w.closures()))
				w.b.Set(ctx, 1)
				time.Sleep(wait)
				c.click(0, "button")
				c.expectLog(want...)
			})
		})
	}
}

func TestAConfirmedPatchEndsItsClosuresAndOnlyRenderedHandlersRun(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.dial(showing(w.closures()))
		w.b.Set(ctx, 1)
		c.expectLog()
		c.click(1, "button")
		c.click(0, "button")
		c.event(1, c.node("button"), 1)
		c.event(1, c.node("x-running"), 0)
		c.event(1, 9999, 0)
		c.expectLog("a0 b1")
	})
}

func TestOneEventIsOneMessage(t *testing.T) {
	inWorld(t, func(w *world) {
		c := w.dial(running(func(ctx context.Context) (templ.Component, error) {
			store.Watch(ctx, w.b.Get, func(ctx context.Context, now, _ int) { w.a.Set(ctx, 2*now) })
			component.AfterUpdate(ctx, func(ctx context.Context) { w.a.Set(ctx, 4) })
			return w.fragile(increment(&w.b)), nil
		}))
		c.click(0, "button")
		c.expectLog()
		if got := c.messages(); len(got) != 1 || got[0] != `[1,1,1,3,"1",1,5,"2",1,5,"4"]` {
			t.Errorf("got %q", got)
		}
	})
}

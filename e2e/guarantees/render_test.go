package guarantees

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/store"
)

func TestOnlyWhatReadAChangeRendersAndParentsFirst(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.family())
		w.b.Set(ctx, 1)
		w.expectLog("render observe")
		store.Action(ctx, "both", func(ctx context.Context) error { w.b.Set(ctx, 2); w.a.Set(ctx, 1); return nil })
		w.expectLog("render parent", "render observe", "render a1", "render slot")
		w.ExpectTexts("i, b", "1", "1 2")
		w.Click(".child")
		w.expectLog("render fixed", "render slot")
	})
}

func TestForRendersOnlyNewAndUnequalRows(t *testing.T) {
	inWorld(t, func(w *world) {
		for i := range 1000 {
			w.items.Append(ctx, item{i, fmt.Sprint("item ", i)})
		}
		w.open(w.list())
		if patches, bytes := w.sent(func() { w.items.SetAt(ctx, 500, item{500, "item 500 !!!"}) }); patches != 1 || bytes >= 100 {
			t.Errorf("an edit took %d patches and %d bytes", patches, bytes)
		}
		w.expectLog("row item 500 !!!")
		w.items.Swap(ctx, 1, 998)
		w.expectLog()
		w.ExpectText("li:nth-child(2)", "item 998 0")
		w.items.Update(ctx, func(items []item) []item { return append(items[997:], item{-1, "new"}) })
		w.expectLog("row new")
		w.a.Set(ctx, 7) // every row has captured it
		w.ExpectTexts("li", "item 997 7", "item 1 7", "item 999 7", "new 7")
	})
}

func TestADuplicateKeyIsAClearErrorAndKeepsTheRows(t *testing.T) {
	inWorld(t, func(w *world) {
		w.items.Append(ctx, item{7, "one"})
		w.open(w.list())
		w.items.Append(ctx, item{7, "two"})
		w.expectFailure("render x-running: duplicate key 7 in For (views_templ.go:", "keys must be unique")
		w.ExpectTexts("li", "one 0")
		w.items.SetAt(ctx, 1, item{8, "two"})
		w.ExpectTexts("li", "one 0", "two 0")

		w.numbers.Append(ctx, 3)
		w.open(w.keyedLoop())
		w.numbers.Append(ctx, 3)
		w.expectFailure("duplicate key 3 in Key")
	})
}

func TestAChildIsKnownByItsChainOfCalls(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.branches())
		w.Click("div .child")
		w.expectLog("render second")
		w.a.Set(ctx, 1)
		w.expectLog("unmount first")
		w.b.Set(ctx, 1) // its wrapper is now another element
		w.expectLog()
		w.Click("#wrapper1 .child")
		w.ExpectTexts(".child", "second:2")
	})
}

func TestStateFollowsAKeyAndOtherwiseATurn(t *testing.T) {
	inWorld(t, func(w *world) {
		w.numbers.Append(ctx, 1, 2, 3)
		w.open(w.keyedLoop())
		w.Click(".child")
		keyed := w.Page
		w.open(w.unkeyedLoop())
		w.Click(".child")
		w.settle()
		w.numbers.Set(ctx, []int{3, 1})
		keyed.ExpectTexts(".child", "3:0", "1:1")
		w.ExpectTexts(".child", "3:1", "1:0")
	})
}

func TestARenderThatChangesOnlyClosuresSendsNothing(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.closures())
		if _, bytes := w.sent(func() { w.a.Set(ctx, 1) }); bytes != 0 {
			t.Errorf("sent %d bytes", bytes)
		}
		w.Click("button")
		w.expectLog("a1 b0")
	})
}

func TestAComponentsOutputDoesNotDependOnWhatRenderedBefore(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.styledTwice())
		w.a.Set(ctx, 1)
		w.ExpectCount("style", 1)
		w.ExpectCount("#second style, #second i", 2)
	})
}

func TestARenderNeverSeesHalfAnAction(t *testing.T) {
	inWorld(t, func(w *world) {
		w.open(w.sums())
		for i := range 2000 {
			store.Action(ctx, "move", func(ctx context.Context) error { w.a.Set(ctx, i); w.b.Set(ctx, -i); return nil })
		}
		w.ExpectText("p", "1999")
		if sums := slices.Compact(w.noted()); !slices.Equal(sums, []string{"0"}) {
			t.Errorf("renders saw the sums %v", sums)
		}
	})
}

func TestBlocksAreLiveOutsideAnyComponent(t *testing.T) {
	inWorld(t, func(w *world) {
		w.openPage(w.loose())
		w.items.Append(ctx, item{1, "one"}, item{2, "two"})
		w.a.Set(ctx, 5)
		w.ExpectTexts("tbody > tr > td, p", "one", "two", "Count:5")
	})
}

func TestAComponentRendersWithNoServer(t *testing.T) {
	var s stage
	var out strings.Builder
	if err := s.named("alone").Render(ctx, &out); err != nil || !strings.Contains(out.String(), "alone:0") {
		t.Errorf("got %s, %v", &out, err)
	}
	if got := s.noted(); !slices.Equal(got, []string{"setup alone", "render alone", "unmount alone"}) {
		t.Errorf("got %q", got)
	}
}

// Each row would panic if it rendered after its label had gone.
func TestARowThatAnActionRemovesDoesNotFailMeanwhile(t *testing.T) {
	inWorld(t, func(w *world) {
		for range 20 {
			w.open(w.labelled())
		}
		for n := range 3000 {
			store.Action(ctx, "replace", func(ctx context.Context) error {
				w.labels.Delete(ctx, n-1)
				w.labels.Set(ctx, n, new(fmt.Sprint(n)))
				w.numbers.Set(ctx, []int{n})
				return nil
			})
			if n%10 == 0 {
				time.Sleep(time.Second) // lets the pages be pushed to again
			}
		}
		if w.ExpectTexts("p", "2999"); len(w.failures.log) > 0 {
			t.Errorf("%d failures, such as %s", len(w.failures.log), w.failures.log[0])
		}
	})
}

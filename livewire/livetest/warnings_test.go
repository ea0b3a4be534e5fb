package livetest_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// afterClicks clicks a component's button under a fake clock, and returns what the server has logged a while later.
func afterClicks(t *testing.T, development bool, clicks int, setup func(ctx) (view, on.Handler)) (logged string) {
	synctest.Test(t, func(t *testing.T) {
		log := dbtest.CaptureLog(t)
		live := livewire.New(livewire.Config{Development: development})
		defer live.Shutdown(context.Background())
		page := livetest.Open(t, live.Mount(document(element("x-test", func(c ctx) view {
			content, click := setup(c)
			return func(c ctx) parts { return parts{`<button`, on.Click(c, click), `>Go</button>`, content} }
		}))), "/")
		for range clicks {
			time.Sleep(2900 * time.Millisecond)
			page.Click("button")
			page.Settle()
		}
		time.Sleep(5 * time.Second)
		synctest.Wait()
		logged = log()
	})
	return logged
}

// expectWarning also checks that production has nothing to say. With no parts, neither has development mode.
func expectWarning(t *testing.T, setup func(ctx) (view, on.Handler), parts ...string) {
	t.Helper()
	clicks := 1
	if parts == nil {
		clicks = 30
	}
	logged := afterClicks(t, true, clicks, setup)
	for _, part := range parts {
		if !strings.Contains(logged, part) || strings.Count(logged, "\n") != 1 {
			t.Errorf("want one warning with %q, got %q", part, logged)
		}
	}
	if parts == nil && logged != "" {
		t.Errorf("a false alarm: %s", logged)
	}
	if logged := afterClicks(t, false, 1, setup); logged != "" {
		t.Errorf("in production: %s", logged)
	}
}

func showing(value func(ctx) any) view {
	return func(c ctx) parts { return parts{plain(fmt.Sprint(value(c)))} }
}

func around(block templ.Component, children view) view {
	return func(ctx) parts {
		return parts{templ.ComponentFunc(func(c ctx, w io.Writer) error { return block.Render(templ.WithChildren(c, children), w) })}
	}
}

func idle(ctx) error { return nil }

var number = component.Define("x-number", func(_ ctx, n store.Readable[int]) (templ.Component, error) {
	return showing(func(c ctx) any { return n.Get(c) }), nil
})

func TestDevelopmentModeNoticesAChangeThatNothingObserves(t *testing.T) {
	for name, show := range map[string]func(n *int) view{
		"in the view":  func(n *int) view { return showing(func(ctx) any { return *n }) },
		"in a block":   func(n *int) view { return around(component.Observe(), showing(func(ctx) any { return *n })) },
		"under a key":  func(n *int) view { return around(component.Key(1), showing(func(ctx) any { return *n })) },
		"as its props": func(n *int) view { return func(ctx) parts { return parts{number(*n)} } },
	} {
		t.Run(name, func(t *testing.T) {
			expectWarning(t, func(ctx) (view, on.Handler) {
				n := 0
				return show(&n), func(ctx) error { n++; return nil }
			}, "x-test: its view would now differ", "wrote no observable", "store.Value")
		})
	}
	t.Run("a stored slice, on a page that keeps changing", func(t *testing.T) {
		expectWarning(t, func(c ctx) (view, on.Handler) {
			rows, ticks := store.NewList([][2]int{{1, 0}, {2, 0}}), store.New(0)
			component.Every(c, 100*time.Millisecond, func(c ctx) error { ticks.Set(c, ticks.Peek()+1); return nil })
			list := component.For(rows, func(row [2]int) int { return row[0] }, func(row [2]int) templ.Component { return showing(func(ctx) any { return row }) })
			return func(ctx) parts {
					return parts{list, around(component.Observe(), showing(func(c ctx) any { return ticks.Get(c) }))}
				},
				func(c ctx) error { rows.Get(c)[1][1]++; return nil }
		}, "its view would now differ")
	})
}

func TestAViewThatDiffersByItselfRaisesNoAlarm(t *testing.T) {
	for name, value := range map[string]func(start time.Time) any{
		"seconds":      func(time.Time) any { return time.Now().Format(time.TimeOnly) },
		"minutes":      func(time.Time) any { return time.Now().Format(time.Kitchen) },
		"milliseconds": func(start time.Time) any { return time.Since(start).Milliseconds() },
		"a token":      func(time.Time) any { return rand.Int() },
		"a coin":       func(time.Time) any { return rand.N(2) },
	} {
		t.Run(name, func(t *testing.T) {
			expectWarning(t, func(ctx) (view, on.Handler) {
				start := time.Now()
				return showing(func(ctx) any { return value(start) }), func(ctx) error { time.Sleep(400 * time.Millisecond); return nil }
			})
		})
	}
}

func TestATrialRenderStartsAndSubscribesNothing(t *testing.T) {
	for _, development := range []bool{true, false} {
		started, renders := 0, 0
		hidden := store.New(0, store.WhileObserved(func(ctx) { started++ }))
		child := element("x-child", func(ctx) view { started++; return showing(func(ctx) any { return "" }) })
		afterClicks(t, development, 2, func(c ctx) (view, on.Handler) {
			open := false
			component.BeforeUpdate(c, func(ctx) { started++ })
			return func(c ctx) parts {
					if renders++; open {
						return parts{child, hidden.Get(c)}
					}
					return nil
				},
				func(ctx) error { open = true; return nil }
		})
		if started != 0 || (renders == 1) == development {
			t.Errorf("development %v: %d things were started, in %d renders", development, started, renders)
		}
	}
}

func TestDevelopmentModeWarnsOfWorkThatFreezesItsPage(t *testing.T) {
	empty := showing(func(ctx) any { return "" })
	slowly := func(ctx) error { time.Sleep(700 * time.Millisecond); return nil }
	advice := []string{"frozen", "component.Load", "component.Go"}
	expectWarning(t, func(ctx) (view, on.Handler) { return empty, slowly }, append(advice, "x-test: the handler ")...)
	expectWarning(t, func(c ctx) (view, on.Handler) {
		n := store.New(0)
		store.Watch(c, n.Get, func(c ctx, _, _ int) { slowly(c) })
		return empty, func(c ctx) error { n.Set(c, 1); return nil }
	}, append(advice, "x-test: the watcher at warnings_test.go:")...)
	expectWarning(t, func(c ctx) (view, on.Handler) {
		component.OnMount(c, func(c ctx) { slowly(c) })
		return empty, idle
	}, append(advice, "x-test: its mount callback")...)
	expectWarning(t, func(ctx) (view, on.Handler) {
		return empty, func(c ctx) error { component.Go(c, slowly); return nil }
	})
}

func TestDevelopmentModeWarnsWhenCancellingDoesNotStopBackgroundWork(t *testing.T) {
	start := func(heeds bool) func(ctx) (view, on.Handler) {
		return func(ctx) (view, on.Handler) {
			return showing(func(ctx) any { return "" }), func(c ctx) error {
				work, stop := context.WithCancel(c)
				defer stop()
				component.Go(work, func(own ctx) error {
					if heeds {
						own = work
					}
					<-own.Done()
					return nil
				})
				component.Go(c, func(c ctx) error { <-c.Done(); return nil })
				return nil
			}
		}
	}
	expectWarning(t, start(false), "x-test: the ctx given to component.Go (warnings_test.go:", "context.WithCancel")
	expectWarning(t, start(true))
	expectWarning(t, func(c ctx) (view, on.Handler) {
		polling, stop := context.WithCancel(c)
		component.Every(polling, time.Second, idle)
		return showing(func(ctx) any { return "" }), func(ctx) error { stop(); return nil }
	}, "x-test: the ctx given to component.Every (warnings_test.go:", "To stop it")
}

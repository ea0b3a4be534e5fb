package component_test

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

type entry struct{ id, version int }

func (e entry) key() int { return e.id }

// A wall is a page of lists that change at random. Its components are shared, or else ordinary.
type wall struct {
	order   store.List[int]      // of the boards on the page
	lists   [4]store.List[entry] // what each board shows
	clicked store.List[entry]
	made    int
}

func (w *wall) page(hostless, isShared bool) templ.Component {
	var with []component.Option
	if hostless {
		with = append(with, component.Hostless())
	}
	if isShared {
		with = append(with, component.Shared())
	}
	var board component.Element[int]
	row := func(list int, e entry) templ.Component {
		press := button(fmt.Sprint("b", e.id), func(c ctx) error { w.clicked.Append(c, e); return nil })
		switch e.version % 6 {
		case 0:
			return templ.Raw(fmt.Sprintf("text %d ", e.id))
		case 1:
			return templ.NopComponent
		case 2:
			return templ.Join(templ.Raw(fmt.Sprintf(`<div class="v%d">`, e.version)), press, templ.Raw("</div>"))
		case 3:
			if list+1 < len(w.lists) && e.id%3 == 0 {
				return board(list + 1)
			}
		}
		return templ.Join(tagged("i", e), press, templ.Raw("tail"))
	}
	board = component.New("x-board", func(_ ctx, list int) (templ.Component, error) {
		return component.For(&w.lists[list], entry.key, func(e entry) templ.Component { return row(list, e) }), nil
	}, with...)
	return root(func(ctx) []templ.Component {
		return all(templ.Raw("<main>head"), component.For(&w.order, func(n int) int { return n }, func(n int) templ.Component {
			return board(n % len(w.lists))
		}), templ.Raw("foot</main>"))
	})
}

// shake inserts, removes or moves one of the items.
func shake[T any](random *rand.Rand, items []T, fresh T, most int) []T {
	switch n := len(items); {
	case n < 2 || n < most && random.IntN(2) == 0:
		return slices.Insert(items, random.IntN(n+1), fresh)
	case random.IntN(2) == 0:
		i := random.IntN(n)
		return slices.Delete(items, i, i+1)
	default:
		i, j := random.IntN(n), random.IntN(n)
		items[i], items[j] = items[j], items[i]
		return items
	}
}

func (w *wall) change(c ctx, random *rand.Rand) {
	w.made++
	list := &w.lists[random.IntN(len(w.lists))]
	switch items, how := slices.Clone(list.Peek()), random.IntN(10); {
	case how == 0:
		w.order.Set(c, shake(random, slices.Clone(w.order.Peek()), w.made, 4))
	case how < 5 && len(items) > 0:
		items[random.IntN(len(items))].version += 1 + random.IntN(6)
		list.Set(c, items)
	default:
		list.Set(c, shake(random, items, entry{w.made, random.IntN(6)}, 6))
	}
}

var buttonID = regexp.MustCompile(`id="b(\d+)"`)

// Pages join, leave, are cut and are mounted afresh while shared components change, move, and come and go inside one another.
func TestEveryViewerShowsWhatAnOrdinaryComponentWould(t *testing.T) {
	for seed := range uint64(6) {
		synctest.Test(t, func(t *testing.T) {
			random, w := rand.New(rand.NewPCG(seed, 0)), new(wall)
			w.order.Set(t.Context(), []int{0, 1000000})
			s, hostless := newSite(t, nil), seed%2 == 0
			s.body = w.page(hostless, true)
			s.restart()
			ordinary, pages := newSite(t, w.page(hostless, false)).open("/"), s.crowd(2)
			var cut livetest.Page
			for step := range 100 {
				changes := 1 + random.IntN(3)
				if cut != nil && random.IntN(12) == 0 {
					changes = 800
				}
				for range changes {
					w.change(t.Context(), random)
					pass(20 * time.Millisecond)
				}
				switch i := random.IntN(len(pages)); random.IntN(10) {
				case 0:
					if pages[i] != cut {
						pages[i].Close()
						pages[i] = s.open("/")
					}
				case 1:
					if cut != nil {
						cut.Resume()
					}
					cut = pages[i]
					cut.Cut()
				}
				want := ordinary.HTML("main")
				for _, page := range pages {
					if page == cut {
						continue
					}
					if got := page.HTML("main"); got != want {
						t.Fatalf("seed %d, step %d:\n got %s\nwant %s", seed, step, got, want)
					}
					if found := buttonID.FindAllStringSubmatch(want, -1); found != nil {
						id := found[random.IntN(len(found))][1]
						page.Click("#b" + id)
						page.Settle()
						if clicked := w.clicked.Peek(); len(clicked) != 1 || !strings.HasPrefix(fmt.Sprint(clicked[0]), "{"+id+" ") {
							t.Fatalf("seed %d, step %d: a click on %s ran %v", seed, step, id, clicked)
						}
						w.clicked.Clear(t.Context())
					}
				}
			}
		})
	}
}

func TestAWatcherStartedByASharedHandlerSeesNoRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var n store.Value[int]
		var seen store.Value[string]
		pages := newSite(t, sharedView(func(c ctx) []templ.Component {
			return all(tagged("i", seen.Get(c)), button("watch", func(c ctx) error {
				store.Watch(c, n.Get, func(c ctx, now, _ int) { seen.Set(c, fmt.Sprint(now, " ", c.Value(userKey{}))) })
				return nil
			}), button("add", add(&n)))
		})).crowd(2)
		pages[0].Click("#watch")
		pages[0].Settle()
		pages[1].Click("#add")
		pass(time.Second)
		expect(t, "u1's page after u1's click", pages[1].Text("i"), "1 <nil>")
		pages[0].Close()
		pass(time.Minute)
		pages[1].Click("#add")
		pass(time.Second)
		expect(t, "after u0 has left", pages[1].Text("i"), "2 <nil>")
	})
}

func TestShutdownWaitsForASharedOnUnmount(t *testing.T) {
	for _, with := range []component.Option{{}, component.Shared()} {
		synctest.Test(t, func(t *testing.T) {
			var saved atomic.Bool
			live := livewire.New(livewire.Config{Logger: slog.New(slog.DiscardHandler)})
			page := livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), templ.Raw("<body>"),
				component.New("x-a", func(c ctx, _ none) (templ.Component, error) {
					component.Every(c, time.Second, func(ctx) error { time.Sleep(500 * time.Millisecond); return nil })
					component.OnUnmount(c, func() { saved.Store(true) })
					return tagged("i", 1), nil
				}, with)(none{})))), "/")
			page.Settle()
			pass(1100 * time.Millisecond)
			_ = live.Shutdown(t.Context())
			expect(t, "OnUnmount has run when Shutdown returns", saved.Load(), true)
			page.Close()
			pass(time.Second)
		})
	}
}

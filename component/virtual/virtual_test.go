package virtual_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// A site shows the numbers from first up to end.
type site struct {
	*testing.T
	first, end store.Value[int]
	loads      atomic.Int32
	pageSize   int // the most that one load returns, if set
	failure    atomic.Pointer[error]
	reported   atomic.Pointer[error]
	list       atomic.Pointer[virtual.List[int]]
	handler    atomic.Pointer[http.Handler]
	page       templ.Component
}

func (s *site) load(ctx context.Context, offset, limit int) (items []int, total int, err error) {
	s.loads.Add(1)
	first, end := s.first.Get(ctx), s.end.Get(ctx)
	if offset < 0 || limit < 1 || limit > 600 {
		s.Errorf("a load of %d items from %d", limit, offset)
	}
	if time.Sleep(50 * time.Millisecond); s.failure.Load() != nil {
		return nil, 0, *s.failure.Load()
	}
	if s.pageSize > 0 {
		limit = min(limit, s.pageSize)
	}
	for n := first + offset; n < min(first+offset+limit, end); n++ {
		items = append(items, n)
	}
	return items, end - first, nil
}

func same(n int) int { return n }

func row(n int) templ.Component { return templ.Raw(fmt.Sprintf(`<li id="r%d"><input>%[1]d</li>`, n)) }

func inBubble(t *testing.T, rows int, options []virtual.Option, test func(*site)) {
	synctest.Test(t, func(t *testing.T) {
		s := &site{T: t}
		s.end.Set(t.Context(), rows)
		s.page = component.New("x-list", func(ctx context.Context, _ component.None) (templ.Component, error) {
			list, err := virtual.New(ctx, s.load, options...)
			s.list.Store(list)
			status := templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
				_, err := fmt.Fprintf(w, "<p>%d %s</p><ul>", list.Total(ctx), strings.TrimSuffix(fmt.Sprint(list.Err(ctx)), "<nil>"))
				return err
			})
			return templ.Join(status, virtual.For(list, same, row), templ.Raw("</ul>")), err
		})(component.None{})
		s.restart()
		test(s)
		time.Sleep(time.Second) // for a load that has been cancelled
	})
}

func (s *site) restart() {
	live := livewire.New(livewire.Config{Secret: make([]byte, 32), Logger: slog.New(slog.DiscardHandler),
		OnError: func(_ context.Context, f livewire.Failure) { s.reported.Store(&f.Err) }})
	s.Cleanup(func() { _ = live.Shutdown(context.Background()) })
	s.handler.Store(new(live.Mount(templ.Handler(templ.Join(livewire.Script(), templ.Raw("<body>"), s.page)))))
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) { (*s.handler.Load()).ServeHTTP(w, r) }

func (s *site) get() *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	s.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/", nil))
	return response
}

// expectRows checks that the page has the numbers from one to another, few others, and gaps for all the rest.
func (s *site) expectRows(page livetest.Page, from, to int) {
	s.Helper()
	time.Sleep(time.Second)
	rows, index := page.Texts("li"), 0
	for _, part := range strings.Split(page.HTML("ul"), "<")[2:] {
		if _, count, isGap := strings.Cut(part, `data-live-gap="`); isGap {
			n, _ := strconv.Atoi(count[:strings.IndexByte(count, '"')])
			index += n
		} else if strings.HasPrefix(part, "li ") {
			if want := fmt.Sprintf(`li id="r%d">`, s.first.Peek()+index); part != want {
				s.Fatalf("at index %d stands <%s, want <%s", index, part, want)
			}
			index++
		}
	}
	if index != s.end.Peek()-s.first.Peek() || len(rows) > 61 || to >= from && (!slices.Contains(rows, fmt.Sprint(from)) || !slices.Contains(rows, fmt.Sprint(to))) {
		s.Fatalf("the page stands for %d rows and has %v, want %d to %d", index, rows, from, to)
	}
}

func TestTheFirstHTMLHasTheFirstScreenFromOneLoad(t *testing.T) {
	inBubble(t, 1_000_000, nil, func(s *site) {
		html := s.get().Body.String()
		if rows := strings.Count(html, "<li "); rows != 60 || !strings.Contains(html, `id="r0"`) || s.loads.Load() != 1 {
			s.Errorf("%d loads gave %d rows: %s", s.loads.Load(), rows, html)
		}
	})
	inBubble(t, 1_000_000, []virtual.Option{virtual.FromEnd()}, func(s *site) {
		if html := s.get().Body.String(); strings.Count(html, "<li ") != 40 || !strings.Contains(html, `id="r999999"`) {
			s.Errorf("a list from its end starts with %s", html)
		}
	})
}

func TestScrollingLoadsOnlyWhenTheScreenNearsTheWindowsEnd(t *testing.T) {
	inBubble(t, 1_000_000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		for _, step := range [][2]int{{5, 1}, {30, 1}, {31, 2}, {500_000, 3}, {499_995, 3}, {999_999, 4}, {0, 5}} {
			livetest.Scroll(page, "ul", step[0])
			if s.expectRows(page, step[0], min(step[0]+19, 999_999)); int(s.loads.Load()) != step[1] {
				s.Fatalf("at row %d there have been %d loads, want %d", step[0], s.loads.Load(), step[1])
			}
		}
	})
}

func TestTheWindowFollowsItsRowsAsOthersComeAndGo(t *testing.T) {
	for seed := range uint64(8) {
		inBubble(t, 100_000, nil, func(s *site) {
			random, page, reading := rand.New(rand.NewPCG(seed, 0)), livetest.Open(s.T, s, "/"), 0
			s.pageSize = int(seed%2) * 25
			for step := range 60 {
				by := (1 + random.IntN([]int{3, 40, 5000}[random.IntN(3)])) * (2*random.IntN(2) - 1)
				switch first, end := s.first.Peek(), s.end.Peek(); {
				case step%10 == 0:
					index := 1 + random.IntN(end-first-21)
					reading = first + index
					livetest.Scroll(page, "ul", index)
				case random.IntN(2) == 0:
					s.first.Set(s.Context(), min(first+by, reading-1))
				default:
					s.end.Set(s.Context(), max(end+by, reading+22))
				}
				s.expectRows(page, reading, reading+19)
			}
		})
	}
}

func TestAListAtItsStartShowsNewRowsAndOneThatShrinksShowsItsEnd(t *testing.T) {
	inBubble(t, 1000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		s.first.Set(s.Context(), -500)
		s.expectRows(page, -500, -481)
		livetest.Scroll(page, "ul", 1400)
		s.end.Set(s.Context(), -400)
		s.expectRows(page, -420, -401)
		s.end.Set(s.Context(), -500)
		s.expectRows(page, 0, -1)
		page.ExpectText("p", "0")
	})
}

func TestAListFromItsEndTakesOneLoadForANewRow(t *testing.T) {
	inBubble(t, 5000, []virtual.Option{virtual.FromEnd(), {}}, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		s.expectRows(page, 4980, 4999)
		for end, loads := 5001, s.loads.Load(); end < 5100; end++ {
			s.end.Set(s.Context(), end)
			if s.expectRows(page, end-20, end-1); s.loads.Load() != loads+int32(end-5000) {
				s.Fatalf("%d new rows took %d loads", end-5000, s.loads.Load()-loads)
			}
		}
		livetest.Scroll(page, "ul", 100)
		s.end.Set(s.Context(), 9000)
		s.expectRows(page, 100, 119)
	})
}

func TestScrollToTakesAnyIndex(t *testing.T) {
	inBubble(t, 1000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		for _, step := range [][2]int{{700, 700}, {1 << 62, 999}, {-5, 0}} {
			_ = s.list.Load().ScrollTo(s.Context(), step[0])
			s.expectRows(page, step[1], step[1])
		}
	})
}

func TestAFocusedRowStaysUntilItLosesTheFocusOrLeavesTheList(t *testing.T) {
	inBubble(t, 1000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		livetest.Scroll(page, "ul", 500)
		page.Type("#r505 input", "a note")
		for _, index := range []int{900, 10, 440, 500, 10} {
			livetest.Scroll(page, "ul", index)
			page.Settle()
			s.first.Update(s.Context(), func(first int) int { return first - 1 })
			s.expectRows(page, 505, 505)
			page.ExpectFocus("#r505 input")
			page.ExpectValue("#r505 input", "a note")
		}
		// Rows come above it during a jump, so the server cannot tell. It is not where it was thought to be, and stays.
		livetest.Scroll(page, "ul", 480)
		s.first.Update(s.Context(), func(first int) int { return first - 100 })
		time.Sleep(time.Second)
		page.ExpectFocus("#r505 input")
		s.end.Set(s.Context(), 400)
		page.ExpectCount("#r505", 0)
	})
}

func TestAFailedLoadKeepsTheRowsAndTheNextScrollTriesAgain(t *testing.T) {
	inBubble(t, 1000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		s.failure.Store(new(errors.New("boom")))
		_ = s.list.Load().ScrollTo(s.Context(), 300)
		page.ExpectText("p", "1000 boom")
		if s.expectRows(page, 0, 19); s.reported.Load() == nil || s.get().Code != 500 {
			s.Error("the failure is not reported, or a new page does not fail")
		}
		s.failure.Store(nil)
		livetest.Scroll(page, "ul", 600)
		s.expectRows(page, 600, 619)
	})
}

func TestAFreshMountHasTheSameRows(t *testing.T) {
	inBubble(t, 1000, nil, func(s *site) {
		page := livetest.Open(s.T, s, "/")
		livetest.Scroll(page, "ul", 500)
		page.Type("#r505 input", "a note")
		page.Cut()
		s.restart()
		page.Resume()
		s.expectRows(page, 500, 519)
		page.ExpectValue("#r505 input", "a note")
	})
}

func TestAMistakeIsAnErrorThatSaysWhatToDo(t *testing.T) {
	tooMany := func(context.Context, int, int) ([]int, int, error) { return make([]int, 1000), 1000, nil }
	for want, c := range map[string]struct {
		load func(context.Context, int, int) ([]int, int, error)
		with component.Option
	}{
		"needs a function":     {},
		"return at most":       {load: tooMany},
		"belongs to one page,": {tooMany, component.Shared()},
	} {
		err := component.New("x-list", func(ctx context.Context, _ component.None) (templ.Component, error) {
			list, err := virtual.New(ctx, c.load)
			if list.Total(store.Untracked(ctx)) != 0 || list.Err(store.Untracked(ctx)) == nil {
				t.Errorf("%s: the list is not empty, or has no error", want)
			}
			return virtual.For(list, same, row), err
		}, c.with)(component.None{}).Render(t.Context(), io.Discard)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := virtual.New(t.Context(), tooMany); err == nil || !strings.Contains(err.Error(), "virtual.New (virtual_test.go") {
		t.Errorf("outside a setup: %v", err)
	}
}

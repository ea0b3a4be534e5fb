package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"
	templruntime "github.com/a-h/templ/runtime"
	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A feed is a shared component that shows the last few numbers, each on a button, inside another shared one if it is nested.
type feed struct {
	*testing.T
	settings *Settings
	root     Root
	rows     store.List[int]
	written  int
	clicked  []string
}

func newFeed(t *testing.T, nested bool) *feed {
	f := &feed{T: t, settings: &Settings{MaxDepth: DefaultDepth, Sharing: &Sharing{Environment: plainEnvironment{}, Rendered: func(time.Duration) {}}}}
	share := func(tag string, view templ.Component) *use[struct{}] {
		setup := func(context.Context, store.Readable[struct{}]) (templ.Component, error) { return view, nil }
		return Define(&Kind{Tag: tag, ByProps: true, Shared: true}, setup).With(struct{}{}).(*use[struct{}])
	}
	top := share("x-feed", &For[int, int]{Items: &f.rows, Key: func(n int) int { return n }, Row: f.row})
	if nested {
		top = share("x-outer", top)
	}
	f.root = Root{top.definition.Kind, &given[struct{}]{use: top}}
	f.write(1)
	return f
}

// row renders again, with another closure, at every write.
func (f *feed) row(n int) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		text := fmt.Sprintf("%d of %d", n, slices.Max(f.rows.Get(ctx)))
		click := Listen(ctx, "click", Plain(func(context.Context) error { f.clicked = append(f.clicked, text); return nil }))
		fmt.Fprint(w, "<button")
		_ = templruntime.RenderAttributes(ctx, w, io.Discard, "button", click)
		_, err := fmt.Fprintf(w, ">%s</button>", text)
		return err
	})
}

func (f *feed) write(times int) {
	for range times {
		f.written++
		f.rows.Set(f.Context(), []int{0, 2*f.written - 1, 2 * f.written})
		time.Sleep(sharedInterval)
		synctest.Wait()
	}
}

// A watcher is a page with its client's DOM. It confirms nothing unless the test does.
type watcher struct {
	*feed
	page *Page
	dom  *mirror.DOM
}

func (f *feed) open() *watcher {
	w := &watcher{feed: f, page: New(plainEnvironment{}, f.settings, "/")}
	f.Cleanup(w.page.Close)
	err := w.page.Mount(f.Context(), f.root)
	if err == nil {
		w.dom, err = mirror.Load(string(w.page.AppendRoot(nil, 0, "")))
	}
	if err != nil || w.dom.Broken != nil {
		f.Fatal(err, w.dom)
	}
	return w
}

// patch brings the DOM up to date, and returns the patch.
func (w *watcher) patch() string {
	w.Helper()
	patch := "[0" + string(w.page.AppendPatch(nil, time.Now())) + "]"
	var values []any
	err := json.Unmarshal([]byte(patch), &values)
	operations, _ := mirror.Split(values[1:])
	for i := 0; i < len(operations) && err == nil; i++ {
		err = w.dom.Apply(operations[i])
	}
	if got, want := w.last().FirstChild.Data, fmt.Sprintf("%d of %[1]d", 2*w.written); err != nil || got != want || len(w.buttons()) != 3 {
		w.Fatalf("after %s the page ends in %q, want %q: %v", patch, got, want, err)
	}
	return patch
}

func (w *watcher) buttons() []*html.Node {
	return slices.DeleteFunc(slices.Collect(w.dom.Document.Descendants()), func(n *html.Node) bool { return n.Data != "button" })
}

func (w *watcher) last() *html.Node { return w.buttons()[len(w.buttons())-1] }

// aim returns a click on the first button, as it is now.
func (w *watcher) aim() wire.Message {
	return wire.Message{Kind: wire.Event, Patch: w.page.Patch(), Number: 1, Node: uint32(w.dom.ID(w.buttons()[0]))}
}

// click sends a click, and returns what it ran and its answer.
func (w *watcher) click(m wire.Message) string {
	w.clicked = nil
	w.page.Dispatch(m, time.Now(), nil)
	return fmt.Sprint(w.clicked, w.patch())
}

func feeds(t *testing.T, test func(*feed)) {
	for _, nested := range []bool{false, true} {
		t.Run(fmt.Sprint("nested ", nested), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(newFeed(t, nested)) })
		})
	}
}

func heapBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestAViewerThatNeverConfirmsMakesNothingGrow(t *testing.T) {
	feeds(t, func(f *feed) {
		stalled, lively := f.open(), f.open()
		for range 32 { // all that a session sends without a confirmation
			f.write(1)
			stalled.patch()
		}
		click := stalled.aim()
		run := func(writes int) int {
			for range writes {
				f.write(1)
				lively.patch()
				lively.page.Confirm(lively.page.Patch())
			}
			return heapBytes()
		}
		// A change and its closures take a kilobyte.
		if before, after := run(2*maxChanges), run(4000); after > before+100_000 {
			f.Errorf("4,000 more writes take the heap from %d to %d bytes", before, after)
		}
		if kept := len(lively.page.viewers()[0].shared.changes); kept != 1 {
			f.Errorf("%d changes are kept, and only the last is of use", kept)
		}
		if got := stalled.click(click); !strings.HasPrefix(got, "[0 of 66]") || !strings.Contains(got, `"merge"`) {
			f.Errorf("the stalled page's click ran, and was answered with, %s", got)
		}
	})
}

func TestAViewerThatIsALittleBehindGetsTheChangesAlone(t *testing.T) {
	feeds(t, func(f *feed) {
		w := f.open()
		f.write(100)
		if patch := w.patch(); strings.Contains(patch, `"merge"`) {
			f.Errorf("it is sent the whole: %s", patch)
		}
	})
}

func TestAReplacedSharedClosureExpiresAsAnyOther(t *testing.T) {
	feeds(t, func(f *feed) {
		w := f.open()
		click := w.aim()
		f.write(1)
		w.patch()
		time.Sleep(closureLife - time.Second)
		if got := w.click(click); !strings.HasPrefix(got, "[0 of 2]") {
			f.Errorf("in time: %s", got)
		}
		time.Sleep(3 * time.Second)
		if got := w.click(click); !strings.HasPrefix(got, "[]") || !strings.Contains(got, `"expired"`) {
			f.Errorf("too late: %s", got)
		}
	})
}

func TestViewersFollowASharedInstanceThatRunsOutOfIDs(t *testing.T) {
	defer func(last uint32) { lastSharedNode = last }(lastSharedNode)
	lastSharedNode = 50
	feeds(t, func(f *feed) {
		w, merges := f.open(), 0
		for range 40 {
			click, saw := w.aim(), w.buttons()[0].FirstChild.Data
			f.write(1)
			patch := w.patch()
			// A click from before the new numbers may expire, but it never runs another closure.
			if got := w.click(click); !strings.HasPrefix(got, "["+saw+"]") && !strings.HasPrefix(got, "[]") {
				f.Fatalf("a click on %q: %s", saw, got)
			}
			if got := w.click(w.aim()); !strings.HasPrefix(got, fmt.Sprintf("[0 of %d]", 2*f.written)) {
				f.Fatalf("a click after %s: %s", patch, got)
			}
			merges += strings.Count(patch, ",10,")
		}
		if s := w.page.viewers()[0].shared; merges == 0 || s.oldest < 2 {
			f.Errorf("it was never numbered anew: %d merges, from version %d", merges, s.oldest)
		}
	})
}

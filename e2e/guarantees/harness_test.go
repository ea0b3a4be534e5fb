package guarantees

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
)

var ctx = context.Background()

// A world is a server with one page open, under a fake clock.
type world struct {
	*testing.T
	*stage
	livetest.Page
	live     *livewire.Server
	failures stage
	warnings strings.Builder
}

func inWorld(t *testing.T, test func(w *world)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		w := &world{T: t, stage: new(stage)}
		w.configure(false)
		test(w)
	})
}

func (w *world) configure(development bool) {
	live := livewire.New(livewire.Config{
		Development: development, Logger: slog.New(slog.NewTextHandler(&w.warnings, nil)),
		OnError: func(_ context.Context, f livewire.Failure) {
			w.failures.note(f.Phase + " " + f.Tag + ": " + strings.Split(f.Err.Error(), "\n")[0])
		},
	})
	w.live = live
	w.Cleanup(func() { live.Shutdown(ctx) })
}

// open shows a view in a component, and forgets what its first render logged.
func (w *world) open(view templ.Component) { w.openPage(showing(view)); w.noted() }

func (w *world) openPage(content templ.Component) {
	w.Helper()
	w.Page = livetest.Open(w.T, w.live.Mount(templ.Handler(page(content))), "/")
}

func (w *world) settle() {
	synctest.Wait()
	w.Settle()
}

func (w *world) expectLog(want ...string) {
	w.Helper()
	if w.settle(); !slices.Equal(w.log, want) {
		w.Errorf("got %q, want %q", w.log, want)
	}
	w.noted()
}

// expectFailure checks that OnError has had one error since the last call, with all these in its text.
func (w *world) expectFailure(parts ...string) {
	w.Helper()
	synctest.Wait()
	got := w.failures.noted()
	if len(got) != 1 || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got[0], part) }) {
		w.Errorf("OnError got %q, want one with %q", got, parts)
	}
}

// sent returns the patches and bytes that f causes.
func (w *world) sent(f func()) (patches, bytes int64) {
	w.settle()
	before := w.live.Stats()
	f()
	time.Sleep(time.Second)
	after := w.live.Stats()
	return after.Patches - before.Patches, after.BytesSent - before.BytesSent
}

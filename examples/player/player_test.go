package main

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// readers notes which components read the playback. Every view reads some of it, so no render goes unseen.
type readers struct {
	mu   sync.Mutex
	tags map[string]bool
}

func (r *readers) note(ctx context.Context) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if in := engine.Of(ctx); in != nil {
		r.tags[in.Tag()] = true
	}
}

func (r *readers) take() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer clear(r.tags)
	return slices.Sorted(maps.Keys(r.tags))
}

type spy[T any] struct {
	store.Writable[T] // nil for a value that is only read
	source            store.Readable[T]
	readers           *readers
}

func (s spy[T]) Get(ctx context.Context) T {
	s.readers.note(ctx)
	return s.source.Get(ctx)
}

func spyOn[T any](r *readers, source store.Readable[T]) spy[T] {
	writable, _ := source.(store.Writable[T])
	return spy[T]{writable, source, r}
}

func testApp(t *testing.T, start func(context.Context) *playback) http.Handler {
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, f livewire.Failure) { t.Error(f) }})
	return routes(live, start)
}

const (
	shownTime  = "player-seek .time"
	currentCue = "[aria-current=true] .time"
)

func TestATickRendersOnlyItsReaders(t *testing.T) {
	t.Parallel()
	p, r := newPlayback(), &readers{tags: map[string]bool{}}
	p.playing.Set(t.Context(), true)
	p.time.Set(t.Context(), introEnd-2)
	page := browser.Open(t, testApp(t, func(context.Context) *playback {
		return &playback{
			playing: spyOn(r, p.playing), time: spyOn(r, p.time), volume: spyOn(r, p.volume),
			inIntro: spyOn(r, p.inIntro), cue: spyOn(r, p.cue),
		}
	}), "/")
	if got := r.take(); len(got) != 7 {
		t.Fatalf("the first render showed only %v", got)
	}
	for _, tick := range []struct {
		time    string
		renders []string
	}{
		{"0:11", []string{"player-screen", "player-seek"}},
		{"0:12", []string{"player-screen", "player-seek", "player-skip", "player-transcript"}},
		{"0:13", []string{"player-screen", "player-seek"}},
	} {
		if err := p.tick(t.Context()); err != nil {
			t.Fatal(err)
		}
		page.ExpectText(shownTime, tick.time+" / 1:00")
		if got := r.take(); !slices.Equal(got, tick.renders) {
			t.Errorf("the tick to %s rendered %v, want %v", tick.time, got, tick.renders)
		}
	}
	page.Wait(`getComputedStyle($(".film")).getPropertyValue("--progress") === "0.217"`)
}

func TestEveryControlWorksByKeyboard(t *testing.T) {
	t.Parallel()
	p := newPlayback()
	page := browser.Open(t, testApp(t, func(context.Context) *playback { return p }), "/", browser.Viewport(320, 640))
	// On a phone, each slider is large enough for a finger.
	page.Wait(`$$("input").filter((slider) => slider.offsetWidth >= 80 && slider.offsetHeight >= 40).length === 2`)
	tabTo := func(selector string) {
		t.Helper()
		page.Press("", "Tab")
		page.ExpectFocus(selector)
	}

	tabTo(".play")
	page.Press("", " ")
	page.ExpectAttribute(".play", "aria-label", "Pause")
	page.Press("", "Enter")
	page.ExpectAttribute(".play", "aria-label", "Play")

	tabTo("player-seek input")
	page.Press("", "ArrowRight")
	page.Press("", "ArrowRight")
	page.ExpectText(shownTime, "0:02 / 1:00")

	tabTo("player-volume input")
	page.Press("", "Home")
	page.ExpectCount(".wave", 0)
	if got := p.volume.Get(t.Context()); got != 0 {
		t.Errorf("the volume is %d after Home", got)
	}

	tabTo(".skip")
	page.Press("", "Enter")
	page.ExpectCount(".skip", 0)
	page.ExpectValue("player-seek input", "12")
	page.ExpectText(currentCue, "0:12")

	tabTo("li:nth-child(1) .cue")
	tabTo("li:nth-child(2) .cue")
	tabTo("li:nth-child(3) .cue")
	page.Press("", "Enter")
	page.ExpectText(shownTime, "0:22 / 1:00")
	page.ExpectText(currentCue, "0:22")
}

func TestTheClockRunsWhilePlayingAndStopsAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		page := livetest.Open(t, testApp(t, startPlayback), "/")
		time.Sleep(5500 * time.Millisecond)
		page.ExpectText(shownTime, "0:00 / 1:00")
		page.Click(".play")
		time.Sleep(25 * time.Second)
		page.ExpectText(shownTime, "0:25 / 1:00")
		page.ExpectText(currentCue, "0:22")
		time.Sleep(time.Minute)
		page.ExpectText(shownTime, "1:00 / 1:00")
		page.ExpectAttribute(".play", "aria-label", "Play")
		page.Click(".play")
		page.ExpectText(shownTime, "0:00 / 1:00")
	})
}

package main

import (
	"context"
	"fmt"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/store"
)

// The film's times are in seconds.
const (
	introEnd = 12
	duration = 60
)

type cue struct {
	start int
	text  string
}

var cues = []cue{
	{0, "Soft music. The hills are still dark."},
	{introEnd, "The sky pales long before the sun is up."},
	{22, "Low light crosses more air, which scatters its blue away."},
	{32, "What is left reaches the ridge as red and gold."},
	{42, "The sun climbs, and the valley gets its colours back."},
	{52, "It is morning."},
}

// player hands the playback to every component inside its Provide.
var player component.Context[*playback]

// A playback is the player's state, and the actions on it.
type playback struct {
	playing      store.Writable[bool]
	time, volume store.Writable[int]
	inIntro      store.Readable[bool]
	cue          store.Readable[cue]
}

// startPlayback runs when a component first asks for the playback. The clock stops with the provider.
func startPlayback(ctx context.Context) *playback {
	p := newPlayback()
	component.Every(ctx, time.Second, p.tick)
	return p
}

func newPlayback() *playback {
	now := store.New(0, upTo(duration))
	return &playback{
		playing: store.New(false),
		time:    now,
		volume:  store.New(60, upTo(100)),
		inIntro: store.Select(now, func(t int) bool { return t < introEnd }),
		cue:     store.Select(now, cueAt),
	}
}

func upTo(limit int) store.Option {
	return store.Guard(func(n int) (int, error) { return min(max(n, 0), limit), nil })
}

func cueAt(t int) (current cue) {
	for _, c := range cues {
		if c.start <= t {
			current = c
		}
	}
	return current
}

func (p *playback) tick(ctx context.Context) error {
	return store.Action(ctx, "tick", func(ctx context.Context) error {
		if p.playing.Get(ctx) {
			next := p.time.Get(ctx) + 1
			p.time.Set(ctx, next)
			p.playing.Set(ctx, next < duration)
		}
		return nil
	})
}

func (p *playback) toggle(ctx context.Context) error {
	return store.Action(ctx, "toggle", func(ctx context.Context) error {
		if p.time.Get(ctx) == duration {
			p.time.Set(ctx, 0)
		}
		p.playing.Set(ctx, !p.playing.Get(ctx))
		return nil
	})
}

func (p *playback) seek(ctx context.Context, to int) error {
	p.time.Set(ctx, to)
	return nil
}

// loudness is from 0 to 1.
func (p *playback) loudness(ctx context.Context) float64 {
	if !p.playing.Get(ctx) {
		return 0
	}
	return float64(p.volume.Get(ctx)) / 100
}

func clock(seconds int) string { return fmt.Sprintf("%d:%02d", seconds/60, seconds%60) }

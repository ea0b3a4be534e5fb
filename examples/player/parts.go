package main

import (
	"context"
	_ "embed"
	"fmt"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/store"
)

//go:embed parts.css
var partsCSS string

var (
	screen     = part("player-screen", screenView)
	play       = part("player-play", playView)
	seek       = part("player-seek", seekView)
	volume     = part("player-volume", volumeView)
	skipIntro  = part("player-skip", skipView)
	transcript = part("player-transcript", transcriptView)
)

// part defines a component that shows some of the nearest playback in a shadow root.
func part(tag string, view func(*playback) templ.Component) component.Element[component.None] {
	return component.New(tag, func(ctx context.Context, _ component.None) (templ.Component, error) {
		return view(player.Get(ctx)), nil
	}, component.Shadow(), component.CSS(partsCSS))
}

// sound has nothing to show. Its module plays a chord, as loud as the playback says.
var sound = component.New("player-sound", func(ctx context.Context, _ component.None) (templ.Component, error) {
	module := dom.Import(ctx, "/static/sound.js")
	store.Watch(ctx, player.Get(ctx).loudness, func(_ context.Context, now, _ float64) {
		_ = module.Call("fade", now) // it fails only for a browser that has long been away
	})
	return templ.NopComponent, nil
})

// progress gives an element's CSS a fraction, as --progress.
func progress(ctx context.Context, n, of int) templ.Attributer {
	return dom.Style(ctx, map[string]string{"--progress": fmt.Sprintf("%.3f", float64(n)/float64(of))})
}

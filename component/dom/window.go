package dom

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A Size is in CSS pixels.
type Size struct{ Width, Height int }

// WindowSize follows the size of the browser's viewport. It is zero until the
// browser has connected and said, so leave layout to CSS where it can do it.
func WindowSize(ctx context.Context) store.Readable[Size] {
	return store.ReadOnly(windowOf(ctx, "dom.WindowSize").size)
}

// PageVisible follows whether the user can see the page: it is false in a tab in
// the background, and true until the browser says otherwise.
func PageVisible(ctx context.Context) store.Readable[bool] {
	return store.ReadOnly(windowOf(ctx, "dom.PageVisible").visible)
}

// A window is what the browser has said of itself. A page's components share one.
type window struct {
	size    *store.Value[Size]
	visible *store.Value[bool]
	watched bool
}

type windowKey struct{}

func windowOf(ctx context.Context, what string) *window {
	in := engine.MustHavePage(ctx, what)
	page := in.Page()
	w := engine.Local(page, windowKey{}, func() *window {
		w := &window{size: store.New(Size{}, store.Named("the window's size")), visible: store.New(true, store.Named("whether the page is visible"))}
		page.OnChannel(wire.ChannelWindow, w.hear)
		return w
	})
	if !w.watched {
		in.OnMount(func(context.Context) {
			if !w.watched {
				in.Guard(engine.PhaseMount, func() error {
					err := page.Command(wire.DOMWatch, nil)
					w.watched = err == nil
					return err
				})
			}
		})
	}
	return w
}

func (w *window) hear(payload json.RawMessage) error {
	var report [3]uint16 // so that an app need not fear a negative or an enormous size
	if err := json.Unmarshal(payload, &report); err != nil {
		return fmt.Errorf("%w: the window's size: %w", wire.ErrMalformed, err)
	}
	return store.Action(context.Background(), "window", func(ctx context.Context) error {
		w.size.Set(ctx, Size{int(report[0]), int(report[1])})
		w.visible.Set(ctx, report[2] == 0)
		return nil
	})
}

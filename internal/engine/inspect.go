package engine

import (
	"context"

	"github.com/wirelet/wirelet/internal/wire"
)

// An inspector records what a page does, for development mode. In production a page has none.
type inspector struct{}

func newInspector(*Page) *inspector { return new(inspector) }

// event is called before a handler runs, and returns the handler's context.
func (*inspector) event(ctx context.Context, _ wire.Message, _ *region) context.Context { return ctx }

// render is called before a region renders.
func (*inspector) render(*region) {}

// patch is called with the size of each patch, which is zero if nothing changed.
func (*inspector) patch(int) {}

// close is called when the page closes.
func (*inspector) close() {}

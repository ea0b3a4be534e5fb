package store

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/seam"
)

func init() { seam.ReportPanic = reportPanic }

// A loaderPanic is the error of a loader that panicked. A view shows it as it
// shows any failed load, so it would otherwise reach no log.
type loaderPanic struct { //nolint:errname // it is a kind of panicError
	*panicError
	reported atomic.Bool
}

// reportPanic tells the page of ctx about a loader's panic, unless a page has been told.
func reportPanic(ctx context.Context, err error) {
	p, panicked := errors.AsType[*loaderPanic](err)
	if !panicked || p.reported.Load() {
		return
	}
	if page, has := seam.OwnerOf(ctx).(seam.LoadOwner); has && !p.reported.Swap(true) {
		page.FailLoad(err)
	}
}

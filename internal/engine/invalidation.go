package engine

import (
	"context"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/seam"
)

// An event waits for the loads that it set off, and not for those of a write that
// somebody else made while its handler ran. So pages count their own invalidations.

func init() { seam.NoteInvalidation = noteInvalidation }

// strayInvalidations counts those that handlers have made without their ctx. Any page's running event may be their author.
var strayInvalidations atomic.Uint64

func noteInvalidation(ctx context.Context) {
	if in := Of(ctx); in != nil {
		in.page.inbox.mu.Lock()
		defer in.page.inbox.mu.Unlock()
		in.page.inbox.invalidated++
	} else if calledByHandler() {
		strayInvalidations.Add(1)
	}
}

// ownInvalidations changes with each invalidation that may be the page's.
func (p *Page) ownInvalidations() uint64 {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return uint64(p.inbox.invalidated) + strayInvalidations.Load()
}

func calledByHandler() bool {
	var pcs [128]uintptr
	for frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])]); ; {
		frame, more := frames.Next()
		if found := strings.HasSuffix(frame.Function, "/engine.(*Page).Dispatch"); found || !more {
			return found
		}
	}
}

package engine

import (
	"slices"
	"strconv"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// An event is acknowledged when its handler returns. If it has set off loads, the
// same patch tells the client to hold the event's pending look, and the patch with
// the last of their answers tells it to let go.

// pendingTime bounds how long an event looks pending for its loads. The client's module holds the same number.
const pendingTime = 3 * time.Second

// maxPending bounds the events of a page that wait at once.
const maxPending = 256

// pendingEvents belongs to the page's turn.
type pendingEvents struct {
	events    []*pendingEvent
	due       bool // the next patch must look at them
	announced bool // the client has been told to load its module
}

// A pendingEvent is an event that may have set off loads.
type pendingEvent struct {
	number  uint32
	loads   []watchedLoad
	before  uint64       // the page's ownInvalidations when it came
	alarm   *timer.Timer // nil until the client holds it
	overdue bool
	// The loads of a shared instance hold the look on the page that sent the event.
	shared   bool   // on that page: they have yet to answer
	released func() // on the instance's page: tells the other
}

// A watchedLoad is a Load as an event found it.
type watchedLoad struct {
	*Load
	since func() seam.Staleness
	run   uint64 // whose answer the event waits for, or zero
}

// watchLoads is called before an event's handler runs.
func (p *Page) watchLoads(event uint32) {
	p.client.answering = true
	l := p.loads()
	if l == nil || len(l.pending.events) >= maxPending {
		return
	}
	l.mu.Lock()
	all := slices.Clone(l.all)
	l.mu.Unlock()
	e := &pendingEvent{number: event, loads: make([]watchedLoad, len(all)), before: p.ownInvalidations()}
	for i, load := range all {
		e.loads[i] = watchedLoad{Load: load, since: load.Probe()}
	}
	l.pending.events = append(l.pending.events, e)
}

// reviewPending has a patch made, if any event waits.
func (p *Page) reviewPending() {
	if l := p.loads(); l != nil && len(l.pending.events) > 0 {
		l.pending.due = true
	}
}

func (p *Page) hasPendingDue() bool {
	l := p.loads()
	return l != nil && l.pending.due
}

// sendPending adds to a patch, once that is rendered, which events begin to wait and which have stopped.
func (p *Page) sendPending() {
	p.client.answering = false
	l := p.loads()
	if l == nil {
		return
	}
	var held, released []uint32
	l.pending.due = false
	l.pending.events = slices.DeleteFunc(l.pending.events, func(e *pendingEvent) bool {
		waits := e.waits(p)
		switch {
		case waits && e.alarm == nil:
			held = append(held, e.number)
			e.alarm = timer.After(pendingTime, func() {
				enqueue(p, &p.inbox.tasks, func() { e.overdue = true; p.reviewPending() })
			})
		case !waits && e.alarm != nil:
			released = append(released, e.number)
			if e.alarm.Stop(); e.released != nil {
				p.shared().published = append(p.shared().published, e.released)
			}
		}
		return !waits
	})
	if p.shared() != nil {
		return
	}
	if len(held) > 0 { // ahead of the patch, and so of the acknowledgement that would end the look
		o := ensure(&p.outgoing)
		o.prepare = appendNumbers(appendName(wire.AppendOp(o.prepare, wire.OpPrepare), wire.PendingHold), held)
	}
	// The first call releases nothing. It has the module fetched before any event needs it.
	if len(released) > 0 || !l.pending.announced {
		o := ensure(&p.outgoing)
		o.trailing = appendNumbers(wire.AppendInt(appendName(wire.AppendOp(o.trailing, wire.OpCall), wire.PendingRelease), 0), released)
		l.pending.announced = true
	}
}

// waits reports whether a load that the event set off has yet to show its answer.
func (e *pendingEvent) waits(p *Page) (waits bool) {
	if e.overdue {
		return false
	}
	// Later on, one answer may change what another loader reads. An invalidation is then somebody else's.
	enough := seam.Invalidated
	if e.alarm != nil || e.before == p.ownInvalidations() {
		enough = seam.Changed
	}
	for i := range e.loads {
		w := &e.loads[i]
		if w.instance.ctx.Err() != nil {
			continue
		}
		if w.run == 0 && w.since() >= enough {
			w.run = w.Hurry()
		}
		waits = waits || w.shown < w.run
	}
	return waits || e.shared
}

func (p *Page) pendingCount() int {
	if l := p.loads(); l != nil {
		return len(l.pending.events)
	}
	return 0
}

// pendingAt returns the waiting event at an index, or nil.
func (p *Page) pendingAt(i int) *pendingEvent {
	if i < p.pendingCount() {
		return p.loads().pending.events[i]
	}
	return nil
}

// waitForShared has the running event look pending until release is called, from any goroutine.
func (p *Page) waitForShared(event uint32) (release func()) {
	l := p.ensureLoads()
	last := len(l.pending.events) - 1
	if last < 0 || l.pending.events[last].number != event || l.pending.events[last].alarm != nil {
		if last++; last >= maxPending {
			return nil
		}
		l.pending.events = append(l.pending.events, &pendingEvent{number: event})
	}
	e := l.pending.events[last]
	e.shared = true
	return func() { enqueue(p, &p.inbox.tasks, func() { e.shared = false; p.reviewPending() }) }
}

// stopPending lets go of the timers of a page that closes.
func (p *Page) stopPending() {
	if l := p.loads(); l != nil {
		for _, e := range l.pending.events {
			e.alarm.Stop()
		}
	}
}

func appendName(dst []byte, name wire.Command) []byte {
	return wire.AppendText(wire.AppendText(dst, name.Module.String()), name.Function)
}

func appendNumbers(dst []byte, numbers []uint32) []byte {
	dst = append(dst, ",["...)
	for i, n := range numbers {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = strconv.AppendUint(dst, uint64(n), 10)
	}
	return append(dst, ']')
}

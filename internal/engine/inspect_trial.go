package engine

import (
	"context"
	"hash/maphash"
	"slices"
	"sync/atomic"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/inspect"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A handler that changes a plain field renders nothing. To notice that, development mode
// gives the page's templates a trial render before and after a handler that writes no
// observable. A trial subscribes to nothing and starts no child, and only its hash is kept.
//
// A template may also differ by itself. One that shows a random value differs again
// when the trial is repeated, and one that shows a clock does so a little later.
const (
	maxTried       = 2000 // regions, for one event
	maxWriters     = 1000
	repeatedTrials = 24
	clockTime      = 1100 * time.Millisecond
)

// trial is an inspector's state for trial renders.
type trial struct {
	running atomic.Bool
	hash    maphash.Hash
	// writers holds the listeners whose last event wrote something, and which so need no trial.
	writers map[[2]int]bool
	pending *timer.Timer
}

// watched returns h with the warnings of development mode around it.
func (i *inspector) watched(h Handler, m wire.Message, in *Instance) Handler {
	return watchedHandler{h, i, in, [2]int{int(m.Node), m.Listener}}
}

type watchedHandler struct {
	Handler
	inspector *inspector
	instance  *Instance
	listener  [2]int // its node, and its place there
}

func (h watchedHandler) describe() string {
	if name := functionName(h.Handler); name != "" {
		return "the handler " + name
	}
	return "a handler"
}

func (h watchedHandler) run(ctx context.Context, payload []byte) error {
	defer h.instance.Time(h.describe)()
	return h.Handler.Handle(ctx, payload)
}

func (h watchedHandler) Handle(ctx context.Context, payload []byte) error {
	i, t := h.inspector, &h.inspector.trial
	if _, binds := h.Handler.(Binding); binds {
		return h.run(ctx, payload)
	}
	began := time.Now()
	var before []tried
	if !t.writers[h.listener] {
		before = t.all(i.page, h.instance)
	}
	err := h.run(ctx, payload)
	if i.hasWritten() {
		if t.writers == nil || len(t.writers) >= maxWriters {
			t.writers = map[[2]int]bool{}
		}
		t.writers[h.listener] = true
		return err
	}
	delete(t.writers, h.listener)
	if changed, found := t.firstChanged(before); found && time.Now().Truncate(time.Minute).Equal(began.Truncate(time.Minute)) {
		h.warnIfItLasts(changed)
	}
	return err
}

func (h watchedHandler) warnIfItLasts(changed tried) {
	t, in := &h.inspector.trial, changed.region.instance
	t.pending.Stop()
	t.pending = timer.After(clockTime, func() {
		in.Schedule(func() {
			if !changed.region.dead && t.of(changed.region) == changed.sum {
				in.Warn("its view would now differ, but " + h.describe() + " wrote no observable, so nothing rendered: " +
					"keep that state in a store.Value, and Set a changed copy of a slice, a map or a struct instead of changing it in place")
			}
		})
	})
}

// hasWritten reports whether the open step has changed any value.
func (i *inspector) hasWritten() bool {
	i.mu.Lock()
	defer i.mu.Unlock()
	return slices.ContainsFunc(i.open.actions, func(a *action) bool { return len(a.changes) > 0 })
}

// A tried is a region with the hash of a trial render.
type tried struct {
	region *region
	sum    uint64
}

// all tries the regions of a page, those of the event's own component first.
func (t *trial) all(p *Page, first *Instance) (all []tried) {
	var visit func(r *region)
	visit = func(r *region) {
		if len(all) >= maxTried || r.stale() {
			return
		}
		if part := partOf(r); part != "host" && part != "For" && part != "Key" { // these run no template themselves
			all = append(all, tried{r, t.of(r)})
		}
		for _, child := range r.children() {
			if child != first.region {
				visit(child)
			}
		}
	}
	visit(first.region)
	for _, root := range p.tree.roots {
		if root != first.region {
			visit(root)
		}
	}
	return all
}

// firstChanged returns a region that renders otherwise than before, though nothing that it read has changed.
func (t *trial) firstChanged(before []tried) (_ tried, found bool) {
	for _, was := range before {
		r := was.region
		now := t.of(r)
		steady := now != was.sum
		for n := 0; steady && n < repeatedTrials; n++ {
			steady = t.of(r) == now
		}
		if steady && !r.stale() && r.staleAncestor() == nil {
			return tried{r, now}, true
		}
	}
	return tried{}, false
}

// of gives a region a trial render, and returns its hash.
func (t *trial) of(r *region) uint64 {
	t.running.Store(true)
	defer t.running.Store(false)
	t.hash.Reset()
	if guard(func() error { return r.body.render(r) }) != nil {
		return 0
	}
	return t.hash.Sum64()
}

// render takes the place of renderInto during a trial.
func (t *trial) render(r *region, o *renderOutput, content func(context.Context, *renderOutput) templ.Component) error {
	deaf := store.NewReaction(nothing)
	deaf.Stop()
	err := deaf.Track(r.ctx, func(ctx context.Context) error {
		o.region, o.ctx = r, ctx
		return r.instance.write(ctx, o, content(ctx, o))
	})
	t.add(o)
	return err
}

// add hashes an output, with the Key blocks in it and the props that it gives to components.
func (t *trial) add(o *renderOutput) {
	const propsBytes = 1 << 14
	_, _ = t.hash.Write(o.markup.Bytes()) // it never fails
	for _, h := range o.holes {
		switch child := h.child.(type) {
		case *keyed:
			t.add(child.output)
			child.output.release()
		case inspectedProps:
			_, _ = t.hash.WriteString(inspect.Format(child.inspected(), propsBytes))
		}
	}
}

func (u *use[P]) inspected() any { return u.props }

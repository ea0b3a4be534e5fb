package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// What an inspector keeps at most.
const (
	maxSteps    = 100
	maxActions  = 1000 // in one step
	maxWarnings = 100
)

// An inspector records what a page does, for development mode. In production a page has none.
//
// The client asks for the record over HTTP, so that looking at a page adds nothing to its patches.
type inspector struct {
	page    *Page
	closed  bool
	tallies map[*region]*tally
	swept   int // how many tallies there were after the last sweep
	steps   []*step
	ids     int
	settled uint64 // the journal's clock at the last patch
	trial   trial

	mu       sync.Mutex // guards what other goroutines add to
	open     *step
	warnings []warning
}

// A step is what led to one patch.
type step struct {
	id      int
	kind    string // "load", "event", "refresh", "travel" or, for work that the page did not ask for, ""
	event   uint32
	tag     string
	began   time.Time
	took    time.Duration
	actions []*action
	renders []renderGroup
	failure string
	bytes   int
	// undone says that the page has been stepped back past it, and lost that it can no longer be stepped to.
	undone, lost bool
}

// A renderGroup is some renders of one kind in one component, for one reason.
type renderGroup struct {
	tag, part string
	why       reason
	count     int
}

// A reason says why a region rendered.
type reason struct {
	text   string
	change *change
}

// A tally is what is known of one region.
type tally struct {
	id, renders    int
	why            reason
	step           *step
	parentRendered bool // it is a For, and all its rows follow the template around it
}

type warning struct {
	Text    string `json:"text"`
	Failure bool   `json:"failure"`
	Count   int    `json:"count"`
}

func newInspector(p *Page) *inspector {
	i := &inspector{page: p, tallies: map[*region]*tally{}, open: &step{kind: "load", began: time.Now()}}
	p.env = inspectedEnvironment{p.env, i}
	p.OnRequest(wire.RequestInspect, http.HandlerFunc(i.serve))
	p.OnChannel(wire.ChannelTravel, i.travel)
	p.OnChannel(wire.ChannelRefresh, func(json.RawMessage) error {
		i.begin(&step{kind: "refresh"})
		p.Refresh()
		return nil
	})
	writes.join()
	return i
}

// inspectedEnvironment is an Environment whose warnings and failures the inspector shows too.
type inspectedEnvironment struct {
	Environment
	inspector *inspector
}

func (o inspectedEnvironment) Warn(message string) {
	o.inspector.warn(message, false)
	o.Environment.Warn(message)
}

func (o inspectedEnvironment) Report(ctx context.Context, f Failure) {
	o.inspector.warn(fmt.Sprintf("%s: %s failed: %v", f.Tag, f.Phase, f.Err), true)
	o.Environment.Report(ctx, f)
}

func (i *inspector) warn(text string, failure bool) {
	i.mu.Lock()
	defer i.mu.Unlock()
	if failure {
		i.open.failure = text
	}
	if at := slices.IndexFunc(i.warnings, func(w warning) bool { return w.Text == text }); at >= 0 {
		if !i.trial.running.Load() {
			i.warnings[at].Count++
		}
		return
	}
	i.warnings = append(i.warnings[max(len(i.warnings)+1-maxWarnings, 0):], warning{text, failure, 1})
}

// event is called before a handler runs, and returns the handler's context.
func (i *inspector) event(ctx context.Context, m wire.Message, r *region) context.Context {
	i.begin(&step{kind: "event", event: m.Number, tag: r.instance.Tag()})
	return ctx
}

// begin closes the open step, if anything has happened in it, and opens the next.
func (i *inspector) begin(next *step) {
	if next.kind != "" {
		next.began = time.Now()
	}
	i.mu.Lock()
	s := i.open
	i.open = next
	i.mu.Unlock()
	// Stepping through the timeline does not lengthen it.
	if s.kind == "travel" || s.kind == "" && s.failure == "" && len(s.actions)+len(s.renders)+s.bytes == 0 {
		return
	}
	if s.began.IsZero() {
		s.began = time.Now()
	}
	i.ids++
	s.id, s.took = i.ids, time.Since(s.began)
	i.branch(s)
	if i.steps = append(i.steps, s); len(i.steps) > maxSteps {
		i.steps = slices.Delete(i.steps, 0, 1)
	}
}

// wrote notes an action of the page's own, from any goroutine.
func (i *inspector) wrote(a *action) {
	i.mu.Lock()
	defer i.mu.Unlock()
	if len(i.open.actions) < maxActions {
		i.open.actions = append(i.open.actions, a)
	}
}

// render is called before a region renders.
func (i *inspector) render(r *region) {
	t := i.tallyOf(r)
	s := i.open // only the page's own turn replaces it
	t.why, t.step = i.why(r, s), s
	t.renders++
	if l, is := r.body.(interface{ followsParent() bool }); is {
		t.parentRendered = l.followsParent()
	}
	if s.began.IsZero() {
		s.began = time.Now()
	}
	part := partOf(r)
	if part == "host" || part == "Key" {
		return
	}
	next := renderGroup{r.instance.Tag(), part, t.why, 1}
	for at := range s.renders {
		if same := &s.renders[at]; same.tag == next.tag && same.part == part && same.why == next.why {
			same.count++
			return
		}
	}
	if len(s.renders) < maxActions {
		s.renders = append(s.renders, next)
	}
}

func (l *list[T, K]) followsParent() bool { return l.parentRendered }

func (i *inspector) tallyOf(r *region) *tally {
	if i.tallies[r] == nil {
		i.ids++
		i.tallies[r] = &tally{id: i.ids}
	}
	return i.tallies[r]
}

// partOf names the kind of a region. A view has no name, since it is the component itself.
func partOf(r *region) string {
	switch r.body.(type) {
	case *Instance:
		return "host"
	case view:
		return ""
	case *block:
		return "Observe"
	case *keyed:
		return "Key"
	case *boundary:
		return "Boundary"
	case *slot, *frame, *stay:
		return "slot"
	case interface{ keyOf(*region) any }:
		return "row"
	}
	return "For"
}

func (i *inspector) why(r *region, s *step) reason {
	var cause *change
	if r.relations != nil {
		cause = writes.takeCause(r.relations.reaction, i)
	}
	parent := i.tallies[r.parent]
	withParent := parent != nil && parent.step == s
	switch {
	case !r.rendered && withParent && partOf(r) == "row":
		return reason{"its item is new", parent.why.change}
	case !r.rendered:
		return reason{text: "it was mounted"}
	case s.kind == "refresh":
		return reason{text: "a template was edited"}
	// A wake from before the last patch led to no render, since a computed value came out the same.
	case cause != nil && (!withParent || cause.action.clock > i.settled):
		return cause.asReason()
	case withParent && partOf(r) == "row" && !parent.parentRendered:
		return reason{"its item changed", parent.why.change}
	case r.forced:
		return reason{text: "it was asked to render again"}
	case withParent:
		return reason{text: "the template around it rendered"}
	}
	return reason{text: "something that it reads changed"}
}

// patch is called with the size of each patch, which is zero if nothing changed.
func (i *inspector) patch(bytes int) {
	i.open.bytes, i.settled = bytes, writes.clock.Load()
	i.begin(new(step))
	if len(i.tallies) > 2*i.swept {
		maps.DeleteFunc(i.tallies, func(r *region, _ *tally) bool { return r.dead })
		i.swept = len(i.tallies)
	}
}

// close is called when the page closes.
func (i *inspector) close() {
	if !i.closed {
		i.closed, i.tallies, i.steps = true, map[*region]*tally{}, nil
		writes.leave()
	}
}

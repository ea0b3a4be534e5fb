package engine

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/clip"
	"github.com/wirelet/wirelet/internal/wire"
)

// An Around runs an event's handler, and may do something before and after.
type Around func(ctx context.Context, tag string, run func(context.Context) error) error

func (around Around) run(ctx context.Context, tag string, h Handler, payload []byte) error {
	return guard(func() error {
		if around == nil {
			return h.Handle(ctx, payload)
		}
		return around(ctx, tag, func(ctx context.Context) error {
			return guard(func() error { return h.Handle(ctx, payload) })
		})
	})
}

// Dispatch runs an event. Its effects go into the next patch.
func (p *Page) Dispatch(m wire.Message, now time.Time, around Around) {
	p.watchLoads(m.Number)
	if m.Node == 0 {
		p.dispatchChannel(m, around)
		return
	}
	r, h, refusal := p.handlerOf(m, now)
	if sorter, sorts := h.(Sorter); sorts {
		h = p.moveOf(sorter, &m)
	}
	if h == nil {
		if r == nil && p.dispatchShared(m, now, around) {
			return
		}
		if refusal != wire.Gone || len(m.Payload) > 0 { // a bare click on a row that has gone needs no answer
			p.refuse(m, refusal, "")
		}
		return
	}
	in := r.instance
	if _, typing := h.(Typing); typing {
		p.events.typing = in
	}
	if _, binds := h.(Binding); binds {
		o := ensure(&p.outgoing)
		if o.edits == nil {
			o.edits = map[uint32][]byte{}
		}
		o.edits[m.Node] = bytes.Clone(m.Payload)
	}
	var ctx context.Context = &eventContext{r.ctx, p.env, m.Number, m.Random}
	if p.inspector != nil {
		ctx, h = p.inspector.event(ctx, m, r), p.inspector.watched(h, m, in)
	}
	p.env.Handling(in.kind)
	err := around.run(ctx, in.Tag(), h, m.Payload)
	p.env.Handling(nil)
	if err != nil && !in.redirected(err) {
		p.failEvent(m, in, in.Tag(), err)
	}
}

func (p *Page) failEvent(m wire.Message, in *Instance, tag string, err error) {
	if invalid, is := errors.AsType[InvalidError](err); is {
		p.refuse(m, wire.Invalid, invalid.Error())
		return
	}
	in.reportAs(tag, PhaseEvent, err)
	text := ""
	if p.settings.Development {
		text = tag + ": " + err.Error()
	}
	p.refuse(m, wire.Failed, text)
}

// maxReasonBytes bounds the text of a refusal, which may quote what the client sent.
const maxReasonBytes = 2000

func (p *Page) refuse(m wire.Message, reason wire.Reason, text string) {
	text = clip.Text(text, maxReasonBytes)
	o := ensure(&p.outgoing)
	o.trailing = wire.AppendText(wire.AppendText(wire.AppendOp(o.trailing, wire.OpFail, int(m.Number)), string(reason)), text)
}

// handlerOf finds the closure that the client saw on a node. If there is none, it says why.
func (p *Page) handlerOf(m wire.Message, now time.Time) (*region, Handler, wire.Reason) {
	r, handlers, marks := p.retiredAt(m, now)
	if r == nil {
		if r, marks = p.find(m.Node); r == nil {
			return nil, nil, p.expiredSince(m)
		}
		if m.Patch < r.since {
			return nil, nil, wire.Expired
		}
		handlers = &r.handlers
	}
	if r.dead || m.Listener >= len(marks) {
		return nil, nil, wire.Gone
	}
	if refusal := p.outdatedSince(m, r); refusal != "" {
		return nil, nil, refusal
	}
	return r, handlers.at(marks[m.Listener]), wire.Gone
}

// outdatedSince returns a reason to drop an event for a region, or none.
func (p *Page) outdatedSince(m wire.Message, r *region) wire.Reason {
	for in := r.instance; in != nil; in = in.author {
		// New props of an ancestor invalidate the event only if that ancestor is in a loop with no key.
		if m.Patch < in.staleBefore && (in == r.instance || in.region.looped) {
			in.Warn("an event was dropped, because the component was given other props while it was on its way and may now " +
				"stand for something else: if it is still the same thing, say so with component.Key")
			return wire.Dropped
		}
	}
	return ""
}

// typingIn reports whether the changes being rendered were caused by typing inside a component.
func (p *Page) typingIn(in *Instance) bool {
	if p.events.typing == nil {
		return false
	}
	for r := p.events.typing.region; r != nil; r = r.parent {
		if r == in.region {
			return true
		}
	}
	return false
}

// settleEdits tells the client which edited controls must take the server's
// value after all. The others keep their text, however the server would spell it.
func (p *Page) settleEdits() {
	o := p.outgoing
	if o == nil || len(o.edits) == 0 {
		return
	}
	for _, node := range slices.Sorted(maps.Keys(o.edits)) {
		r, marks := p.find(node)
		if r == nil || len(marks) == 0 {
			continue
		}
		if binding, is := r.handlers.at(marks[0]).(Binding); is {
			r.instance.Guard(PhaseEvent, func() error {
				if binding.Overrules(o.edits[node]) {
					o.trailing = wire.AppendOp(o.trailing, wire.OpSync, int(node))
				}
				return nil
			})
		}
	}
	o.edits = nil
}

package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// A ChannelHandler runs an event that is about the whole page.
type ChannelHandler func(payload json.RawMessage) error

// Handle makes a ChannelHandler a Handler.
func (c ChannelHandler) Handle(_ context.Context, payload []byte) error { return c(payload) }

// OnChannel has the page's events on that channel run f.
func (p *Page) OnChannel(channel wire.Channel, f ChannelHandler) {
	r := p.extras()
	if r.channels == nil {
		r.channels = map[string]ChannelHandler{}
	}
	r.channels[channel.String()] = f
}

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

// Dispatch runs an event. What comes of it goes into the next patch.
func (p *Page) Dispatch(m wire.Message, now time.Time, around Around) {
	if m.Node == 0 {
		p.dispatchChannel(m, around)
		return
	}
	r, h, refusal := p.handlerOf(m, now)
	if h == nil {
		if refusal != "" {
			p.refuse(m, refusal, "")
		}
		return
	}
	in := r.instance
	if _, typing := h.(Typing); typing {
		p.typing = in
	}
	if _, binds := h.(Binding); binds {
		x := p.extras()
		if x.edits == nil {
			x.edits = map[uint32][]byte{}
		}
		x.edits[m.Node] = bytes.Clone(m.Payload)
	}
	ctx := r.ctx
	if p.inspector != nil {
		ctx = p.inspector.event(ctx, m, r)
	}
	err := around.run(ctx, in.Tag(), h, m.Payload)
	if err != nil && !in.redirected(err) {
		p.failEvent(m, in, err)
	}
}

func (p *Page) failEvent(m wire.Message, in *Instance, err error) {
	if invalid, is := errors.AsType[InvalidError](err); is {
		p.refuse(m, wire.Invalid, invalid.Error())
		return
	}
	in.Report(PhaseEvent, err)
	text := ""
	if p.settings.Development {
		text = in.Tag() + ": " + err.Error()
	}
	p.refuse(m, wire.Failed, text)
}

func (p *Page) refuse(m wire.Message, reason wire.Reason, text string) {
	r := p.extras()
	r.trailing = wire.AppendText(wire.AppendText(wire.AppendOp(r.trailing, wire.OpFail, int(m.Number)), string(reason)), text)
}

func (p *Page) dispatchChannel(m wire.Message, around Around) {
	var parts [2]json.RawMessage
	var name string
	if p.rare == nil || json.Unmarshal(m.Payload, &parts) != nil || json.Unmarshal(parts[0], &name) != nil {
		return
	}
	if channel := p.rare.channels[name]; channel != nil {
		if err := around.run(p.ctx, "", channel, parts[1]); err != nil {
			p.host.Report(p.ctx, Failure{Phase: PhaseEvent, Err: err})
			p.refuse(m, wire.Failed, "")
		}
	}
}

// handlerOf finds the closure that the client saw on a node. With neither a
// handler nor a reason, the node has gone, and so has any point in the event.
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
		return nil, nil, ""
	}
	for in := r.instance; in != nil; in = in.author {
		// An ancestor's other props make this another row only if the ancestor is a row.
		if m.Patch < in.staleBefore && (in == r.instance || in.host.looped) {
			in.Warn("an event was dropped, because the component was given other props while it was on its way and may now " +
				"stand for something else: if it is still the same thing, say so with component.Key")
			return nil, nil, wire.Dropped
		}
	}
	return r, handlers.at(marks[m.Listener]), ""
}

// typingIn reports whether the changes being rendered come of typing inside a component.
func (p *Page) typingIn(in *Instance) bool {
	if p.typing == nil {
		return false
	}
	for r := p.typing.host; r != nil; r = r.parent {
		if r == in.host {
			return true
		}
	}
	return false
}

// settleEdits tells the client which edited controls must take the server's
// value after all. The others keep their text, however the server would spell it.
func (p *Page) settleEdits() {
	x := p.rare
	if len(x.edits) == 0 {
		return
	}
	for _, node := range slices.Sorted(maps.Keys(x.edits)) {
		r, marks := p.find(node)
		if r == nil || len(marks) == 0 {
			continue
		}
		if binding, is := r.handlers.at(marks[0]).(Binding); is {
			r.instance.Guard(PhaseEvent, func() error {
				if binding.Overrules(x.edits[node]) {
					x.trailing = wire.AppendOp(x.trailing, wire.OpSync, int(node))
				}
				return nil
			})
		}
	}
	x.edits = nil
}

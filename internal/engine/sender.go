package engine

import (
	"context"
	"time"

	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/wire"
)

// An event for a node of a shared instance is numbered, acknowledged and refused by the page that sent it, as any
// other. That page keeps its turn, takes the instance's too, and has the instance's page find and run the closure.

// dispatchShared runs an event if its node is a shared instance's, and reports whether it is.
//
//go:noinline
func (p *Page) dispatchShared(m wire.Message, now time.Time, around Around) bool {
	if len(p.viewers()) > 0 {
		p.Expire(now)
	}
	for _, v := range p.viewers() {
		if node, version := v.sightOf(m.Node, m.Patch); node != 0 {
			refusal := wire.Expired
			if m.Patch >= v.expiredTo {
				refusal = p.outdatedSince(m, v.region)
			}
			if m.Node, m.Patch = node, version; refusal == "" {
				refusal = v.dispatch(m, now, around)
			}
			if refusal != "" {
				p.refuse(m, refusal, "")
			}
			return true
		}
	}
	return false
}

// dispatch is given the event in the shared instance's terms. If it cannot be run, it says why.
func (v *viewer) dispatch(m wire.Message, now time.Time, around Around) wire.Reason {
	s, p := v.shared, v.page
	if !s.take(p.ctx) {
		return wire.Failed
	}
	defer s.release()
	s.flush() // the event's row may have gone
	switch {
	case s.page.ctx.Err() != nil:
		return wire.Gone
	case m.Patch < s.oldest:
		return wire.Expired
	}
	invalidations, waiting := s.page.ownInvalidations(), s.page.pendingCount()
	s.sender = p.env
	s.page.Dispatch(m, now, func(ctx context.Context, tag string, run func(context.Context) error) error {
		v.handle(v.senderContext(ctx, m), m, tag, around, run)
		return nil
	})
	s.sender = nil
	if o := s.page.outgoing; o != nil && o.trailing != nil { // a refusal
		own := ensure(&p.outgoing)
		own.trailing, o.trailing = append(own.trailing, o.trailing...), nil
	}
	if s.page.ownInvalidations() != invalidations {
		noteInvalidation(v.region.instance.ctx)
	}
	e := s.page.pendingAt(waiting)
	if s.flush(); e != nil && e.alarm != nil {
		e.released = p.waitForShared(m.Number)
	}
	return ""
}

// handle runs a handler inside the sender's Around. What it returns is the sender's to deal with.
func (v *viewer) handle(ctx context.Context, m wire.Message, tag string, around Around, run func(context.Context) error) {
	in := v.region.instance
	if err := around.run(ctx, tag, Plain(run), nil); err != nil && !in.redirected(err) {
		v.page.failEvent(m, in, tag, err)
	}
}

// A senderContext is the context of a shared instance's handler. It has the values of the page that
// sent the event, and ends with that page. But its component, and what that is provided with, are the shared instance's.
type senderContext struct {
	*eventContext
	inside context.Context
	viewer *viewer
	host   uint32 // of the handler's component, as the shared instance numbers it; zero for the viewer's own
}

type senderKey struct{}

func (v *viewer) senderContext(inside context.Context, m wire.Message) *senderContext {
	c := &senderContext{&eventContext{v.region.instance.ctx, v.page.env, m.Number, m.Random}, inside, v, 0}
	if inner, nested := inside.(*senderContext); nested {
		c.host = inner.viewer.hostFor(inner.host)
	} else {
		c.host = Of(inside).hostNode()
	}
	return c
}

func (c *senderContext) Value(key any) any {
	switch key.(type) {
	case senderKey:
		return c
	case seam.LastingKey:
		return c.lasting
	case eventKey:
		return c.eventContext
	case Provided:
		return c.inside.Value(key)
	}
	if value := c.inside.Value(key); value != nil && key != cancelKey {
		return value
	}
	return c.eventContext.Value(key)
}

// lasting returns the context of the handler's component, in place of one that is derived from c.
func (c *senderContext) lasting(derived context.Context) context.Context {
	own := Of(c.inside).ctx
	if derived.Done() == c.Done() {
		return own
	}
	stoppable := newCancellable(own)
	context.AfterFunc(derived, stoppable.cancel)
	return stoppable
}

// cancelKey is the key under which package context finds what has cancelled a context, or will.
var cancelKey = keyUsedBy(func(ctx context.Context) { _ = context.Cause(cancelled{ctx}) })

type cancelled struct{ context.Context }

func (cancelled) Err() error { return context.Canceled }

// hostFor returns the page's id for a host in the shared instance or, failing that, the viewer's nearest host.
func (v *viewer) hostFor(source uint32) uint32 {
	if n := v.Numbering(); n != nil && n.Own(source) != 0 {
		return n.Own(source)
	}
	return v.region.instance.hostNode()
}

// Command is like [Instance.Command] for the component of ctx. In a shared instance's handler,
// it goes to the page that sent the event. what names the caller, as for [Must].
func Command(ctx context.Context, what string, name wire.Command, argument any) error {
	in := Must(ctx, what)
	if sender, sent := ctx.Value(senderKey{}).(*senderContext); sent {
		return sender.viewer.page.queue(nil, command{instance: sender.viewer.region.instance, name: name, sharedHost: sender.host}, argument)
	}
	if err := in.NeedPage("outside an event's handler, " + what); err != nil {
		return err
	}
	return in.Command(name, argument)
}

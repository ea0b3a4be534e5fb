package engine

import (
	"context"
	"crypto/rand"
)

// An eventContext is the context of an event's handler.
type eventContext struct {
	context.Context
	env    Environment
	number uint32
	random string // from the client, for an event that may be sent again
}

type eventKey struct{}

func (e *eventContext) Value(key any) any {
	if _, is := key.(eventKey); is {
		return e
	}
	return e.Context.Value(key)
}

// EventID returns the ID of the event that ctx belongs to or, if there is none, a new one.
func EventID(ctx context.Context) string {
	if e, running := ctx.Value(eventKey{}).(*eventContext); running {
		return e.env.EventID(e.number, e.random)
	}
	if in := Of(ctx); in != nil && in.page.settings.Development {
		place, _ := appPlace()
		in.Warn("on.ID (" + place + ") is called outside an event's handler, so each call gives another ID: " +
			"call it in the handler, and pass the result to any work that goes on elsewhere")
	}
	return rand.Text()
}

// WithEventOf returns ctx as the context of the event that from belongs to, if there is one.
func WithEventOf(ctx, from context.Context) context.Context {
	if e, running := from.Value(eventKey{}).(*eventContext); running {
		return &eventContext{ctx, e.env, e.number, e.random}
	}
	return ctx
}

// ChannelContext is the component's context, for a handler that a channel's event runs.
func (in *Instance) ChannelContext() context.Context {
	if x := in.page.extensions; x != nil && x.event != nil {
		return WithEventOf(in.ctx, x.event)
	}
	return in.ctx
}

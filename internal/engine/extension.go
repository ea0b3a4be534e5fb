package engine

import (
	"context"
	"encoding/json"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// extensions is what packages such as nav, dom and upload have added to a page.
type extensions struct {
	localsMu  sync.Mutex // held while one is made
	locals    map[any]any
	channels  map[string]ChannelHandler // by the name that the client sends; the inbox's lock guards it
	event     context.Context           // of the channel's event that is running
	fragments *templ.FragmentContext    // of a page that renders once, for templ.RenderFragments
	loads     *loads
	links     *links
	head      *headTags
	flashes   *flashes
	viewers   []*viewer
	templates fragment.TemplateNumbers // for those viewers
}

// Local returns the page's value for key, which start makes on first use. A loader
// may call it, beside the page's turn. start must not call it again.
func Local[T any](p *Page, key any, start func() T) T {
	p.inbox.mu.Lock()
	x := ensure(&p.extensions)
	p.inbox.mu.Unlock()
	x.localsMu.Lock()
	defer x.localsMu.Unlock()
	value, found := x.locals[key].(T)
	if !found {
		value = start()
		if x.locals == nil {
			x.locals = map[any]any{}
		}
		x.locals[key] = value
	}
	return value
}

// A ChannelHandler runs an event that is about the whole page.
type ChannelHandler func(payload json.RawMessage) error

// Handle makes a ChannelHandler a Handler.
func (c ChannelHandler) Handle(_ context.Context, payload []byte) error { return c(payload) }

// OnChannel has the page's events on that channel run f.
func (p *Page) OnChannel(channel wire.Channel, f ChannelHandler) {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	x := ensure(&p.extensions)
	if x.channels == nil {
		x.channels = map[string]ChannelHandler{}
	}
	x.channels[channel.String()] = f
}

func (p *Page) dispatchChannel(m wire.Message, around Around) {
	var parts [2]json.RawMessage
	var name string
	if json.Unmarshal(m.Payload, &parts) != nil || json.Unmarshal(parts[0], &name) != nil {
		p.env.Refuse("an event names neither a node nor a channel")
		return
	}
	if p.extensions == nil {
		return
	}
	x := p.extensions
	p.inbox.mu.Lock()
	channel := x.channels[name]
	p.inbox.mu.Unlock()
	if channel != nil {
		x.event = &eventContext{p.ctx, p.env, m.Number, m.Random}
		defer func() { x.event = nil }()
		if err := around.run(x.event, "", channel, parts[1]); err != nil {
			p.report(p.ctx, Failure{Phase: PhaseEvent, Err: err})
			p.refuse(m, wire.Failed, "")
		}
	}
}

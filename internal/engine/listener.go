package engine

import (
	"context"
	"net/url"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// A Handler runs an event. payload is valid JSON, or empty, and must not be kept.
type Handler interface {
	Handle(ctx context.Context, payload []byte) error
}

// A Typing is a Handler whose events carry what the user is typing.
type Typing interface {
	Handler
	Typing()
}

// A Binding is a Handler that also decides what its control shows.
type Binding interface {
	Typing
	// Show is called after the render, with the control that the binding is on.
	Show(control fragment.Control) fragment.Shown
	// Overrules reports whether the control, holding payload, must take what was rendered instead.
	Overrules(payload []byte) bool
}

// A Spec tells the client what to listen for and what to send: event types,
// then options. docs/reference/protocol.md lists them.
type Spec string

// NewSpec listens for any of the event types.
func NewSpec(types ...string) Spec { return Spec(joinEscaped(types)) }

// With adds an option.
func (s Spec) With(option string, values ...string) Spec {
	if len(values) > 0 {
		option += "=" + joinEscaped(values)
	}
	return s + ";" + Spec(option)
}

// Using has the client load a module for the listener.
func (s Spec) Using(module wire.Module) Spec { return s + ";use=" + Spec(module.String()) }

// Listening replaces the event types.
func (s Spec) Listening(types ...string) Spec {
	if _, options, has := strings.Cut(string(s), ";"); has {
		return NewSpec(types...) + ";" + Spec(options)
	}
	return NewSpec(types...)
}

func joinEscaped(values []string) string {
	escaped := make([]string, len(values))
	for i, value := range values {
		escaped[i] = strings.ReplaceAll(url.QueryEscape(value), "+", "%20")
	}
	return strings.Join(escaped, ",")
}

// A click is a listener whose spec is "click". Rows have so many that it is kept smaller than others.
type click struct {
	page    *Page
	handler Handler
}

type listener struct {
	click
	spec Spec
}

// Listen returns the attribute that has an element's events run h. A nil h is
// for a spec that the client deals with alone. The handler belongs to whichever
// region writes the attribute, so it may be handed to another component.
func Listen(ctx context.Context, spec Spec, h Handler) templ.Attributer {
	cc := componentContextOf(ctx)
	if cc == nil {
		place, _ := appPlace()
		stageOf(ctx).Warn("an event is bound outside any component (" + place + "), where nothing is live: " +
			"move it into a component's view")
		return templ.OrderedAttributes(nil)
	}
	if _, binds := h.(Binding); binds {
		cc.instance.WithPage("what a user types into a control with on.Bind or a form's field")
	}
	c := click{cc.instance.page, h}
	if spec == "click" {
		return new(c)
	}
	switch resends := strings.Contains(string(spec), string(Resend)); {
	case c.page.settings.FormPosts && strings.Contains(string(spec), ";send=form"):
		return &postable{newResendable(cc, c, spec, caller()), resends}
	case resends:
		return newResendable(cc, c, spec, caller())
	}
	return &listener{c, spec}
}

func (c *click) Items() []templ.KeyValue[string, any] { return c.mark(true) } // see fragment.Mark

func (l *listener) Items() []templ.KeyValue[string, any] { return l.markWith(l.spec) }

func (c *click) markWith(spec Spec) []templ.KeyValue[string, any] {
	if output := c.page.rendering.output; output != nil {
		output.needsInput = output.needsInput || strings.Contains(string(spec), ";")
		output.needsInstant = output.needsInstant || strings.Contains(string(spec), string(InstantSpec))
	}
	return c.mark(string(spec))
}

// mark gives the handler to the render in progress, and returns its attribute. That is good until the render ends.
func (c *click) mark(value any) []templ.KeyValue[string, any] {
	output := c.page.rendering.output
	if output == nil {
		return nil
	}
	mark := fragment.Mark
	switch c.handler.(type) {
	case Plain:
	case Binding:
		mark = fragment.BindingMark
	case *Effective:
		mark = fragment.EffectMark
	case Sorter:
		mark = fragment.ListMark
	}
	n := len(output.handlers)
	output.handlers, output.marks = append(output.handlers, c.handler), append(output.marks, templ.KV(mark(n), value))
	return output.marks[n : n+1 : n+1]
}

func (r *resendable) Items() []templ.KeyValue[string, any] {
	if output := r.page.rendering.output; output != nil {
		return r.markWith(r.signed(output))
	}
	return nil
}

// Joined is several sets of attributes as one.
type Joined []templ.Attributer

// Items lists the attributes of each, in order.
func (j Joined) Items() (items []templ.KeyValue[string, any]) {
	for _, a := range j {
		items = append(items, itemsOf(a)...)
	}
	return items
}

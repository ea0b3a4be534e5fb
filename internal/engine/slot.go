package engine

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/a-h/templ"
)

// A Slot shows, in a component's view, what its caller put under Name. Its own
// templ children show when the caller put nothing there.
type Slot struct {
	Name string
	of   *Instance // set for { children... }, which may be handed on to other templates
}

// Render writes a hole for the slot's region or, in a shadow root, a slot element.
func (s *Slot) Render(ctx context.Context, w io.Writer) error {
	cc, in, fallback := renderingContext(ctx), s.of, templ.Component(templ.NopComponent)
	if cc == nil {
		return errors.New("a slot can only be rendered in a component's view")
	}
	if in == nil {
		in, fallback = cc.instance, templ.GetChildren(ctx)
	}
	ctx = templ.ClearChildren(ctx)
	switch {
	case in.shadow && in.hasHost():
		if fill := cc.output.filling; fill == nil || fill.onto == cc.output {
			in.noteSlot(ctx, s.Name)
		}
		return wrap(ctx, w, "slot", "name", s.Name, fallback)
	case in.children == nil:
		return fallback.Render(ctx, w)
	}
	return cc.writeHole(ctx, w, caller(), s.Name, nil, newSlot(slot{of: in, name: s.Name, fallback: fallback}))
}

// Provided is the context key of a provider's value, which is a pointer.
type Provided struct{ By any }

func (in *Instance) noteSlot(ctx context.Context, name string) {
	h := in.ensureHooks()
	if h.slots == nil {
		h.slots = map[string]context.Context{}
	}
	h.slots[name] = ctx
}

// projected renders a shadow host's children with the providers that stand around their slot.
func (s *slot) projected(name string, children templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return children.Render(projection{ctx, s.around(cmp.Or[context.Context](s.of.ensureHooks().slots[name], s.of.ctx))}, w)
	})
}

type projection struct {
	context.Context
	atSlot context.Context
}

func (p projection) Value(key any) any {
	if _, provided := key.(Provided); provided {
		return p.atSlot.Value(key)
	}
	return p.Context.Value(key)
}

func wrap(ctx context.Context, w io.Writer, tag, attribute, value string, content templ.Component) error {
	start := "<" + tag + ">"
	if value != "" {
		start = "<" + tag + " " + attribute + `="` + templ.EscapeString(value) + `">`
	}
	return templ.Join(templ.Raw(start), content, templ.Raw("</"+tag+">")).Render(ctx, w)
}

// A slot is the region that shows a caller's children. It reads them from an
// observable, so new children render the slot again, but not the component's view.
type slot struct {
	of       *Instance
	name     string
	fallback templ.Component
	tenant   *tenant // set if the component is persistent
	light    bool    // it is the light DOM of a shadow host, and shows every fill
}

// A filling is a render of a caller's children, for one slot.
type filling struct {
	*slot
	onto   *renderOutput
	filled bool
}

func (s *slot) start(r *region) body { s.resume(r); return s }

func (s *slot) resume(r *region) bool {
	r.body = s
	author := s.of.author
	if s.tenant != nil {
		author = s.tenant.author
	}
	if author != nil {
		r.instance, r.ctx = author, &componentContext{Context: s.around(r.ctx), instance: author}
	}
	return true
}

func (s *slot) children(ctx context.Context) templ.Component {
	held := s.of.children
	if s.tenant != nil {
		held = &s.tenant.children
	}
	if children := *held.Get(ctx); children != nil {
		return children
	}
	if s.tenant != nil && s.name == "" && !s.light { // another component has no region for children that it was never given
		return s.fallback
	}
	return templ.NopComponent
}

func (s *slot) render(r *region) error {
	return r.page.renderInto(r, &r.site.parser, func(ctx context.Context, onto *renderOutput) templ.Component {
		children, fill := s.children(ctx), &filling{slot: s, onto: onto}
		if s.name == "" {
			onto.filling = fill
			if s.light {
				return s.projected("", children)
			}
			return children
		}
		// The children are one closure, so all of it runs and only the fill is kept.
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			discarded := r.page.newOutput()
			defer discarded.release()
			discarded.filling = fill
			if err := r.instance.write(ctx, discarded, children); err != nil || fill.filled {
				return err
			}
			return s.fallback.Render(ctx, w)
		})
	})
}

// A Fill puts its templ children in the slot of that name.
type Fill struct{ Name string }

// Render renders the children if their slot is the one being rendered.
func (c Fill) Render(ctx context.Context, w io.Writer) error {
	cc, children := renderingContext(ctx), templ.GetChildren(ctx)
	if cc == nil || cc.output.filling == nil || c.Name == "" {
		return errors.New("component.Fill needs a name, and must stand directly in the children of a component")
	}
	ctx = templ.ClearChildren(ctx)
	switch fill := cc.output.filling; {
	case fill.light:
		return wrap(ctx, w, "div", "slot", c.Name, fill.projected(c.Name, children))
	case fill.name == c.Name:
		fill.filled = true
		return cc.instance.write(ctx, fill.onto, children)
	}
	return nil
}

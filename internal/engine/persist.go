package engine

import (
	"context"
	"io"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/store"
)

// A persistent instance outlives a link to a page that renders it too, but its templ
// children are each page's own. So its slots have two regions. The outer one, a frame, is
// the instance's: two comments, between which the client can put the next page's nodes.
// The inner one shows the children, and is replaced at each link.

// A tenant is one page's use of a persistent instance.
type tenant struct {
	// author is the component whose template has the children. If that is the page's own template, it is a stand-in.
	author   *Instance
	standsIn bool
	values   context.Context // where the page calls the instance
	children store.Value[*templ.Component]
	stay     *stay // until its link is committed
}

var standInKind = &Kind{Tag: "page", Hostless: true, Internal: true}

// newTenant returns the tenant that calls in, from the template of author, which may be nil.
func newTenant(in, author *Instance, values context.Context, children templ.Component) *tenant {
	t := &tenant{author: author, values: values}
	if author == nil {
		t.author, t.standsIn = &Instance{page: in.page, kind: standInKind, region: in.region}, true
		t.author.begin(values)
	}
	t.children.Set(t.author.ctx, &children)
	return t
}

func (t *tenant) end() {
	if t.standsIn {
		t.author.unmount()
	}
}

// persist makes a new instance persistent.
func (in *Instance) persist(children templ.Component) {
	if !in.hasHost() {
		in.Warn("it has no element of its own in a table, a select or an SVG, so Persist has no effect")
		in.setChildren(children)
		return
	}
	in.setTenant(newTenant(in, in.author, in.lifetime.values, children))
	l := in.page.ensureLinks()
	in.page.inbox.mu.Lock()
	l.persistent = append(l.persistent, in)
	in.page.inbox.mu.Unlock()
	in.OnMount(func(context.Context) { in.page.readyLinks(l) })
	in.OnUnmount(func() {
		in.tenant().end()
		in.page.inbox.mu.Lock()
		defer in.page.inbox.mu.Unlock()
		l.persistent = slices.DeleteFunc(l.persistent, func(other *Instance) bool { return other == in })
	})
}

func (in *Instance) setTenant(t *tenant) { in.ensureHooks().tenant, in.children = t, &t.children }

// tenant returns nil unless the instance is persistent.
func (in *Instance) tenant() *tenant {
	if in.hooks == nil {
		return nil
	}
	return in.hooks.tenant
}

// Persists reports whether the page has a persistent instance. It may be called from any goroutine.
func (p *Page) Persists() bool {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return p.extensions != nil && p.extensions.links != nil && len(p.extensions.links.persistent) > 0
}

// A frame is the body of the region around a persistent instance's children.
type frame struct{ slot slot }

// newSlot returns what fills the hole of a slot.
func newSlot(s slot) child {
	if s.of.tenant() != nil {
		return &frame{s}
	}
	return &s
}

func (f *frame) start(*region) body    { return f }
func (f *frame) resume(r *region) bool { r.body = f; return true }

func (f *frame) render(r *region) error {
	return r.page.renderInto(r, &frameSite.parser, func(context.Context, *renderOutput) templ.Component { return f })
}

var frameSite, tenantSite site

// Render writes the frame's markup.
func (f *frame) Render(ctx context.Context, w io.Writer) error {
	const edge = "<!---->"
	t := f.slot.of.tenant()
	_, _ = io.WriteString(w, edge) // w is a buffer, and the hole has no key
	_ = renderingContext(ctx).writeHole(ctx, w, call{site: &tenantSite}, t, nil, f.slotFor(t))
	_, err := io.WriteString(w, edge)
	return err
}

func (f *frame) slotFor(t *tenant) *slot {
	s := f.slot
	s.tenant = t
	return &s
}

// frames lists the regions around a persistent instance's children.
func (in *Instance) frames() (frames []*region) {
	in.region.walkWhile(func(r *region) bool {
		f, is := r.body.(*frame)
		if is = is && f.slot.of == in; is && len(r.children()) > 0 {
			frames = append(frames, r)
		}
		return !is
	})
	return frames
}

// walkOwn visits the regions of a persistent instance, apart from its children.
func (in *Instance) walkOwn(visit func(*region)) {
	in.region.walkWhile(func(r *region) bool {
		visit(r)
		f, is := r.body.(*frame)
		return !is || f.slot.of != in
	})
}

// walkWhile is like walk, and skips the children of a region for which visit returns false.
func (r *region) walkWhile(visit func(*region) bool) {
	if !r.dead && visit(r) {
		for _, child := range r.children() {
			child.walkWhile(visit)
		}
	}
}

// A tenantContext has the values of the page that gave a persistent instance its
// children, and beside them only what the instance itself provides.
type tenantContext struct {
	context.Context
	of     *Instance
	atSlot context.Context
}

func (c tenantContext) Value(key any) any {
	if _, provided := key.(Provided); provided {
		if value := c.atSlot.Value(key); value != c.of.lifetime.values.Value(key) {
			return value
		}
	}
	return c.Context.Value(key)
}

// around returns the context for a slot's content, given the context where the slot stands.
func (s *slot) around(atSlot context.Context) context.Context {
	if s.tenant == nil {
		return atSlot
	}
	if s.tenant.standsIn {
		return tenantContext{s.tenant.author.ctx, s.of, atSlot}
	}
	return tenantContext{s.tenant.values, s.of, atSlot}
}

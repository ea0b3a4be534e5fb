package engine

import (
	"context"
	"errors"
	"io"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/store"
)

// implicitRoot is the component around a block that a page's own template calls outside any component.
var implicitRoot = Define(&Kind{Tag: "page", Hostless: true, Internal: true},
	func(ctx context.Context, content store.Readable[templ.Component]) (templ.Component, error) {
		return content.Get(store.Untracked(ctx)), nil
	})

// renderAsRoot makes c, with the templ children in ctx, a root of its own.
func renderAsRoot(ctx context.Context, w io.Writer, c templ.Component) error {
	children := templ.GetChildren(ctx)
	return implicitRoot.With(templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return c.Render(templ.WithChildren(ctx, children), w)
	})).Render(templ.ClearChildren(ctx), w)
}

// Observe gives its templ children a region.
type Observe struct{}

// Render writes a hole for the region.
func (o Observe) Render(ctx context.Context, w io.Writer) error {
	cc := renderingContext(ctx)
	if cc == nil {
		return renderAsRoot(ctx, w, o)
	}
	return cc.writeHole(templ.ClearChildren(ctx), w, caller(), o, nil, &block{templ.GetChildren(ctx)})
}

type block struct{ content templ.Component }

func (b *block) start(*region) body    { return b }
func (b *block) resume(r *region) bool { r.body = b; return true }

func (b *block) render(r *region) error {
	return r.page.renderInto(r, &r.site.parser, func(context.Context, *renderOutput) templ.Component { return b.content })
}

// Key gives its templ children an identity. They render at once, as part of
// the template around them, and are only parsed later.
type Key struct{ Value any }

// Render renders the children, and writes a hole for their region.
func (k Key) Render(ctx context.Context, w io.Writer) error {
	cc, children := renderingContext(ctx), templ.GetChildren(ctx)
	ctx = templ.ClearChildren(ctx)
	if cc == nil {
		return children.Render(ctx, w)
	}
	key := k.Value
	if key == nil {
		key = k
	}
	outer, content := cc.output, &keyed{cc.instance.page.newOutput()}
	content.output.region, content.output.ctx, content.output.outer, content.output.key = outer.region, outer.ctx, outer, key
	if err := cc.instance.write(ctx, content.output, children); err != nil {
		return err
	}
	return cc.writeHole(ctx, w, caller(), Key{}, key, content)
}

type keyed struct{ output *renderOutput }

func (k *keyed) start(r *region) body  { r.keyed = true; return k }
func (k *keyed) resume(r *region) bool { r.body = k; return true }

func (k *keyed) render(r *region) error {
	output := k.output
	if k.output = nil; output == nil {
		return nil
	}
	defer output.release()
	return r.page.commit(r, output, &r.site.parser)
}

// A Boundary shows a fallback in place of its templ children once any of them fails to set up or render.
type Boundary struct {
	Fallback func(err error, retry func(context.Context) error) templ.Component
}

// Render writes a hole for the region.
func (b Boundary) Render(ctx context.Context, w io.Writer) error {
	cc := renderingContext(ctx)
	if cc == nil {
		return renderAsRoot(ctx, w, b)
	}
	return cc.writeHole(templ.ClearChildren(ctx), w, caller(), (*boundary)(nil), nil, &boundary{Boundary: b, content: templ.GetChildren(ctx)})
}

type boundary struct {
	Boundary
	content templ.Component
	caught  error
}

func (b *boundary) start(*region) body { return b }

func (b *boundary) resume(r *region) bool {
	b.caught, r.body = r.body.(*boundary).caught, b
	return true
}

func (b *boundary) render(r *region) error {
	retry := func(context.Context) error {
		r.instance.Schedule(func() {
			r.body.(*boundary).caught = nil
			r.page.force(r)
		})
		return nil
	}
	return r.page.renderInto(r, &r.site.parser, func(context.Context, *renderOutput) templ.Component {
		if b.caught != nil {
			return b.Fallback(b.caught, retry)
		}
		return b.content
	})
}

// catch hands an error to the nearest boundary, and reports whether there was one.
func (p *Page) catch(r *region, err error) bool {
	// A boundary that already shows its fallback passes the error up. One that has
	// caught an error but not yet rendered again adds this error to the first.
	for ; r != nil; r = r.parent {
		if b, is := r.body.(*boundary); is && (b.caught == nil || r.forced) {
			b.caught = errors.Join(b.caught, err)
			p.force(r)
			return true
		}
		// The children that a link brings for a persistent instance have a new place above that instance.
		if s, is := r.body.(*slot); is && s.tenant != nil && s.tenant.stay != nil {
			if s.tenant.stay.catch(r.parent, err) {
				return true
			}
			r = s.tenant.stay.region
		}
	}
	return false
}

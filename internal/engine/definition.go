package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/equal"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// A Kind is what the instances of one component share, apart from their types.
type Kind struct {
	Tag      string
	Shadow   bool
	Hostless bool
	// Stylesheet names the component's CSS in package asset, if it has any.
	Stylesheet string
	// Internal marks a kind that the app did not define, and cannot give a key.
	Internal bool
	// ByProps says that other props are another instance. See byprops.go.
	ByProps bool
	// Persist says that an instance outlives a link to a page that renders it too. See persist.go.
	Persist bool
	// Shared says that all pages show one instance for the same props. See sharing.go.
	Shared bool
	// Clash says where else the tag is defined. It is set after the kind is in use.
	Clash atomic.Pointer[string]

	hostParser, viewParser fragment.Parser
}

// A Definition is a component.
type Definition[P any] struct {
	*Kind
	setup          func(context.Context, store.Readable[P]) (templ.Component, error)
	same, sameData func(a, b *P) bool
}

// Define returns a component.
func Define[P any](kind *Kind, setup func(context.Context, store.Readable[P]) (templ.Component, error)) *Definition[P] {
	return &Definition[P]{kind, setup, equal.Props[P](), equal.Data[P]()}
}

// With returns a use of the component.
func (d *Definition[P]) With(props P) templ.Component { return &use[P]{definition: d, props: props} }

type use[P any] struct {
	definition *Definition[P]
	props      P
}

func (u *use[P]) Render(ctx context.Context, w io.Writer) error {
	given := &given[P]{use: u, children: childrenOf(ctx)}
	if cc := renderingContext(ctx); cc != nil {
		if u.definition.Persist && InErrorPage(ctx) { // the page around it has the layout already
			return templ.GetChildren(ctx).Render(templ.ClearChildren(ctx), w)
		}
		return cc.writeHole(ctx, w, caller(), u.definition.Kind, u.key(), given)
	}
	return stageOf(ctx).Render(ctx, w, Root{u.definition.Kind, given})
}

var noChildren = reflect.ValueOf(templ.NopComponent).Pointer()

// childrenOf returns the templ children of a call, or nil.
func childrenOf(ctx context.Context) templ.Component {
	children := templ.GetChildren(ctx)
	if f, is := children.(templ.ComponentFunc); is && reflect.ValueOf(f).Pointer() == noChildren {
		return nil
	}
	return children
}

// given is the props and templ children that one render of a parent gives a component.
type given[P any] struct {
	*use[P]
	children templ.Component
}

// props are held by pointer, so that the store wakes readers exactly when they are replaced.
type props[P any] struct{ current store.Value[*P] }

func (p *props[P]) Get(ctx context.Context) P { return *p.current.Get(ctx) }

func (g *given[P]) start(r *region) body {
	d := g.definition
	if d.Persist {
		if s := g.claim(r); s != nil {
			return s
		}
	}
	in, held := newInstance(r, d.Kind), new(props[P])
	held.current.Set(in.ctx, &g.props)
	if in.props = held; d.Persist && !in.Embedded() && in.page.shared() == nil {
		in.persist(g.children)
	} else {
		in.setChildren(g.children)
	}
	if d.Shared && !in.isSharedRoot() {
		g.startViewer(in)
		return in
	}
	in.setup = func() (templ.Component, error) {
		view, err := d.setup(in.ctx, held)
		if err == nil && view == nil {
			err = errors.New("setup returned no view: return a templ component, or templ.NopComponent")
		}
		return view, err
	}
	return in
}

func (g *given[P]) resume(r *region) bool {
	in, isInstance := r.body.(*Instance)
	switch {
	case !isInstance:
		g.resumeStay(r.body.(*stay))
	case g.definition.ByProps:
		g.resumeByProps(r)
	default:
		in.setChildren(g.children)
		g.giveProps(in)
		in.warnOfLoop()
	}
	return false
}

// giveProps hands an instance the props, if they are not the ones that it has.
func (g *given[P]) giveProps(in *Instance) {
	d, held := g.definition, in.props.(*props[P])
	if d.ByProps {
		return
	}
	err := guard(func() error { // an Equal method is the app's code
		if old := held.current.Peek(); !d.same(old, &g.props) {
			in.givenOtherProps(!d.sameData(old, &g.props))
			held.current.Set(in.ctx, &g.props)
			in.page.rendering.moreWork = true
		}
		return nil
	})
	if err != nil {
		in.page.failRegion(in.region, fmt.Errorf("comparing props: %w", err))
	}
}

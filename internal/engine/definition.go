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
	in, d := newInstance(r, g.definition.Kind), g.definition
	held := new(props[P])
	held.current.Set(in.ctx, &g.props)
	in.props = held
	in.setChildren(g.children)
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
	in, d := r.body.(*Instance), g.definition
	if d.ByProps {
		g.resumeByProps(r)
		return false
	}
	held := in.props.(*props[P])
	in.setChildren(g.children)
	err := guard(func() error { // an Equal method is the app's code
		if old := held.current.Peek(); !d.same(old, &g.props) {
			in.givenOtherProps(!d.sameData(old, &g.props))
			held.current.Set(in.ctx, &g.props)
			in.page.rendering.moreWork = true
		}
		return nil
	})
	if err != nil {
		in.page.failRegion(r, fmt.Errorf("comparing props: %w", err))
	}
	in.warnOfLoop()
	return false
}

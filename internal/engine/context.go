package engine

import (
	"context"
	"fmt"

	"github.com/wirelet/wirelet/internal/seam"
)

// A componentContext is the context of a component's code. It has an output only during a render.
type componentContext struct {
	context.Context
	instance *Instance
	output   *renderOutput
}

type componentContextKey struct{}

func (cc *componentContext) Value(key any) any {
	switch key.(type) {
	case componentContextKey:
		return cc
	case seam.OwnerKey:
		return cc.instance
	case seam.AnsweringKey:
		if cc.output != nil && cc.instance.page.client.answering {
			return true
		}
		return nil
	}
	if cc.output != nil && key == templStateKey {
		return cc.output.templState
	}
	if key == fragmentsKey { // never the request's, which writes to its response
		if cc.output == nil || cc.output.selection == nil {
			return nil
		}
		return &cc.output.selection.FragmentContext
	}
	return cc.Context.Value(key)
}

func componentContextOf(ctx context.Context) *componentContext {
	cc, _ := ctx.Value(componentContextKey{}).(*componentContext)
	return cc
}

// renderingContext returns the componentContext of the render that ctx belongs to, or nil.
func renderingContext(ctx context.Context) *componentContext {
	if cc := componentContextOf(ctx); cc != nil && cc.output != nil {
		return cc
	}
	return nil
}

// Of returns the component that ctx belongs to, or nil.
func Of(ctx context.Context) *Instance {
	if cc := componentContextOf(ctx); cc != nil {
		return cc.instance
	}
	return nil
}

// MustHavePage is like Must for a function that needs the component's page too, and so panics in a shared one.
func MustHavePage(ctx context.Context, what string) *Instance {
	return Must(ctx, what).WithPage(what)
}

// WithPage returns in, or panics with the error of NeedPage.
func (in *Instance) WithPage(what string) *Instance {
	if err := in.NeedPage(what); err != nil {
		panic(err)
	}
	return in
}

// Must is like Of for a function, named by what, that needs a component and
// must not be called by a render. Its panic says how to fix the call.
func Must(ctx context.Context, what string) *Instance {
	cc := componentContextOf(ctx)
	if cc == nil || cc.output != nil {
		place, _ := appPlace()
		panic(fmt.Sprintf("%s (%s) needs the ctx of a component's setup or handler: a render runs many times, "+
			"and code outside a component has no page", what, place))
	}
	return cc.instance
}

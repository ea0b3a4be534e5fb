package engine

import (
	"context"

	"github.com/a-h/templ"
)

// view is the body of the region that shows a component's view.
type view struct{}

func (v view) start(r *region) body {
	v.resume(r)
	if viewer := r.instance.viewer(); viewer != nil {
		return viewer
	}
	return v
}

func (view) resume(r *region) bool {
	if in := r.instance; in.children != nil {
		r.ctx = templ.WithChildren(in.ctx, &Slot{of: in})
	} else {
		r.ctx = in.ctx
	}
	return false
}

func (view) render(r *region) error {
	in := r.instance
	return r.page.renderInto(r, &in.kind.viewParser, func(context.Context, *renderOutput) templ.Component { return in.view })
}

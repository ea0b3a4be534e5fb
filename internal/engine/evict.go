package engine

import (
	"errors"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/wire"
)

// failLate has a mounted component fail as if its setup had returned err, and so
// takes what it shows off the page. It may be called from any goroutine.
func (in *Instance) failLate(err error) {
	in.Schedule(func() {
		switch {
		case in.ctx.Err() != nil:
		case in.isSharedRoot():
			if response, _ := errors.AsType[*ResponseError](err); response.Location == "" {
				in.FailLoad(err)
			}
			in.page.shared().fail(reportedError{err})
		default:
			in.setup = func() (templ.Component, error) { return nil, in.asRootsFailure(err) }
			in.page.force(in.region)
		}
	})
}

// asRootsFailure turns a live root's status into a reload. A root's setup decides
// the response, and with no ErrorPage there is nothing to show in its place.
func (in *Instance) asRootsFailure(err error) error {
	response, is := errors.AsType[*ResponseError](err)
	if !is || response.Location != "" || in.region.parent != nil || in.Embedded() || in.page.rendering.mounting != nil ||
		in.page.settings.ErrorPage != nil {
		return err
	}
	// The page is loaded again, and setup meets the same status, this time in a request.
	if in.page.Command(wire.NavLoad, "") != nil {
		return err
	}
	return errAnswered
}

// errAnswered is a failure that needs no report, since the browser has been told what to do.
var errAnswered = errors.New("the page is loaded again")

// showInstead renders the host of a component whose setup has failed, with another view in it.
func (in *Instance) showInstead(view templ.Component) {
	if in.hooks != nil {
		*in.hooks = hooks{}
	}
	in.view, in.children = view, nil
	in.page.unmountChildren(in.region)
	_ = in.render(in.region) // the host has none of the app's code left to fail
}

// unmountChildren ends what is inside a region. The region's next render replaces it.
func (p *Page) unmountChildren(r *region) {
	for _, child := range r.children() {
		p.unmount(child)
	}
}

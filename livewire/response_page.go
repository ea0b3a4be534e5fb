package livewire

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"net/http"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// This file is the part of a response that makes its page live.

func (res *response) render(ctx context.Context, w io.Writer, root engine.Root) error {
	res.expectComponent()
	if res.isMereFragment(ctx) {
		return res.note(ctx, res.inert().Render(ctx, w, root))
	}
	if res.request.Method != http.MethodGet || res.committed {
		if res.committed {
			res.Warn(root.Tag() + ": it is rendered after the response was flushed, so it is not live: render livewire.Script() before the first flush")
		} else if res.request.Method != http.MethodHead {
			res.Warn(root.Tag() + ": it is rendered for a request that is not a GET, so it is not live: redirect to a page instead")
		}
		return res.note(ctx, res.inert().Render(ctx, w, root))
	}
	if res.link() != nil && res.request.Context().Err() != nil { // it has been given up
		return res.note(ctx, context.Canceled)
	}
	if res.session == nil && res.graft == nil {
		res.begin(ctx)
	}
	if res.post != nil {
		return res.mountAsMarker(ctx, w, root)
	}
	markup := buffers.Get().(*[]byte)
	defer buffers.Put(markup)
	if err := res.appendRoot(ctx, root, markup); err != nil {
		return err
	}
	if res.server.config.Minify {
		res.markups = append(res.markups, bytes.Clone(*markup))
	}
	_, err := w.Write(*markup)
	return err
}

// link returns nil unless the request is a link's from a session of this server.
func (res *response) link() *visit {
	if res.forLink == nil {
		return nil
	}
	return res.forLink.link
}

// begin finds the page a session: the one that its link comes from, or a new one.
func (res *response) begin(ctx context.Context) {
	s, l := res.server, res.link()
	identity, owner := s.credentialsOf(res.request, res.Header())
	described := wire.Page{Build: s.build, Policy: policyOf(res.Header()), HTTP: s.fallbackFor(res.request)}
	if sameUser := l.isOwners(owner); sameUser && l.from.page.Persists() {
		res.graft = l.graft(ctx, targetOf(res.request))
	} else if res.follows = sameUser; sameUser {
		described.Follows = l.number
	}
	if g := res.graft; g != nil {
		described.Link, described.Flash = l.number, res.showFlashes(g.mounted.Show)
		g.stamp = described
		return
	}
	res.session = s.newSession(res.request, identity, owner)
	described.Session, described.User, described.Flash = res.session.token, res.session.user(), res.showFlashes(res.session.page.Show)
	if res.stamp = stampOf(described); res.follows {
		res.session.route.replaces = l.from.token
	}
}

// appendRoot mounts a root, and puts its markup in a buffer.
func (res *response) appendRoot(ctx context.Context, root engine.Root, markup *[]byte) error {
	if res.graft != nil {
		own, err := res.graft.render(ctx, root)
		if res.note(ctx, err) == nil {
			res.roots, *markup = append(res.roots, root.Tag()), res.prepareForms(append((*markup)[:0], own...))
		}
		return err
	}
	extra := ""
	if len(res.roots) == 0 {
		extra = string(res.stamp)
	}
	return res.mount(ctx, root, func() {
		page := res.session.page
		if *markup = page.AppendRoot((*markup)[:0], len(res.roots)-1, extra); page.NeedsInputModule() { // or else it has no form
			*markup = res.prepareForms(*markup)
		}
	})
}

// finish sends what was held back, and reports whether its page is live.
func (res *response) finish() (live bool) {
	if res.committed {
		return false
	}
	status, header := cmp.Or(res.status, http.StatusOK), res.Header()
	if instead := res.instead(status); instead != nil {
		res.overrule(instead)
		return false
	}
	if res.post != nil && res.finishPost(status) {
		return false
	}
	defer res.commit()
	if len(res.roots) == 0 || res.body == nil {
		res.escapeBase()
		return false
	}
	header.Del("Content-Length")
	if res.graft != nil {
		if res.forLink.grafted = true; res.isEditable() {
			res.forLink.keepWhole(res)
		}
	}
	if status != http.StatusOK || res.failure != nil {
		res.Warn(res.roots[0] + ": it is rendered in a response that is not a 200, so it is not live")
		if res.isEditable() && res.graft == nil {
			*res.body = bytes.Replace(*res.body, res.stamp, nil, 1)
		}
		res.escapeBase()
		return false
	}
	if !res.hasScript {
		res.Warn(res.roots[0] + ": its page does not load the client, so it is not live: put @livewire.Script() in the head")
	}
	forbidCaching(header)
	header.Set(wire.HeaderBuild, res.server.build)
	res.settleFlashes(true)
	res.escapeBase()
	if res.isEditable() {
		res.edit()
	}
	return res.register()
}

// edit gives the page its components' head tags and the smallest client that will do, and minifies it.
func (res *response) edit() {
	if g := res.graft; g != nil {
		if !g.from.takeWithin(res.request.Context(), joinTime) {
			return
		}
		if !res.streamed && g.mounted.Waits() {
			*res.body = g.mounted.InsertHead(*res.body)
		}
		if !g.from.page.NeedsInputModule() {
			*res.body = withPlainScript(*res.body)
		}
		g.from.release()
	} else {
		res.session.take()
		if !res.streamed {
			*res.body = res.session.page.InsertHead(*res.body)
		}
		if !res.session.page.DequeueInputModule() {
			*res.body = withPlainScript(*res.body)
		}
		res.session.release()
	}
	if res.server.config.Minify && !res.streamed {
		*res.body = minifyAround(*res.body, res.markups)
	}
}

// register has the page wait for its client, and reports whether one may come.
func (res *response) register() bool {
	registry, l := &res.server.registry, res.link()
	if l != nil && res.request.Context().Err() != nil {
		return false
	}
	if res.graft != nil {
		registry.recount(l.from)
		return l.answer(nil, false, res.roots)
	}
	if res.session.route.roots = res.roots; !registry.add(res.session) {
		return false // the page will connect to the next server
	}
	registry.park(res.session, nil, &registry.unclaimed)
	return l == nil || l.answer(res.session, res.follows, nil)
}

func forbidCaching(header http.Header) {
	header.Set("Cache-Control", "private, no-store")
	header.Del("Etag")
	header.Del("Last-Modified")
}

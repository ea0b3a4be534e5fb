package engine

import (
	"context"
	"io"
	"slices"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A viewer shows a shared instance on one page. It is the view of a component of that page, which
// has the host element and none of the app's code, and it is the body of that view's region.
type viewer struct {
	woken atomic.Bool
	gone  bool

	// The audience's lock guards these. Only the page's turn writes any but place, so it reads those without.
	following bool // it has been sent whole, and is at version
	version   uint32
	place     int // among the audience
	sights    []sight

	page      *Page
	region    *region
	shared    *shared
	outline   *outline
	expiredTo uint32 // sights from before this patch have been dropped
	fragment.Replica
}

// startViewer is start for a shared component.
func (g *given[P]) startViewer(in *Instance) {
	in.setup = func() (templ.Component, error) {
		if err := CheckProps(g.props); err != nil {
			return nil, err
		}
		return in.watch(sharedKey{in.kind, g.props, in.region.parseContext.Kind()}, Root{in.kind, &given[P]{use: g.use}}, g.children != nil && !in.Embedded())
	}
}

// watch is the setup of a component that stands for a shared instance.
func (in *Instance) watch(key sharedKey, root Root, hasChildren bool) (templ.Component, error) {
	p := in.page
	if hasChildren {
		return nil, (&shared{key: key}).refusal("what its caller gives it as children")
	}
	s, err := sharingOf(p).join(in, key, root)
	if err != nil {
		return nil, err
	}
	v := &viewer{page: p, shared: s}
	p.inbox.mu.Lock()
	x := ensure(&p.extensions)
	p.inbox.mu.Unlock()
	v.Origin, v.Numbers, x.viewers = v, &x.templates, append(x.viewers, v)
	in.OnUnmount(v.unmount)
	select {
	case <-s.mounted:
	default: // only then is the component's Done channel worth making
		select {
		case <-s.mounted:
		case <-in.ctx.Done():
			return nil, in.ctx.Err()
		}
	}
	s.settle(p.ctx)
	s.mu.Lock()
	v.outline, err = s.outline, s.failure
	s.mu.Unlock()
	if err != nil {
		return nil, err
	}
	p.requireModules(v.outline.needs)
	in.dropsHost = v.outline.inTable && in.region.parent == nil && !in.Embedded()
	if !s.attached.Load() {
		in.OnMount(func(context.Context) { s.attach() })
	}
	return v, nil
}

// Render writes nothing. It only lets a viewer be an instance's view.
func (*viewer) Render(context.Context, io.Writer) error { return nil }

func (v *viewer) render(r *region) error {
	if v.region == nil {
		v.region = r
		v.shared.add(v)
		v.page.tree.document.Replicate(&r.Fragment, &v.Replica)
	}
	v.follow()
	return nil
}

// viewer returns nil unless the component stands for a shared instance.
func (in *Instance) viewer() *viewer {
	v, _ := in.view.(*viewer)
	return v
}

// viewers returns those of the page. Some may have unmounted, or not yet rendered.
func (p *Page) viewers() []*viewer {
	if p.extensions == nil {
		return nil
	}
	return p.extensions.viewers
}

// settleViewers lets the answer to an event show what the event has changed in shared instances.
func (p *Page) settleViewers() {
	if p.client.answering {
		for _, v := range p.viewers() {
			v.shared.settle(p.ctx)
		}
	}
}

// wake may be called from any goroutine. A write to thousands of pages finds each of them
// cold in the processor's cache, so this path leaves their regions and queues alone.
func (v *viewer) wake() {
	v.woken.Store(true)
	inbox := &v.page.inbox
	inbox.mu.Lock()
	if !inbox.viewersDue && !inbox.held {
		inbox.wakePending.Store(true)
	}
	inbox.viewersDue = true
	inbox.mu.Unlock()
	v.page.wakeEnvironment()
}

// followViewers brings those up to date that have been woken. A link's wait for its commit.
func (p *Page) followViewers() {
	if p.extensions == nil || p.mountingLink() != nil {
		return
	}
	p.inbox.mu.Lock()
	p.inbox.viewersDue = false
	p.inbox.mu.Unlock()
	for _, v := range p.extensions.viewers {
		if v.woken.Load() && !v.gone && (p.extensions.links == nil || v.region.instance.Link() == nil) {
			v.follow()
		}
	}
}

// Restart gives the page the latest snapshot.
func (v *viewer) Restart(numbering *fragment.Numbering) *fragment.Snapshot {
	s := v.shared
	snapshot := s.lockAtSnapshot(v.page.ctx)
	if v.following = snapshot != nil; v.following {
		v.version = s.version
		v.note(numbering)
	} else {
		snapshot = new(fragment.Snapshot)
	}
	outline := s.outline
	s.mu.Unlock()
	v.adopt(outline)
	return snapshot
}

// follow brings the page up to date.
func (v *viewer) follow() {
	s, r, p := v.shared, v.region, v.page
	v.woken.Store(false)
	var shown *fragment.Snapshot
	if p.shared() != nil && v.following {
		if shown = s.lockAtSnapshot(p.ctx); shown == nil {
			v.following = false
		}
	} else {
		s.mu.Lock()
	}
	outline, failure := s.outline, s.failure
	changes, kept := s.since(v.version)
	behind := v.following && failure == nil && (!kept || v.Numbering().Worn())
	if v.following = v.following && failure == nil && !behind; !v.following {
		changes = nil
	} else if len(changes) > 0 {
		v.version = s.version
		v.note(v.Numbering())
	}
	s.mu.Unlock()

	v.adopt(outline)
	for _, change := range changes {
		p.tree.document.Relay(&r.Fragment, &v.Replica, change)
	}
	switch {
	case failure != nil:
		r.instance.failLate(failure)
	case behind && shown != nil:
		p.tree.document.Replace(&r.Fragment)
	case behind:
		p.sendAgain(r)
	case shown != nil:
		v.Show(shown)
	}
}

// adopt gives the page what a new outline asks for.
func (v *viewer) adopt(next *outline) {
	if next != v.outline {
		v.outline = next
		v.page.requireModules(next.needs)
		v.page.redo(v.region.parent)
	}
}

// unmount lets go of the shared instance after this round of renders, which may show it in another place.
func (v *viewer) unmount() {
	p := v.page
	v.shared.remove(v)
	v.gone, v.sights = true, nil
	if v.End(); p.ctx.Err() == nil { // or else Close does it
		p.rendering.moreWork = true
		enqueue(p, &p.inbox.tasks, func() {
			x := p.extensions
			x.viewers = slices.DeleteFunc(x.viewers, func(other *viewer) bool { return other == v })
			v.shared.leave(p)
		})
	}
}

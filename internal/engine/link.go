package engine

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/head"
	"github.com/wirelet/wirelet/internal/wire"
)

// links is what a page has for links that keep its persistent instances. The inbox's lock guards its lists.
type links struct {
	persistent []*Instance
	stayers    []stayer
	followers  []func(*Link)

	// These belong to the page's turn.
	next  *Link
	ready bool
}

// A stayer is a function to call if its instance stays through a link.
type stayer struct {
	instance *Instance
	run      func()
}

func (p *Page) ensureLinks() *links {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return ensure(&ensure(&p.extensions).links)
}

// readyLinks has the client fetch what a link needs, before the first is clicked.
func (p *Page) readyLinks(all *links) {
	if !all.ready {
		all.ready = p.Command(wire.NavReady, nil) == nil
	}
}

// A Link is the next page, mounted beside the one that is shown. Until it is committed,
// its regions render only as their root is mounted, and nothing of it reaches the client
// but its HTML. So dropping it changes nothing.
type Link struct {
	page    *Page
	address string
	state   atomic.Int32

	roots     []*region
	stays     []*stay
	dirty     []*region
	styles    *styles
	displaced []head.Tag

	// The inbox's lock guards these.
	instances []*Instance
	commands  []command
	atCommit  []func()
}

const (
	linkWaiting = iota
	linkCommitted
	linkDropped
)

// A linkRoot is one root of a Link. Its instances point to it.
type linkRoot struct{ *Link }

// BeginLink starts the next page, at a path and query, in place of any that is waiting.
func (p *Page) BeginLink(address string) *Link {
	all := p.ensureLinks()
	all.next.Drop()
	all.next = &Link{page: p, address: address}
	return all.next
}

// Link returns the link that brings the component, or nil once the component is on the page
// that is shown. It may be called from any goroutine.
func (in *Instance) Link() *Link {
	if root := in.linkRoot(); root != nil {
		return root.Link
	}
	return nil
}

func (in *Instance) linkRoot() *linkRoot {
	if in == nil || in.link == nil || in.link.state.Load() == linkCommitted {
		return nil
	}
	return in.link
}

// adopt makes a new instance one of a link's.
func (root *linkRoot) adopt(in *Instance) {
	inbox := &root.page.inbox
	inbox.mu.Lock()
	in.link, root.instances = root, append(root.instances, in)
	inbox.mu.Unlock()
	if root.state.Load() == linkDropped {
		in.lifetime.end()
	}
}

// Waits reports whether the link may yet be committed. It may be called from any goroutine.
func (l *Link) Waits() bool { return l.state.Load() == linkWaiting }

// OnLink has f run first whenever a link is committed, once the last page's components have gone. It may be called from any goroutine.
func (p *Page) OnLink(f func(*Link)) {
	all := p.ensureLinks()
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	all.followers = append(all.followers, f)
}

// AtCommit has f run when the link's page takes the place of the last, whose components have gone by then.
// It may be called from any goroutine. If the link has just been committed, it reports false.
func (l *Link) AtCommit(f func()) bool {
	l.page.inbox.mu.Lock()
	defer l.page.inbox.mu.Unlock()
	if l.Waits() {
		l.atCommit = append(l.atCommit, f)
	}
	return l.state.Load() != linkCommitted
}

// OnStay has f run whenever the component has stayed through a link, before the new page's OnMount callbacks.
func (in *Instance) OnStay(f func()) {
	if !in.mayStay() {
		return
	}
	all, mu := in.page.ensureLinks(), &in.page.inbox.mu
	mu.Lock()
	defer mu.Unlock()
	all.stayers = append(slices.DeleteFunc(all.stayers, stayer.hasGone), stayer{in, f})
}

func (s stayer) hasGone() bool { return hasGone(s.instance) }

// mayStay reports whether the component is persistent, or part of the view of one that is.
func (in *Instance) mayStay() bool {
	for ; in != nil; in = in.author {
		if in.kind.Persist {
			return true
		}
	}
	return false
}

// Cancel ends the contexts of a link that will not be committed. It may be called from any goroutine. Drop must follow.
func (l *Link) Cancel() {
	l.page.inbox.mu.Lock()
	l.state.CompareAndSwap(linkWaiting, linkDropped)
	instances := l.instances
	l.instances, l.commands, l.atCommit = nil, nil, nil
	l.page.inbox.mu.Unlock()
	for _, in := range instances {
		in.lifetime.end()
	}
}

// Drop unmounts a link, unless it has been committed. l may be nil.
func (l *Link) Drop() {
	if l == nil || l.state.Load() == linkCommitted {
		return
	}
	l.Cancel()
	for _, root := range l.roots {
		l.page.unmount(root)
	}
	for _, s := range l.stays {
		s.tenant.end()
	}
	l.forget()
}

// forget lets go of all that a link no longer needs. Its instances keep the Link itself.
func (l *Link) forget() {
	l.roots, l.stays, l.dirty, l.styles, l.displaced = nil, nil, nil, nil, nil
}

// Mount is like [Page.Mount]. It returns the root's markup, and that of the children of its persistent instances.
func (l *Link) Mount(ctx context.Context, root Root) ([]byte, error) {
	p := l.page
	if !l.Waits() || p.ctx.Err() != nil {
		return nil, context.Canceled
	}
	before := len(l.stays)
	r := p.newRoot(ctx, root)
	if err := p.mount(r, root, &linkRoot{l}); err != nil {
		return nil, err
	}
	l.roots = append(l.roots, r)
	markup := p.tree.document.AppendHTML(nil, &r.Fragment, "")
	for _, s := range l.stays[before:] {
		markup = s.appendParts(markup)
	}
	return markup, nil
}

// Describe tells the client how the roots that have been mounted fit into the page that it shows.
func (l *Link) Describe() wire.Graft {
	var g wire.Graft
	staying := map[*Instance]bool{}
	for _, s := range l.stays {
		if s.region.dead {
			continue
		}
		g.Stays = append(g.Stays, wire.Stay{Place: firstNode(&s.region.Fragment), Host: firstNode(&s.instance.region.Fragment), Slots: s.slots})
		s.instance.walkOwn(func(r *region) {
			if in, is := r.body.(*Instance); is {
				staying[in] = true
				for _, sheet := range in.sheets() {
					if !slices.Contains(g.Styles, sheet.name) {
						g.Styles = append(g.Styles, sheet.name)
					}
				}
			}
		})
	}
	if l.page.kept != nil {
		g.Held = l.page.sealKept(func(in *Instance) bool { return staying[in] })
	}
	return g
}

func (l *Link) brought(in *Instance) bool { return in.link != nil && in.link.Link == l }

// keeps reports whether a component of the page that is shown stays through the link.
func (l *Link) keeps(in *Instance) bool {
	for ; in != nil; in = in.author {
		if slices.ContainsFunc(l.stays, func(s *stay) bool { return s.instance == in && !s.region.dead }) {
			return true
		}
	}
	return false
}

// Commit makes the link's page the one that is shown, as the client has done after it applied
// that patch. It reports false, and changes nothing, if that can no longer be done.
func (l *Link) Commit(applied uint32) bool {
	p := l.page
	stays := slices.DeleteFunc(slices.Clone(l.stays), func(s *stay) bool { return s.region.dead })
	if slices.ContainsFunc(stays, func(s *stay) bool { return s.instance.region.abandoned() }) {
		return false
	}
	p.inbox.mu.Lock()
	committed := l.state.CompareAndSwap(linkWaiting, linkCommitted)
	commands, atCommit := l.commands, l.atCommit
	l.instances, l.commands, l.atCommit = nil, nil, nil
	if committed {
		p.request.address = l.address
		p.inbox.commands = slices.DeleteFunc(p.inbox.commands, command.isAboutOnePage)
	}
	p.inbox.mu.Unlock()
	if !committed {
		return false
	}
	l.graft(stays, applied != p.client.patch)
	p.events.index = nil
	p.restyle(l.styles)
	p.rekey()
	for _, s := range stays {
		if !s.instance.region.dead {
			s.renew()
		}
	}
	p.renewFlashes(l)
	p.renewHead(l)
	p.inbox.mu.Lock()
	all := p.extensions.links
	all.stayers, all.next = slices.DeleteFunc(all.stayers, stayer.hasGone), nil
	stayers, followers := slices.Clone(all.stayers), all.followers
	p.inbox.dirty, p.inbox.viewersDue = append(p.inbox.dirty, l.dirty...), len(p.viewers()) > 0
	p.inbox.mu.Unlock()
	p.Joined()
	for _, f := range followers {
		f(l)
	}
	for _, f := range atCommit {
		f()
	}
	for _, s := range stayers {
		if !l.brought(s.instance) {
			s.run()
		}
	}
	p.inbox.mu.Lock()
	p.inbox.commands = append(p.inbox.commands, commands...)
	p.inbox.mu.Unlock()
	l.forget()
	return true
}

// Joined tells the client that the server has caught up with its last link.
func (p *Page) Joined() {
	o := ensure(&p.outgoing)
	o.prepare = appendPrepare(o.prepare, wire.NavJoined, nil)
}

// isAboutOnePage reports whether a command that has not been sent means nothing once the user has gone to another page.
func (c command) isAboutOnePage() bool {
	return c.name == wire.NavPush || c.name == wire.NavReplace || c.name == wire.NavTitle || c.name == wire.NavVisit
}

// mountingLink returns the root of a link that is being mounted, or nil.
func (p *Page) mountingLink() *linkRoot {
	if m := p.rendering.mounting; m != nil {
		return m.link
	}
	return nil
}

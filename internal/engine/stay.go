package engine

import (
	"context"
	"slices"

	"github.com/a-h/templ"
)

// A stay is the body of a region that keeps a place, in a link's page, for a persistent instance
// of the page that is shown. The region's children are those of the new tenant, one for each frame.
type stay struct {
	link     *Link
	region   *region
	instance *Instance
	author   *Instance // nil for a root
	tenant   *tenant
	give     func()      // hands the instance its new props
	slots    [][4]uint32 // see wire.Stay
}

// claim returns a stay for the first persistent instance that fits and has none, or nil.
//
//go:noinline
func (g *given[P]) claim(r *region) *stay {
	p, root := r.page, r.page.mountingLink()
	if root == nil || !r.parseContext.KeepsUnknownTags() {
		return nil
	}
	l := root.Link
	for _, in := range p.extensions.links.persistent {
		if in.kind != g.definition.Kind || in.Link() != nil || in.region.abandoned() || !in.hasHost() || l.keeps(in) {
			continue
		}
		if g.definition.ByProps && !g.hasPropsOf(in) {
			continue
		}
		s := &stay{slots: [][4]uint32{}, link: l, region: r, instance: in, author: r.instance, tenant: newTenant(in, r.instance, r.ctx, g.children)}
		s.tenant.stay, s.give = s, func() { g.giveProps(in) }
		r.instance, l.stays = s.tenant.author, append(l.stays, s)
		return s
	}
	return nil
}

// resumeStay is resume for a region that only keeps a place.
//
//go:noinline
func (g *given[P]) resumeStay(s *stay) {
	s.give = func() { g.giveProps(s.instance) }
	s.tenant.children.Set(s.tenant.author.ctx, &g.children)
	s.region.page.rendering.moreWork = true
}

var staySite site

func (s *stay) render(r *region) error {
	if r.rendered {
		return nil
	}
	p, marker := r.page, "<!---->"
	if r.parent == nil {
		marker = "<template></template>" // a root starts with an element
	}
	if err := p.renderInto(r, &staySite.parser, func(context.Context, *renderOutput) templ.Component { return templ.Raw(marker) }); err != nil {
		return err
	}
	// Any other frame gets its children by a patch, after the commit.
	for _, f := range s.instance.frames() {
		if within := f.children()[0].parseContext; within.FitsTemplate() {
			part := &region{position: &position{
				page: p, parent: f, depth: f.depth + 1, identity: identity{kind: s.tenant}, site: &tenantSite, ctx: f.ctx, parseContext: within,
			}}
			part.body = f.body.(*frame).slotFor(s.tenant).start(part)
			p.relationsOf(r).children = append(r.children(), part)
			p.render(part)
		}
	}
	return nil
}

func (s *stay) appendParts(dst []byte) []byte {
	if s.region.dead {
		return dst
	}
	for _, part := range s.region.children() {
		slot := [4]uint32{1: firstNode(&part.parent.Fragment)}
		dst, slot[0] = s.link.page.tree.document.AppendTemplate(dst, &part.Fragment)
		for first, count := range part.parent.Nodes() {
			slot[2] = first + uint32(count) - 1
		}
		if part.parent.body.(*frame).slot.name == "" {
			slot[3] = 1
		}
		s.slots = append(s.slots, slot)
	}
	return dst
}

// catch is given an error of the tenant's, and the frame that it came to. A boundary
// of the instance can only take it after the commit. It reports whether there is one.
func (s *stay) catch(f *region, err error) bool {
	for r := f; r != nil && r != s.instance.region; r = r.parent {
		if _, is := r.body.(*boundary); is {
			s.link.AtCommit(func() { s.link.page.catch(f, err) })
			return true
		}
	}
	return false
}

// graft does to the regions what the client has done to its nodes. If patches have
// reached the client since, they may have moved what it put in place, so that is put back.
func (l *Link) graft(stays []*stay, overtaken bool) {
	p := l.page
	var placed []*region
	gone := slices.Clone(p.tree.roots)
	for _, s := range stays {
		gone = slices.DeleteFunc(gone, func(r *region) bool { return r == s.instance.region })
		p.takeOut(s.instance.region)
	}
	for _, s := range stays {
		r := s.instance.region
		if s.region.parent == nil {
			if l.roots[slices.Index(l.roots, s.region)] = r; overtaken {
				p.tree.document.PutAfter(&r.Fragment, &s.region.Fragment)
			}
		} else {
			s.region.replace(r)
			placed = append(placed, r)
		}
		if r.parseContext != s.region.parseContext {
			p.redo(r)
		}
		at := s.region.position
		r.parent, r.identity, r.site, r.parseContext = at.parent, at.identity, at.site, at.parseContext
		r.looped, r.repeated, s.instance.author = at.looped, at.repeated, s.author
	}
	for _, s := range stays {
		parts := s.region.children()
		for _, f := range s.instance.frames() {
			old := f.children()[0]
			if i := slices.IndexFunc(parts, func(part *region) bool { return part.parent == f }); i >= 0 {
				old.replace(parts[i])
				gone, placed, parts = append(gone, old), append(placed, parts[i]), slices.Delete(parts, i, i+1)
			} else {
				p.unmount(old)
				p.force(f)
			}
		}
		if gone = append(gone, parts...); s.region.relations != nil { // their frames have gone
			s.region.relations.children = nil
		}
		gone = append(gone, s.region)
	}
	for _, r := range gone {
		p.tree.document.Remove(&r.Fragment)
		p.unmount(r)
	}
	p.tree.roots = l.roots
	for _, root := range p.tree.roots {
		root.depth = 0
		root.walk(setDepths)
	}
	for _, r := range placed {
		if overtaken && !r.dead {
			p.tree.document.PutBack(&r.Fragment)
		}
	}
}

func setDepths(r *region) {
	if in, is := r.body.(*Instance); is && r.parent != nil {
		in.depth = r.parent.enclosing().depth + 1
	} else if is {
		in.depth = 0
	}
	for _, child := range r.children() {
		child.depth = r.depth + 1
	}
}

// takeOut leaves an ended, empty region in r's place. If the parent lives on, its next render fills that.
func (p *Page) takeOut(r *region) {
	parent := r.parent
	if parent == nil {
		return
	}
	at := *r.position
	at.body = nil
	r.replace(&region{position: &at, dead: true})
	for parent.parent != nil {
		if _, is := parent.body.(*keyed); !is { // a Key block renders with the template around it
			break
		}
		parent = parent.parent
	}
	p.force(parent)
}

// replace gives next the place that r has among its parent's children.
func (r *region) replace(next *region) {
	r.parent.relations.children[r.Index()] = next
	r.Replace(&next.Fragment)
}

// renew hands the instance to its new tenant.
func (s *stay) renew() {
	in, p := s.instance, s.link.page
	in.tenant().end()
	in.setTenant(s.tenant)
	s.tenant.stay = nil
	s.give()
	in.walkOwn(func(r *region) {
		if b, is := r.body.(*boundary); is && b.caught != nil { // it may have been the last page's failure
			b.caught = nil
			p.force(r)
		} else if p.client.resends && in.region.parent != nil { // signatures name what is around the instance
			p.redo(r)
		}
	})
}

package engine

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// A region is a part of a page that renders on its own. A table has one for
// each row, so what rows share is in the scope and what they lack is in links.
type region struct {
	fragment.Fragment
	*scope
	links    *links
	handlers handlers
	since    uint32 // the patch from which handlers are the ones the client sees
	weight   uint8  // it counts as 2 to this power in the page's bytes
	forced   bool   // it renders even if nothing it read has changed
	drawn    bool   // it has rendered before
	dead     bool
}

// links ties a region to what it read and to its children.
type links struct {
	region   *region
	reaction *store.Reaction
	children []*region
}

// A scope is the place where a region, or every row of a For, stands.
type scope struct {
	page     *Page
	parent   *region
	instance *Instance // whose template it is
	ctx      context.Context
	where    fragment.Context
	depth    int
	identity identity
	site     *site
	body     body
	looped   bool // its identity is, or once was, its turn in a loop
	keyed    bool
}

// A body is what a region shows.
type body interface {
	render(r *region) error
}

// A child is what a template asks to have in a hole.
type child interface {
	// start returns the body of a new region.
	start(r *region) body
	// resume hands the region that has its identity whatever is new, and
	// reports whether that must render.
	resume(r *region) bool
}

func (r *region) children() []*region {
	if r.links == nil {
		return nil
	}
	return r.links.children
}

func (r *region) walk(visit func(*region)) {
	visit(r)
	for _, child := range r.children() {
		child.walk(visit)
	}
}

// force has r render in the next round.
func (p *Page) force(r *region) {
	r.forced, p.again = true, true
	enqueue(p, &p.dirty, r)
}

// render renders a region, and then those of its children that follow it.
func (p *Page) render(r *region) {
	if r.drawn {
		r.instance.updating()
	}
	if p.inspector != nil {
		p.inspector.render(r)
	}
	r.forced = false
	err := guard(func() error { return r.body.render(r) })
	// A write since its parent rendered may have taken away what it shows. The parent has the first word on that.
	_, inSetup := err.(setupError) //nolint:errorlint // only this region's own
	if err != nil && !inSetup && !p.extras().excused[r] && r.staleAncestor() != nil {
		if p.rare.excused == nil {
			p.rare.excused = map[*region]bool{}
		}
		p.rare.excused[r] = true
		p.force(r)
	} else if err != nil {
		p.failRegion(r, err)
	}
}

func (r *region) stale() bool {
	return !r.dead && (r.forced || r.links != nil && r.links.reaction.Stale(r.ctx))
}

// staleAncestor returns the outermost region around r that has to render, or nil.
func (r *region) staleAncestor() (found *region) {
	for r = r.parent; r != nil; r = r.parent {
		if r.stale() {
			found = r
		}
	}
	return found
}

// track runs f under the region's reaction. A region that reads nothing keeps none.
func (p *Page) track(ctx context.Context, r *region, f func(context.Context) error) error {
	if r.links != nil {
		return r.links.reaction.Track(ctx, f)
	}
	l := p.link(r)
	err := l.reaction.Track(ctx, f)
	if !l.reaction.Observing() {
		r.links, l.region, p.spare = nil, nil, l
	}
	return err
}

func (p *Page) link(r *region) *links {
	if r.links == nil {
		l := p.spare
		if p.spare = nil; l == nil {
			l = new(links)
			l.reaction = store.NewReaction(l.wake)
			p.enlist(l.reaction)
		}
		r.links, l.region = l, r
	}
	return r.links
}

func (l *links) wake() {
	p := l.region.page
	add(p, &p.dirty, l.region)
}

// commit makes a sheet the region's content: it patches the region's own nodes,
// unmounts the children that have gone, and renders the others as they need.
func (p *Page) commit(r *region, s *sheet, parser *fragment.Parser) error {
	tree, err := parser.Parse(fragment.Source{HTML: s.markup.Bytes(), Context: r.where, Show: s.show}, &r.Fragment)
	if err != nil {
		return err
	}
	if tree.Repair != "" && p.settings.Development {
		p.warn(r, "a browser would repair this markup, and so did Wirelet: "+tree.Repair)
	}
	p.mounting.see(r, s)
	if !p.takesInput && (s.needsInput || tree.HasControls()) {
		p.takeInput()
	}
	old := r.children()
	var children []*region
	var requests []*request
	if len(s.requests) > 0 {
		if children, requests, err = p.match(r, s, tree); err != nil {
			return err
		}
	}
	p.retire(r)
	p.weigh(r, regionBytes+s.markup.Len()/2)
	r.handlers, r.drawn = handlersOf(s.handlers), true
	first := p.document.NextNode()
	p.document.Update(&r.Fragment, tree, fragmentsOf(children))
	p.noteNodes(r, first)
	p.replaceChildren(r, old, children)
	for i, child := range children {
		p.visit(child, requests[i])
	}
	return nil
}

// regionBytes is about what a region and its share of a component cost, beside their text.
const regionBytes = 256

// weigh counts a region's memory, rounded up so that a byte can hold it.
func (p *Page) weigh(r *region, bytes int) {
	before := 1 << r.weight
	r.weight = uint8(bits.Len(uint(bytes)))
	p.bytes += 1<<r.weight - before
}

func fragmentsOf(regions []*region) []*fragment.Fragment {
	if len(regions) == 0 {
		return nil
	}
	fragments := make([]*fragment.Fragment, len(regions))
	for i, r := range regions {
		fragments[i] = &r.Fragment
	}
	return fragments
}

// replaceChildren follows a change to the region's fragment.
func (p *Page) replaceChildren(r *region, old, children []*region) {
	if len(old)+len(children) == 0 {
		return
	}
	p.link(r).children = children
	for _, child := range old {
		if i := child.Index(); i >= len(children) || children[i] != child {
			p.unmount(child)
		}
	}
}

// match finds or makes the region for each hole of the tree.
func (p *Page) match(r *region, s *sheet, tree fragment.Tree) (children []*region, requests []*request, err error) {
	old := r.children()
	var byIdentity map[identity]*region
	for number, where := range tree.Holes() {
		if number >= len(s.requests) || s.requests[number].placed {
			return nil, nil, fmt.Errorf("the output of a component was written twice, or kept from an earlier render: call it again instead")
		}
		request := &s.requests[number]
		request.placed, request.where = true, where
		var child *region
		if i := len(children); i < len(old) && old[i].identity == request.identity {
			child = old[i]
		} else if len(old) > 0 {
			if byIdentity == nil {
				byIdentity = make(map[identity]*region, len(old))
				for _, o := range old {
					byIdentity[o.identity] = o
				}
			}
			child = byIdentity[request.identity]
		}
		if child == nil || child.abandoned() {
			child = &region{scope: &scope{
				page: p, parent: r, depth: r.depth + 1, identity: request.identity, site: request.site,
			}}
		}
		children, requests = append(children, child), append(requests, request)
	}
	return children, requests, nil
}

// abandoned reports whether the region is a component whose setup failed. The
// parent's next render tries a new one.
func (r *region) abandoned() bool {
	in, isHost := r.body.(*Instance)
	return isHost && in.view == nil
}

// visit hands a child what its parent's render asked for.
func (p *Page) visit(r *region, request *request) {
	moved := r.where != request.where
	r.where, r.looped = request.where, r.looped || request.looped
	if _, isHost := r.body.(*Instance); !isHost {
		r.instance = request.instance
		r.ctx = &frame{Context: request.ctx, instance: request.instance}
	}
	if r.body == nil {
		r.body = request.child.start(r)
	} else if !request.child.resume(r) && !moved {
		return
	}
	p.render(r)
}

// unmount ends a region and its descendants, children first.
func (p *Page) unmount(r *region) {
	if r.dead {
		return
	}
	r.dead, r.handlers = true, handlers{}
	p.unmounted++
	p.weigh(r, 0)
	if r.links != nil {
		for _, child := range r.links.children {
			p.unmount(child)
		}
		r.links.reaction.Stop()
	}
	if in, isHost := r.body.(*Instance); isHost {
		in.unmount()
	}
}

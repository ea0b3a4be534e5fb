package engine

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// A region is a part of a page that renders on its own. A table has one for
// each row, so it is kept small: what rows share is in the position, and what
// many rows do without is in relations.
type region struct {
	fragment.Fragment
	*position
	relations *relations
	handlers  handlers
	since     uint32 // the patch from which handlers are the ones the client sees
	weight    uint8  // it counts as 2 to this power in the page's bytes
	forced    bool   // it renders even if nothing it read has changed
	rendered  bool   // it has rendered before
	dead      bool
}

// relations ties a region to what it read and to its children.
type relations struct {
	region   *region
	reaction *store.Reaction
	children []*region
}

// A position is a region's place in the page. All the rows of a For share one.
type position struct {
	page         *Page
	parent       *region
	instance     *Instance // whose template it is
	ctx          context.Context
	parseContext fragment.Context
	depth        int
	identity     identity
	site         *site
	body         body
	arena        *fragment.Arena // set while many rows render for the first time
	looped       bool            // it is, or once was, in a loop with no key, and so matched by order
	repeated     bool            // it is, or once was, in a loop where its props are its key
	keyed        bool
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
	if r.relations == nil {
		return nil
	}
	return r.relations.children
}

func (r *region) walk(visit func(*region)) {
	visit(r)
	for _, child := range r.children() {
		child.walk(visit)
	}
}

// force has r render in the next round.
func (p *Page) force(r *region) {
	r.forced, p.rendering.moreWork = true, true
	enqueue(p, &p.inbox.dirty, r)
}

// render renders a region, and then those of its children that must render with it.
func (p *Page) render(r *region) {
	if r.rendered && p.isUpdate(r) {
		r.instance.updating()
	}
	if p.inspector != nil {
		p.inspector.render(r)
	}
	r.forced = false
	err := guard(func() error { return r.body.render(r) })
	// A write since the parent rendered may have deleted the data that this region shows.
	// So if an ancestor is stale, retry once after it has rendered: it may remove this region.
	_, inSetup := err.(setupError) //nolint:errorlint // only this region's own
	if err != nil && !inSetup && !ensure(&p.outgoing).retried[r] && r.staleAncestor() != nil {
		if p.outgoing.retried == nil {
			p.outgoing.retried = map[*region]bool{}
		}
		p.outgoing.retried[r] = true
		p.force(r)
	} else if err != nil {
		p.failRegion(r, err)
	}
}

func (r *region) stale() bool {
	return !r.dead && (r.forced || r.relations != nil && r.relations.reaction.Stale(r.ctx))
}

// staleAncestor returns the outermost region around r that has to render, or nil. For a link's region, that is one of the link's.
func (r *region) staleAncestor() (found *region) {
	link := r.instance.linkRoot()
	for r = r.parent; r != nil && (link == nil || r.instance.linkRoot() == link); r = r.parent {
		if r.stale() {
			found = r
		}
	}
	return found
}

// track runs f under the region's reaction. A region that reads nothing keeps none.
func (p *Page) track(ctx context.Context, r *region, f func(context.Context) error) error {
	if r.relations != nil {
		return r.relations.reaction.Track(ctx, f)
	}
	rel := p.relationsOf(r)
	err := rel.reaction.Track(ctx, f)
	if !rel.reaction.Observing() {
		r.relations, rel.region, p.rendering.spareRelations = nil, nil, rel
	}
	return err
}

// relationsOf returns a region's relations, and makes them if it has none.
func (p *Page) relationsOf(r *region) *relations {
	if r.relations == nil {
		rel := p.rendering.spareRelations
		if p.rendering.spareRelations = nil; rel == nil {
			rel = new(relations)
			rel.reaction = store.NewReaction(rel.wake)
			p.rendering.enlist(rel.reaction)
		}
		r.relations, rel.region = rel, r
	}
	return r.relations
}

func (rel *relations) wake() {
	p := rel.region.page
	enqueueWithoutWake(p, &p.inbox.dirty, rel.region)
}

// commit makes a render's output the region's content: it patches the region's own nodes,
// unmounts the children that have gone, and renders the others as they need.
func (p *Page) commit(r *region, output *renderOutput, parser *fragment.Parser) error {
	if r.parseContext.InList() {
		p.nameRow(r, &output.markup)
	}
	tree, err := parser.Parse(fragment.Source{HTML: output.markup.Bytes(), Context: r.parseContext, Show: output.show, Arena: r.arena}, &r.Fragment)
	if err != nil {
		return err
	}
	p.rendering.mounting.checkFirstTag(r, output)
	p.require(tree.Needs(), output)
	if r.rendered && (output.needsInput || tree.Needs()&fragment.NeedsInput != 0) {
		output.replaced, tree.Targets = r.handlers, (*targets)(output)
	}
	if p.settings.Development {
		p.warnOfMarkup(r, &tree)
	}
	old := r.children()
	var children []*region
	var holes []*hole
	if len(output.holes) > 0 {
		if children, holes, err = p.match(r, output, &tree); err != nil {
			return err
		}
	}
	p.retire(r)
	p.weigh(r, regionBytes+output.markup.Len()/2)
	r.handlers, r.rendered = handlersOf(output.handlers), true
	first := p.tree.document.NextNode()
	p.tree.document.Update(&r.Fragment, tree, fragmentsOf(children))
	p.noteNodes(r, first)
	p.replaceChildren(r, old, children)
	for i, child := range children {
		p.visit(child, holes[i])
	}
	return nil
}

func (p *Page) warnOfMarkup(r *region, tree *fragment.Tree) {
	if tree.Repair != "" {
		p.warn(r, "a browser would repair this markup, and so did Wirelet: "+tree.Repair)
	}
	if tree.DeclaresOuterShadow() {
		p.warn(r, "a <template shadowrootmode> has no element around it in the same view or block, so its content is never updated: "+
			"put it in one, or define the component with component.Shadow()")
	}
	if tree.RenamesBoundControl(&r.Fragment) {
		p.warn(r, "the id of a bound field, or of an element around it, has changed, so the field is replaced and loses the focus: "+
			"keep the id the same in every render, and give one to a library's component that would make up a random one")
	}
}

// regionBytes is about what a region and its share of a component cost, beside their text.
const regionBytes = 256

// weigh counts a region's memory, rounded up so that a byte can hold it.
func (p *Page) weigh(r *region, bytes int) {
	before := 1 << r.weight
	r.weight = uint8(bits.Len(uint(bytes)))
	p.tree.bytes += 1<<r.weight - before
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

// replaceChildren records the children that the region's fragment now has, and unmounts those that have gone.
func (p *Page) replaceChildren(r *region, old, children []*region) {
	if len(old)+len(children) == 0 {
		return
	}
	p.relationsOf(r).children = children
	for _, child := range old {
		if i := child.Index(); i >= len(children) || children[i] != child {
			p.unmount(child)
		}
	}
}

// match finds or makes the region for each hole of the tree.
func (p *Page) match(r *region, output *renderOutput, tree *fragment.Tree) (children []*region, holes []*hole, err error) {
	old := r.children()
	var byIdentity map[identity]*region
	for number, parseContext := range tree.Holes() {
		if number >= len(output.holes) || output.holes[number].placed {
			return nil, nil, fmt.Errorf("the output of a component was written twice, or kept from an earlier render: call it again instead")
		}
		h := &output.holes[number]
		h.placed, h.parseContext = true, parseContext
		var child *region
		if i := len(children); i < len(old) && old[i].identity == h.identity {
			child = old[i]
		} else if len(old) > 0 {
			if byIdentity == nil {
				byIdentity = make(map[identity]*region, len(old))
				for _, o := range old {
					byIdentity[o.identity] = o
				}
			}
			child = byIdentity[h.identity]
		}
		if child == nil || child.abandoned() {
			child = &region{position: &position{
				page: p, parent: r, depth: r.depth + 1, identity: h.identity, site: h.site,
			}}
		}
		children, holes = append(children, child), append(holes, h)
	}
	return children, holes, nil
}

// abandoned reports whether the region has ended, or is a component whose setup
// failed. The parent's next render tries a new one.
func (r *region) abandoned() bool {
	in, isInstance := r.body.(*Instance)
	return r.dead || isInstance && (in.view == nil || in.failed)
}

// visit starts or resumes the child in a hole, and renders it if it needs that.
func (p *Page) visit(r *region, h *hole) {
	moved := r.parseContext != h.parseContext
	if r.parseContext = h.parseContext; h.looped && !r.looped || h.repeated && !r.repeated {
		p.noteLooped(r, h)
	}
	if _, isInstance := r.body.(*Instance); !isInstance {
		r.instance = h.instance
		r.ctx = &componentContext{Context: h.ctx, instance: h.instance}
	}
	if r.body == nil {
		r.body = h.child.start(r)
	} else if !h.child.resume(r) && !moved {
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
	p.events.unmounted++
	p.weigh(r, 0)
	if r.relations != nil {
		for _, child := range r.relations.children {
			p.unmount(child)
		}
		r.relations.reaction.Stop()
	}
	if in, isInstance := r.body.(*Instance); isInstance {
		in.unmount()
	}
}

func firstNode(f *fragment.Fragment) uint32 {
	for first := range f.Nodes() {
		return first
	}
	return 0
}

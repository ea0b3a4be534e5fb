package engine

import "maps"

// redo is force for a reason of the engine's own, such as taking out a <link>
// element at connect. Nothing of the app's has changed, so no update callback runs.
func (p *Page) redo(r *region) {
	if o := ensure(&p.outgoing); !r.forced {
		if o.redone == nil {
			o.redone = map[*region]bool{}
		}
		o.redone[r] = true
	}
	p.force(r)
}

// isUpdate reports whether a region that is about to render again does so for more than a redo, its own or an ancestor's.
func (p *Page) isUpdate(r *region) bool {
	if p.outgoing == nil || p.outgoing.redone == nil {
		return true
	}
	redone := p.outgoing.redone
	if r.forced && !redone[r] || r.relations != nil && r.relations.reaction.Stale(r.ctx) {
		delete(redone, r) // what renders with it is an update too
		return true
	}
	if redone[r] || redone[r.parent] && !r.forced {
		redone[r] = true
		return false
	}
	return true
}

// forgetRedone is called after a round of renders.
//
//go:noinline
func (p *Page) forgetRedone() {
	if o := p.outgoing; o != nil && o.redone != nil {
		maps.DeleteFunc(o.redone, func(r *region, _ bool) bool { return !r.forced || r.dead })
		if len(o.redone) == 0 {
			o.redone = nil
		}
	}
}

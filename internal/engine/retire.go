package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// closureLife is how long a replaced closure waits for events that are on their way.
const closureLife = 30 * time.Second

// events is what a page needs to find the closure that an event names.
type events struct {
	// index says which region has the nodes from each id on. It is made for the
	// first event, and again when most of it has gone.
	index       []span
	indexedSize int32 // its length when it was last made
	unmounted   int32 // how many regions have gone since

	retired   []retired   // oldest first
	expiredTo uint32      // closures from before this patch may have expired
	outdated  []*Instance // given other props since the last patch
	typing    *Instance   // where the user has typed since the last patch
}

type span struct {
	first  uint32
	region *region
}

// retired is a region's handlers as the client saw them from one patch until another.
type retired struct {
	region      *region
	nodes       fragment.Fragment
	handlers    handlers
	from, until uint32
	at          time.Time
}

// retire keeps a region's handlers for the events that were made with them.
func (p *Page) retire(r *region) {
	if next := p.client.patch + 1; !r.handlers.empty() && r.since != next && firstNode(&r.Fragment) != 0 {
		p.events.retired = append(p.events.retired, retired{region: r, nodes: r.Fragment, handlers: r.handlers, from: r.since, until: next})
		r.since = next
	}
}

// markOutdated notes that a component may show a different item from the next patch on, so that older events are dropped.
func (p *Page) markOutdated(in *Instance) {
	if p.rendering.mounting == nil {
		in.staleBefore, p.events.outdated = p.client.patch+1, append(p.events.outdated, in)
	}
}

// closePatch ends a patch. If it is empty it gets no number: the client sees no
// difference, and the new closures take the old ones' place.
func (p *Page) closePatch(empty bool, now time.Time) {
	for i := len(p.events.retired) - 1; i >= 0 && p.events.retired[i].until > p.client.patch; i-- {
		if old := &p.events.retired[i]; empty {
			old.region.since = old.from
			p.events.retired = slices.Delete(p.events.retired, i, i+1)
		} else {
			old.at = now
		}
	}
	if !empty {
		p.client.patch++
	}
	for _, in := range p.events.outdated {
		in.staleBefore = p.client.patch
	}
	p.events.outdated, p.events.typing = nil, nil
	if int(p.events.unmounted) > len(p.events.index)/4+16 {
		p.events.index, p.events.unmounted = nil, 0
	}
}

// Confirm says that the client has applied a patch, and has no event from before it to send.
func (p *Page) Confirm(patch uint32) {
	p.dropRetired(func(old *retired) bool { return old.until <= patch })
	for _, v := range p.viewers() {
		v.dropSights(func(next sight) bool { return next.patch <= patch })
	}
}

// Expire drops the replaced closures that have waited long enough.
func (p *Page) Expire(now time.Time) {
	if p.shared() != nil { // its viewers decide
		return
	}
	for _, v := range p.viewers() {
		v.dropSights(func(next sight) bool {
			return next.patch <= p.client.patch && now.Sub(time.Unix(next.at, 0)) > closureLife
		})
	}
	p.dropRetired(func(old *retired) bool { return old.until <= p.client.patch && now.Sub(old.at) >= closureLife })
}

func (p *Page) dropRetired(done func(*retired) bool) {
	n := 0
	for n < len(p.events.retired) && done(&p.events.retired[n]) {
		p.events.expiredTo = p.events.retired[n].until
		n++
	}
	if n == len(p.events.retired) {
		p.events.retired = reused(p.events.retired)
	} else if n > 0 {
		p.events.retired = slices.Delete(p.events.retired, 0, n)
	}
}

func (p *Page) retiredAt(m wire.Message, now time.Time) (*region, *handlers, []int) {
	if len(p.events.retired) == 0 || m.Patch >= p.events.retired[len(p.events.retired)-1].until {
		return nil, nil, nil
	}
	p.Expire(now)
	for i := range p.events.retired {
		if old := &p.events.retired[i]; old.from <= m.Patch && m.Patch < old.until {
			if marks, has := old.nodes.Marks(m.Node); has {
				return old.region, &old.handlers, marks
			}
		}
	}
	return nil, nil, nil
}

// expiredSince is the reason to give for an event whose node is unknown.
func (p *Page) expiredSince(m wire.Message) wire.Reason {
	if m.Patch < p.events.expiredTo {
		return wire.Expired
	}
	return wire.Gone
}

// noteNodes adds the nodes that a region has just been given, from first on.
func (p *Page) noteNodes(r *region, first uint32) {
	if p.events.index == nil || p.tree.document.NextNode() == first || p.events.index[len(p.events.index)-1].region == r {
		return
	}
	if p.events.index = append(p.events.index, span{first, r}); len(p.events.index) > 2*int(p.events.indexedSize)+64 {
		p.events.index = nil
	}
}

// find returns the region that has a node, and the node's marks.
func (p *Page) find(node uint32) (*region, []int) {
	if p.events.index == nil {
		p.reindex()
	}
	i, exact := slices.BinarySearchFunc(p.events.index, node, func(s span, node uint32) int { return cmp.Compare(s.first, node) })
	if !exact {
		i--
	}
	if i < 0 || p.events.index[i].region.dead {
		return nil, nil
	}
	r := p.events.index[i].region
	if marks, has := r.Marks(node); has {
		return r, marks
	}
	return nil, nil
}

func (p *Page) reindex() {
	var index []span
	for _, root := range p.tree.roots {
		root.walk(func(r *region) {
			for first := range r.Nodes() {
				index = append(index, span{first, r})
			}
		})
	}
	slices.SortFunc(index, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	index = slices.CompactFunc(index, func(a, b span) bool { return a.region == b.region })
	p.events.index, p.events.indexedSize, p.events.unmounted = slices.Clone(index), int32(len(index)), 0
}

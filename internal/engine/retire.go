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
	indexedSize int
	unmounted   int

	retired   []retired // oldest first
	expiredTo uint32    // closures from before this patch may have expired
	outdated  []*Instance
	typing    *Instance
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
	if next := p.patch + 1; !r.handlers.empty() && r.since != next && firstNode(&r.Fragment) != 0 {
		p.retired = append(p.retired, retired{region: r, nodes: r.Fragment, handlers: r.handlers, from: r.since, until: next})
		r.since = next
	}
}

// markOutdated notes that a component may show a different item from the next patch on, so that older events are dropped.
func (p *Page) markOutdated(in *Instance) {
	if p.mounting == nil {
		in.staleBefore, p.outdated = p.patch+1, append(p.outdated, in)
	}
}

// closePatch ends a patch. If it is empty it gets no number: the client sees no
// difference, and the new closures take the old ones' place.
func (p *Page) closePatch(empty bool, now time.Time) {
	for i := len(p.retired) - 1; i >= 0 && p.retired[i].until > p.patch; i-- {
		if old := &p.retired[i]; empty {
			old.region.since = old.from
			p.retired = slices.Delete(p.retired, i, i+1)
		} else {
			old.at = now
		}
	}
	if !empty {
		p.patch++
	}
	for _, in := range p.outdated {
		in.staleBefore = p.patch
	}
	p.outdated, p.typing = nil, nil
	if p.unmounted > len(p.index)/2+16 {
		p.index, p.unmounted = nil, 0
	}
}

// Confirm says that the client has applied a patch, and has no event from before it to send.
func (p *Page) Confirm(patch uint32) {
	p.dropRetired(func(old *retired) bool { return old.until <= patch })
}

// Expire drops the replaced closures that have waited long enough.
func (p *Page) Expire(now time.Time) {
	p.dropRetired(func(old *retired) bool { return old.until <= p.patch && now.Sub(old.at) >= closureLife })
}

func (p *Page) dropRetired(done func(*retired) bool) {
	n := 0
	for n < len(p.retired) && done(&p.retired[n]) {
		p.expiredTo = p.retired[n].until
		n++
	}
	if n == len(p.retired) {
		p.retired = reused(p.retired)
	} else if n > 0 {
		p.retired = slices.Delete(p.retired, 0, n)
	}
}

func (p *Page) retiredAt(m wire.Message, now time.Time) (*region, *handlers, []int) {
	if len(p.retired) == 0 || m.Patch >= p.retired[len(p.retired)-1].until {
		return nil, nil, nil
	}
	p.Expire(now)
	for i := range p.retired {
		if old := &p.retired[i]; old.from <= m.Patch && m.Patch < old.until {
			if marks, has := old.nodes.Marks(m.Node); has {
				return old.region, &old.handlers, marks
			}
		}
	}
	return nil, nil, nil
}

// expiredSince is the reason to give for an event whose node is unknown.
func (p *Page) expiredSince(m wire.Message) wire.Reason {
	if m.Patch < p.expiredTo {
		return wire.Expired
	}
	return ""
}

// noteNodes adds the nodes that a region has just been given, from first on.
func (p *Page) noteNodes(r *region, first uint32) {
	if p.index == nil || p.document.NextNode() == first || p.index[len(p.index)-1].region == r {
		return
	}
	if p.index = append(p.index, span{first, r}); len(p.index) > 2*p.indexedSize+64 {
		p.index = nil
	}
}

// find returns the region that has a node, and the node's marks.
func (p *Page) find(node uint32) (*region, []int) {
	if p.index == nil {
		p.reindex()
	}
	i, exact := slices.BinarySearchFunc(p.index, node, func(s span, node uint32) int { return cmp.Compare(s.first, node) })
	if !exact {
		i--
	}
	if i < 0 || p.index[i].region.dead {
		return nil, nil
	}
	r := p.index[i].region
	if marks, has := r.Marks(node); has {
		return r, marks
	}
	return nil, nil
}

func (p *Page) reindex() {
	var index []span
	for _, root := range p.roots {
		root.walk(func(r *region) {
			for first := range r.Nodes() {
				index = append(index, span{first, r})
			}
		})
	}
	slices.SortFunc(index, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	index = slices.CompactFunc(index, func(a, b span) bool { return a.region == b.region })
	p.index, p.indexedSize, p.unmounted = slices.Clone(index), len(index), 0
}

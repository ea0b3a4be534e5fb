package fragment

// A Replica shows the root of a source on one page, in place of a fragment's own content.
type Replica struct {
	// Origin supplies the source's snapshots.
	Origin Origin
	// Numbers is the same for all the replicas of a page.
	Numbers *TemplateNumbers

	shown     *Snapshot // on a page that is itself a source; see Show
	numbering *Numbering
	tops      []uint32 // by the source's ids
	templates []int32  // the page's number for each of the source's, or zero; see template
}

// An Origin is asked for its latest snapshot whenever a replica has to be sent whole. The
// page then calls the nodes as the Numbering says, and is to be relayed every later change.
type Origin interface {
	Restart(*Numbering) *Snapshot
}

// Numbering is nil until the replica has been sent.
func (r *Replica) Numbering() *Numbering { return r.numbering }

func (f *Fragment) replica() *Replica {
	if f.links == nil {
		return nil
	}
	return f.links.replica
}

// Replicate gives an empty fragment a replica as its content, for good.
func (p *Page) Replicate(f *Fragment, r *Replica) {
	f.links = &links{replica: r}
	if f.base != 0 {
		p.record()
		p.send(f, f.start())
	}
}

// restart gives the nodes of the latest snapshot the page's next ids, in the order of a layout.
func (p *Page) restart(f *Fragment, lay func(*Snapshot) layout) *Numbering {
	r, n := f.links.replica, new(Numbering)
	s := r.Origin.Restart(n)
	n.layout, n.before, n.last = lay(s), p.last, s.last
	p.last += n.nodes
	if f.base, r.numbering, r.tops = sent, n, s.tops; p.source {
		r.shown = s
	}
	return n
}

func (w *writer) replica(f *Fragment) {
	var written *writer
	n := w.restart(f, func(s *Snapshot) (l layout) {
		written, l = s.asHTML()
		return l
	})
	if len(written.out) == 0 {
		return
	}
	if w.fresh && written.out[0] == '\n' {
		w.out = append(w.out, '\n')
	}
	if w.lastText[0] != 0 && written.out[0] != '<' {
		w.splits = append(w.splits, w.lastText[:]...)
	}
	for i := 0; i < len(written.splits); i += 2 {
		w.splits = append(w.splits, int(n.before)+written.splits[i], written.splits[i+1])
	}
	w.out = append(w.out, written.out...)
	w.sum, w.counts = w.sum*power(sumBase, written.counts)+written.sum, w.counts+written.counts
	if w.lastText, w.fresh = written.lastText, false; w.lastText[0] != 0 {
		w.lastText[0] += int(n.before)
	}
}

func power(base uint32, exponent int32) uint32 {
	result := uint32(1)
	for ; exponent > 0; exponent, base = exponent/2, base*base {
		if exponent%2 == 1 {
			result *= base
		}
	}
	return result
}

func (p *Page) sendReplica(f *Fragment, at anchor) anchor {
	var whole *Change
	n := p.restart(f, func(s *Snapshot) (l layout) {
		whole, l = s.asChange()
		return l
	})
	p.reshaped = true
	// That change has numbers of its own, from one.
	p.copyOperations(f.links.replica, whole, &Numbering{later: []stretch{{1, n.before + 1, n.nodes}}}, at)
	if end := f.end(); end != 0 {
		return end
	}
	return at
}

// Relay records a source's next change for a fragment whose replica has been sent.
func (p *Page) Relay(f *Fragment, r *Replica, c *Change) {
	p.record()
	n := r.numbering
	var start anchor
	if c.reshapes {
		n.extend(p, c)
		start, r.tops, p.reshaped = f.start(), c.tops, true
	}
	p.copyOperations(r, c, n, start)
	for _, gone := range c.removed {
		for gone.count > 0 {
			own, count := n.run(gone.first)
			if count = min(count, gone.count); count == 0 {
				break
			}
			p.removed = append(p.removed, run{own, count})
			gone = run{gone.first + count, gone.count - count}
		}
	}
}

// Show says what the replica shows after the changes that have been relayed. Only a page
// that is itself a source needs that, for its own snapshots.
func (r *Replica) Show(s *Snapshot) {
	r.shown = s
	r.numbering.prune(s)
}

// copyOperations records a change's operations with the page's numbers in them. start is where the replica begins.
func (p *Page) copyOperations(r *Replica, c *Change, n *Numbering, start anchor) {
	var from int32
	for _, gap := range c.numbers {
		p.ops, from = append(p.ops, c.ops[from:gap.at]...), gap.at
		switch {
		case gap.template:
			p.write(r.template(gap.value), true)
		case gap.value == 0:
			p.write(int(start), false)
		case gap.value < 0:
			p.write(-int(n.Own(uint32(-gap.value))), false)
		default:
			p.write(int(n.Own(uint32(gap.value))), false)
		}
	}
	p.ops = append(p.ops, c.ops[from:]...)
}

// TemplateNumbers are those that a page gives its replicas' templates. They are negative, and its own are not.
type TemplateNumbers struct {
	lowest int32
	spare  []int32
}

// template returns the page's number for a template of the source.
func (r *Replica) template(number int32) int {
	i := 2 * number
	if number < 0 { // the source has replicas too
		i = -i - 1
	}
	for len(r.templates) <= int(i) {
		r.templates = append(r.templates, 0)
	}
	if r.templates[i] != 0 {
		return int(r.templates[i])
	}
	if l, last := r.Numbers, len(r.Numbers.spare)-1; last >= 0 {
		r.templates[i], l.spare = l.spare[last], l.spare[:last]
	} else {
		l.lowest--
		r.templates[i] = l.lowest
	}
	return int(r.templates[i])
}

// End gives back the template numbers of a replica that has gone, so that the client's templates stay few.
func (r *Replica) End() {
	for _, number := range r.templates {
		if number != 0 {
			r.Numbers.spare = append(r.Numbers.spare, number)
		}
	}
	r.templates = nil
}

// removeReplica takes from the client every node that the replica may have.
func (p *Page) removeReplica(r *Replica) {
	if n := r.numbering; n != nil && p.source { // its own replicas know only the nodes that it has
		var shown Fragment
		r.shown.root.copyTo(&shown, n)
		p.remove(&shown)
	} else if n != nil {
		if n.nodes > 0 {
			p.removed = append(p.removed, run{n.before + 1, n.nodes})
		}
		for _, s := range n.later {
			p.removed = append(p.removed, run{s.own, s.count})
		}
	}
	r.numbering, r.tops = nil, nil
}

package store

import "sync"

// graph guards the subscriptions that derived values hold, and their becoming
// clean.
//
// A derived value is clean while it is observed and its result is known to hold
// for the latest state; reading it then costs nothing more than reading a cell.
// A write pushes only that knowledge away: it marks what lies downstream as not
// clean, and wakes the reactions there. Readers pull new results, and whoever
// subscribes afterwards makes the values clean again. So the sources of a clean
// value are all clean, and the subscribers of any other have all been alerted.
var graph struct {
	sync.Mutex
	pass uint64 // numbers the calls of settle, so each visits a value once
}

// alert tells the subscribers of the locked node n that it may have changed.
// Unless graph is held, none of them is a clean derived value.
func (n *node) alert(after *deferredCalls) {
	pending := n.alertDirect(after, make([]*derived, 0, 16))
	for len(pending) > 0 {
		d := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		d.node.mu.Lock()
		if d.clean {
			d.clean = false
			pending = d.node.alertDirect(after, pending)
		}
		d.node.mu.Unlock()
	}
}

func (n *node) alertDirect(after *deferredCalls, pending []*derived) []*derived {
	feeds := n.word&feeding != 0 || n.traits().derived != nil
	for l := n.subs; l != nil; l = l.next {
		if r := l.observer; r.derived == nil {
			r.disarm(after)
		} else if feeds {
			pending = append(pending, r.derived)
		}
	}
	return pending
}

// setSources makes the sources of r match reads, reusing the edges it has. It
// returns the edges left over, still attached, so that a source that is merely
// reached another way now does not lose its last subscriber in between.
func (r *Reaction) setSources(reads []read, after *deferredCalls) (unused *edge) {
	tail := &r.sources
	for len(reads) > 0 && *tail != nil && (*tail).node == reads[0].node {
		(*tail).seen = reads[0].seen
		tail, reads = &(*tail).nextSource, reads[1:]
	}
	unused, *tail = *tail, nil
	for _, read := range reads {
		var l *edge
		switch {
		case unused != nil && unused.node == read.node:
			l, unused = unused, unused.nextSource
		case unused != nil && unused.nextSource != nil && unused.nextSource.node == read.node:
			l = unused.nextSource
			unused.nextSource = l.nextSource
		default:
			l = r.addEdge(read, after)
		}
		l.seen, l.nextSource = read.seen, nil
		*tail, tail = l, &l.nextSource
	}
	return unused
}

func (r *Reaction) addEdge(to read, after *deferredCalls) *edge {
	l := &edge{node: to.node, observer: r, seen: to.seen}
	to.node.mu.Lock()
	defer to.node.mu.Unlock()
	to.node.attach(l, after)
	return l
}

// detachAll detaches a list of edges. A derived value that is left unobserved
// gives up its own. inGraph tells whether the caller holds graph.
func detachAll(l *edge, inGraph bool, after *deferredCalls) {
	for ; l != nil; l = l.nextSource {
		d := l.node.traits().derived
		if !l.detach(after) || d == nil {
			continue
		}
		if !inGraph {
			graph.Lock()
		}
		d.node.mu.Lock()
		idle := d.node.subs == nil
		d.clean = d.clean && !idle
		d.node.mu.Unlock()
		if idle {
			detachAll(d.observer.setSources(nil, after), true, after)
		}
		if !inGraph {
			graph.Unlock()
		}
	}
}

// current reports whether a reaction's edge saw the latest version of its node.
// If so, the next change will alert the reaction.
func (l *edge) current(after *deferredCalls) bool {
	n := l.node
	d := n.traits().derived
	n.mu.Lock()
	if d == nil {
		defer n.mu.Unlock()
		return n.stamp() == l.seen
	}
	res, clean := d.result, d.clean
	n.mu.Unlock()
	if !clean {
		graph.Lock()
		graph.pass++
		res, clean = d.settle(after)
		graph.Unlock()
	}
	return clean && res.version == l.seen
}

// settle subscribes the observed value d to what its result read, and marks it
// clean if none of that has changed. It runs no computation.
func (d *derived) settle(after *deferredCalls) (res *result, clean bool) {
	d.node.mu.Lock()
	res, clean = d.result, d.clean
	d.node.mu.Unlock()
	if clean || res == nil || d.pass == graph.pass {
		return res, clean
	}
	d.pass, d.settling = graph.pass, true
	defer func() { d.settling = false }()

	reads := res.reads
	clean = true
	for i, r := range reads {
		// Results from different moments can read each other. Subscribed in a
		// ring, they would keep each other observed for ever.
		if source := r.node.traits().derived; source != nil && source.settling {
			reads, clean = reads[:i], false
			break
		}
	}
	unused := d.observer.setSources(reads, after)
	for _, r := range reads {
		if source := r.node.traits().derived; source != nil {
			latest, ok := source.settle(after)
			clean = clean && ok && latest.version == r.seen && latest.from <= res.from
			continue
		}
		r.node.mu.Lock()
		r.node.word |= feeding
		clean = clean && r.node.stamp() == r.seen
		r.node.mu.Unlock()
	}
	detachAll(unused, true, after)

	d.node.mu.Lock()
	defer d.node.mu.Unlock()
	d.clean = clean && d.result == res
	return res, d.clean
}

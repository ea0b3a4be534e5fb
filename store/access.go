package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/wirelet/wirelet/internal/seam"
)

// access is the seam.Access that live pages and their inspector have.
type access struct{}

func init() { seam.Offer[Reaction, Change](access{}) }

func (access) AfterWakes(then func()) func(*Reaction) {
	n := &notes{then: then, shared: true}
	return func(r *Reaction) { r.notes.Store(n) }
}

// traceReads keeps what edges leave out: the typed cells. The caller holds r.mu.
func (r *Reaction) traceReads(reads []read) {
	n := r.notes.Load()
	switch {
	case tracing() && len(reads) > 0:
		if n == nil {
			n = new(notes)
		} else if n.shared {
			n = &notes{then: n.then}
		}
		r.notes.Store(n)
		n.reads = slices.Clone(reads)
	case n != nil && !n.shared:
		n.reads = nil
	}
}

func (access) Reads(r *Reaction) []seam.Read {
	var reads []read
	r.mu.Lock()
	if n := r.notes.Load(); n != nil {
		reads = n.reads
	}
	r.mu.Unlock()
	at := openMoment()
	defer at.release()
	return describeReads(at, reads, map[*derived]bool{})
}

func describeReads(at *moment, reads []read, listed map[*derived]bool) []seam.Read {
	var all []seam.Read
	for _, r := range reads {
		item := seam.Read{Source: r.node}
		if d := r.node.traits().derived; d != nil {
			res := d.resolveAt(at, nil)
			item.Name, item.Value, item.Origin = cmp.Or(d.extra.name, d.describe()), shown(res.value), d.place.asOrigin()
			item.Origin.Loads = d.loading.Load() != nil
			if res.failure != nil {
				item.Value = res.failure
			}
			if !listed[d] {
				listed[d] = true
				item.Reads = describeReads(at, res.reads, listed)
			}
		} else {
			value, _ := at.read(r.cell)
			item.Name, _ = label(r.cell)
			item.Value, item.Origin = shown(value), originOf(r.cell)
		}
		all = append(all, item)
	}
	return all
}

func (access) Restore(ctx context.Context, action string, changes []Change, back bool) {
	if back {
		changes = slices.Clone(changes)
		slices.Reverse(changes)
	}
	_ = atomically(ctx, action, func(tx *transaction) error {
		for _, c := range changes {
			for _, e := range c.edits {
				e.apply(tx, back)
				// Stepping through the past is no step of a History.
				tx.markLogged(e.cell)
			}
		}
		return nil
	})
}

package store

import "slices"

// A draft is a derived value's result in the view of a transaction.
type draft struct {
	*result
	edits uint64 // the transaction's count of edits when the result last held
}

// resolve returns the result of d under the transaction's writes. On the way it
// reads every cell behind that result, so a change to any of them is a conflict.
func (tx *transaction) resolve(d *derived, parent *evaluation) *result {
	tx.mu.Lock()
	known, edits := tx.results[d], tx.edits
	tx.mu.Unlock()
	if known.result != nil && known.edits == edits {
		return known.result
	}
	if parent.find(d) != nil {
		return nil
	}
	old := known.result
	switch {
	case old != nil:
	case edits == 0:
		old = d.resolveAt(tx.at, parent)
	default:
		d.node.mu.Lock()
		old, _ = d.candidate(tx.at)
		d.node.mu.Unlock()
	}
	e := newEvaluation(d, parent, old)
	e.outOfTurn = true
	defer e.end()
	res := e.refresh(view{tx.at, tx})

	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.results == nil {
		tx.results = map[*derived]draft{}
	}
	tx.results[d] = draft{res, edits}
	return res
}

// shareResults offers the drafts of a transaction that is committing at stamp
// to all readers, so that they are not computed again.
func (tx *transaction) shareResults(stamp uint64) {
	for d, known := range tx.results {
		res := known.since(stamp)
		res.reads = slices.Clone(res.reads)
		for i, r := range res.reads {
			// A draft that read an overwritten edit is of no use to anyone.
			if r.seen&uncommitted != 0 && tx.slots[tx.reads.find(r.node)].version == r.seen {
				res.reads[i].seen = stamp
			}
		}
		if slices.ContainsFunc(res.reads, func(r read) bool { return r.seen&uncommitted != 0 }) {
			continue
		}
		d.node.mu.Lock()
		d.publish(res)
		d.node.mu.Unlock()
	}
}

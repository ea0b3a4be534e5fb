package store

import (
	"cmp"
	"slices"
	"sync"
)

// A transaction is one attempt at an action.
type transaction struct {
	writer
	name  string
	at    *moment
	claim *reservation
	// writers counts the writes under way, which the attempt waits for.
	writers sync.WaitGroup

	mu       sync.Mutex // an action may hand its context to other goroutines
	over     bool       // a goroutine may still be reading
	named    bool
	rejected error
	reads    readSet // every cell it read or wrote, as stamped at its moment
	slots    []slot  // parallel to reads.list
	edits    uint64  // counts the changes to its view
	nested   int
	undo     []undoStep // kept while nested, to fail an inner action alone
	results  map[*derived]draft
	room     struct { // spares a small transaction the growing of its slices
		reads [4]read
		slots [4]slot
	}
}

// A slot is a cell as a transaction sees it.
type slot struct {
	before, value any
	version       uint64 // the cell's stamp, or uncommitted plus the number of the edit
	logged        *slot  // its state when a History last took note of it, if not before
	place         place  // who wrote it, while tracing
	woken         int    // how many reactions the commit had woken after this cell
}

const uncommitted = 1 << 63

func (s *slot) written() bool { return s.version&uncommitted != 0 }

type undoStep struct {
	index int
	slot  slot
}

// attempt returns nil, nil after a conflict.
func (tx *transaction) attempt(body func(*transaction) error) (*deferredCalls, error) {
	err := tx.prepare(body)
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.over = true
	if err == nil {
		err = tx.rejected
	}
	if err != nil {
		return nil, err
	}
	return tx.commit(), nil
}

// prepare closes its moment before the commit, which would otherwise keep old
// versions for it.
func (tx *transaction) prepare(body func(*transaction) error) error {
	tx.reads.list, tx.slots = tx.room.reads[:0], tx.room.slots[:0]
	tx.at = openMoment()
	defer tx.at.release()
	err := func() error {
		defer tx.writers.Wait()
		return body(tx)
	}()
	if err == nil {
		tx.record()
		tx.dropUnchanged()
	}
	return err
}

// nest runs an inner action.
func (tx *transaction) nest(name string, body func(*transaction) error) (err error) {
	tx.mu.Lock()
	mark, named, rejected := len(tx.undo), tx.named, tx.rejected
	tx.nested++
	tx.name = cmp.Or(tx.name, name)
	tx.named, tx.rejected = named || name != "", nil
	tx.mu.Unlock()

	returned := false
	defer func() {
		tx.mu.Lock()
		defer tx.mu.Unlock()
		if err == nil {
			err = tx.rejected
		}
		if err != nil || !returned {
			for _, step := range slices.Backward(tx.undo[mark:]) {
				tx.slots[step.index] = step.slot
			}
			tx.edits++
		}
		tx.named, tx.rejected = named, rejected
		if tx.nested--; tx.nested == 0 {
			tx.undo = nil
		}
	}()
	err = body(tx)
	returned = true
	return err
}

func (tx *transaction) isNamed() bool {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.named
}

// countAsNamed lets the innermost action write strict values.
func (tx *transaction) countAsNamed() {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.named = true
}

func (tx *transaction) reject(err error) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.rejected == nil {
		tx.rejected = err
	}
}

// read returns the value and the version of c in the transaction's view.
func (tx *transaction) read(c cell) (any, uint64) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if i := tx.reads.find(c.base()); i >= 0 {
		return tx.slots[i].value, tx.slots[i].version
	}
	value, stamp := tx.at.read(c)
	if !tx.over {
		tx.reads.add(read{c.base(), c, stamp})
		tx.slots = append(tx.slots, slot{before: value, value: value, version: stamp})
	}
	return value, stamp
}

// write replaces the version seen of c. It fails if another goroutine of the
// same action has done so first.
func (tx *transaction) write(c cell, seen uint64, value any) bool {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	i := tx.reads.find(c.base())
	s := &tx.slots[i]
	if s.version != seen {
		return false
	}
	tx.backUp(i)
	tx.edits++
	s.value, s.version = value, uncommitted|tx.edits
	if tracing() {
		s.place = here()
	}
	return true
}

func (tx *transaction) backUp(i int) {
	if tx.nested > 0 {
		tx.undo = append(tx.undo, undoStep{i, tx.slots[i]})
	}
}

// put writes c past its guard and its comparer.
func (tx *transaction) put(c cell, value any) {
	for {
		if _, seen := tx.read(c); tx.write(c, seen, value) {
			return
		}
	}
}

// A change is a write that a transaction has made.
type change struct {
	cell cell
	slot
}

// changes returns the writes to the cells that match, or to all if match is nil.
func (tx *transaction) changes(match func(*node) bool) []change {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	var changes []change
	for i, s := range tx.slots {
		if s.written() && (match == nil || match(tx.reads.list[i].node)) {
			changes = append(changes, change{tx.reads.list[i].cell, s})
		}
	}
	return changes
}

// dropUnchanged takes back the writes that ended where they began. Only readers
// can still be about, and they add slots but change none.
func (tx *transaction) dropUnchanged() {
	for i := 0; ; i++ {
		tx.mu.Lock()
		if i == len(tx.slots) || tx.edits <= 1 { // a single write was compared when it was made
			tx.mu.Unlock()
			return
		}
		r, s := tx.reads.list[i], tx.slots[i]
		tx.mu.Unlock()
		if s.written() && r.cell.same(s.before, s.value) {
			tx.mu.Lock()
			tx.slots[i].value, tx.slots[i].version = s.before, r.seen
			tx.edits++
			tx.mu.Unlock()
		}
	}
}

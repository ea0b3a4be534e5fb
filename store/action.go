package store

import (
	"context"
	"slices"
	"sync"
)

// Action runs f as a transaction. Through the context it is given, f sees one
// moment and its own writes. Others see all of those writes at once, or none if
// f returns an error, panics, or makes a write that is rejected. Action returns
// that error.
//
// If another goroutine changes what f read, f runs again, so it must do no I/O.
// An action that keeps losing makes the other writers queue, and so finishes.
//
// An action inside another joins it, and commits when that one does. If the
// inner one fails, its own writes are undone and the outer one gets the error.
//
// The name shows in traces, and a [Strict] value demands one.
func Action(ctx context.Context, name string, f func(context.Context) error) error {
	return atomically(ctx, name, func(tx *transaction) error {
		s := &scope{Context: ctx, frame: newFrame(view{tx.at, tx})}
		defer func() { s.close().recycle() }()
		return f(s)
	})
}

// atomically runs body in the transaction of ctx, or in a new one.
func atomically(ctx context.Context, name string, body func(*transaction) error) error {
	w := writerOf(ctx, nil)
	if w.tx == nil {
		return transact(w, name, body)
	}
	defer w.tx.at.release()
	return w.tx.nest(name, body)
}

// optimisticTries is how often a writer races before it queues.
const optimisticTries = 2

// transact runs body until it fails or commits.
func transact(w writer, name string, body func(*transaction) error) error {
	var claim reservation
	for try := 1; ; try++ {
		tx := &transaction{writer: w, name: name, named: name != "", claim: &claim}
		var after *aftermath
		err := claim.during(func() (err error) {
			after, err = tx.attempt(body)
			return err
		})
		if err != nil {
			tx.traceFailure(err)
			return err
		}
		if after != nil {
			tx.traceCommit(after)
			after.finish(w.by)
			return nil
		}
		if try >= optimisticTries {
			claim.widen(tx.reads.list)
		}
	}
}

// A transaction is one attempt at an action.
type transaction struct {
	writer
	name  string
	at    *moment
	claim *reservation

	mu       sync.Mutex // an action may hand its context to other goroutines
	over     bool
	named    bool
	rejected error
	reads    readSet // every cell it read or wrote, as stamped at its moment
	slots    []slot  // parallel to reads.list
	edits    uint64  // counts the changes to its view
	nested   int
	undo     []undoStep // kept while nested, to fail an inner action alone
	results  map[*derived]draft
	replays  *History // the history whose step this is, and which must not record it
}

// A slot is a cell as a transaction sees it.
type slot struct {
	before, value any
	version       uint64 // the cell's stamp, or uncommitted plus the number of the edit
	place         *place // who wrote it, while tracing
}

const uncommitted = 1 << 63

func (s *slot) written() bool { return s.version&uncommitted != 0 }

type undoStep struct {
	index int
	slot  slot
}

// attempt returns nil, nil after a conflict.
func (tx *transaction) attempt(body func(*transaction) error) (*aftermath, error) {
	tx.at = openMoment()
	defer tx.at.release()
	err := body(tx)
	if err == nil {
		tx.dropUnchanged()
		tx.record()
	}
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

// nest runs an inner action.
func (tx *transaction) nest(name string, body func(*transaction) error) (err error) {
	tx.mu.Lock()
	mark, named, rejected := len(tx.undo), tx.named, tx.rejected
	tx.nested++
	tx.named, tx.rejected = named || name != "", nil
	tx.mu.Unlock()

	returned := false
	defer func() {
		tx.mu.Lock()
		defer tx.mu.Unlock()
		if err == nil {
			err = tx.rejected
		}
		if (err != nil || !returned) && !tx.over {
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
	if tx.over {
		panic("store: write by a goroutine that outlived its action (" + here().String() + "): wait for it inside the action")
	}
	i := tx.reads.find(c.base())
	s := &tx.slots[i]
	if s.version != seen {
		return false
	}
	if tx.nested > 0 {
		tx.undo = append(tx.undo, undoStep{i, *s})
	}
	tx.edits++
	s.value, s.version = value, uncommitted|tx.edits
	if tracing() {
		s.place = here()
	}
	return true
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

func (tx *transaction) changes() []change {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	var changes []change
	for i, s := range tx.slots {
		if s.written() {
			changes = append(changes, change{tx.reads.list[i].cell, s})
		}
	}
	return changes
}

// dropUnchanged takes back the writes that ended where they began.
func (tx *transaction) dropUnchanged() {
	tx.mu.Lock()
	single := tx.edits <= 1 // it was compared when it was made
	tx.mu.Unlock()
	if single {
		return
	}
	for _, c := range tx.changes() {
		if c.cell.same(c.before, c.value) {
			tx.mu.Lock()
			i := tx.reads.find(c.cell.base())
			tx.slots[i].value, tx.slots[i].version = c.before, tx.reads.list[i].seen
			tx.edits++
			tx.mu.Unlock()
		}
	}
}

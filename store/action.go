package store

import "context"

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
	return atomically(ctx, name, func(tx *transaction) error { return tx.run(ctx, f) })
}

// run calls f with a context that belongs to the transaction.
func (tx *transaction) run(ctx context.Context, f func(context.Context) error) error {
	s := &scope{Context: ctx, state: newRunState(view{tx.at, tx})}
	defer func() { s.close().recycle() }()
	return f(s)
}

// atomically runs body in the transaction of ctx, or in a new one.
func atomically(ctx context.Context, name string, body func(*transaction) error) error {
	w := writerOf(ctx, nil)
	if w.tx == nil {
		return transact(w, name, body)
	}
	defer w.tx.writers.Done()
	return w.tx.nest(name, body)
}

// optimisticTries is how often a writer races before it queues.
const optimisticTries = 2

// transact runs body until it fails or commits.
func transact(w writer, name string, body func(*transaction) error) error {
	var claim reservation
	for try := 1; ; try++ {
		tx := &transaction{writer: w, name: name, named: name != "", claim: &claim}
		var after *deferredCalls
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
			after.finish()
			return nil
		}
		if try >= optimisticTries {
			claim.widen(tx.reads.list)
		}
	}
}

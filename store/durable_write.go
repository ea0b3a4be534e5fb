package store

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// writePatience bounds the time that a write spends behind other writers.
const writePatience = 30 * time.Second

var errCrowded = errors.New("other writers held the record for too long, or its Update function wrote to it")

// A writeQueue lines up this process's writers of one record, so that only
// processes compete in the backend.
type writeQueue struct {
	turn    chan struct{}
	waiting int // under db.mu
}

// checkDurableWrite panics in a render, like any write, and fails in an action.
func checkDurableWrite(ctx context.Context) error {
	w := writerOf(ctx, nil)
	if w.tx == nil {
		return nil
	}
	defer w.tx.writers.Done()
	err := fmt.Errorf("store: durable write inside an action (%s): an action may run twice or be undone, so write before or after it", here())
	w.tx.reject(err)
	return err
}

// rewrite stores what f makes of a record, nil to delete it, and shows that.
func (db *DB) rewrite(ctx context.Context, collection, key string, ttl time.Duration, f func(Record) ([]byte, error)) error {
	if err := checkDurableWrite(ctx); err != nil {
		return err
	}
	if db.closed() {
		return errClosed
	}
	return db.compareAndSwap(ctx, span{collection: collection, key: key}, ttl, f)
}

func (db *DB) compareAndSwap(ctx context.Context, s span, ttl time.Duration, f func(Record) ([]byte, error)) error {
	failed := func(err error) error { return fmt.Errorf("store: cannot write %q of %q: %w", s.key, s.collection, err) }
	// Not context.WithTimeout: the runtime may keep its stopped timer until that is
	// due, and with it ctx and the writer's whole page.
	deadline := time.Now().Add(writePatience)
	queue := db.joinWriters(s)
	defer db.leaveWriters(s, queue)
	select {
	case queue.turn <- struct{}{}:
		defer func() { <-queue.turn }()
	case <-ctx.Done():
		return failed(context.Cause(ctx))
	case <-time.After(writePatience):
		return failed(errCrowded)
	}
	for try := 0; ctx.Err() == nil && time.Now().Before(deadline); try++ {
		current, err := db.backend.Get(ctx, s.collection, s.key)
		if err != nil {
			return failed(err)
		}
		if current.Revision == 0 {
			db.reloadIfShown(s)
		}
		data, err := f(current)
		if err != nil || bytes.Equal(data, current.Data) && (ttl == 0 || data == nil) {
			// The feed may be behind, and the writer is to read what it has just learnt.
			db.show(ctx, current)
			return err
		}
		next := Record{Collection: s.collection, Key: s.key, Data: data, Revision: current.Revision, TTL: ttl}
		// Once a write is sent, giving up on it would only hide its outcome.
		next.Revision, err = db.backend.Swap(context.WithoutCancel(ctx), next)
		if err == nil {
			db.show(ctx, next)
			return nil
		}
		if !errors.Is(err, ErrConflict) {
			return failed(err)
		}
		time.Sleep(rand.N(time.Duration(min(try, 8)+1) * 250 * time.Microsecond))
	}
	return failed(cmp.Or(context.Cause(ctx), errCrowded))
}

// reloadIfShown is for a record of which the backend knows nothing. A mirror that
// has it may have missed a purge, which no feed reports.
func (db *DB) reloadIfShown(s span) {
	lock := db.lockOf(s.collection)
	lock.Lock()
	showing := slices.DeleteFunc(db.mirrorsWith(s.collection, s.key), func(m *mirror) bool { return m.records[s.key] == nil })
	lock.Unlock()
	for _, m := range showing {
		m.reload()
	}
}

func (db *DB) joinWriters(s span) *writeQueue {
	db.mu.Lock()
	defer db.mu.Unlock()
	queue := db.writers[s]
	if queue == nil {
		queue = &writeQueue{turn: make(chan struct{}, 1)}
		db.writers[s] = queue
	}
	queue.waiting++
	return queue
}

func (db *DB) leaveWriters(s span, queue *writeQueue) {
	db.mu.Lock()
	defer db.mu.Unlock()
	if queue.waiting--; queue.waiting == 0 {
		delete(db.writers, s)
	}
}

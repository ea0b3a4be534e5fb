package store

import (
	"context"
	"errors"
)

// A Durable is an observable value that a [DB] keeps. It is safe from any
// goroutine.
//
// Its writes return once they are stored. By then the writer's next read sees
// them and this process's observers have been woken; other processes follow
// within moments. They fail inside an [Action], which could not take them back.
type Durable[T any] struct {
	records *Collection[T] // of one record, whose key is empty
	initial T
}

// NewDurable returns the value called name in db, which is initial until it is
// first written. T is stored as JSON, and name is any text of up to 512 bytes.
//
// It does no I/O, and all the values of one name share their state, so each
// page may make its own.
func NewDurable[T any](db *DB, name string, initial T, options ...DurableOption) *Durable[T] {
	return &Durable[T]{newCollection[T](db, "value/", name, options), initial}
}

// Get returns the value, and subscribes the render, computed value or watcher
// that ctx belongs to. The first read waits for the backend. A value that could
// not be read is the initial one, and [Durable.Err] says why.
func (d *Durable[T]) Get(ctx context.Context) T {
	if values := valuesOf[T](d.records.one(ctx, "")); len(values) > 0 {
		return values[0]
	}
	return d.initial
}

// Err returns why the value could not be loaded or decoded, or nil. It
// subscribes like Get. A failed load is tried again by itself.
func (d *Durable[T]) Err(ctx context.Context) error { return d.records.one(ctx, "").err }

// Set stores v.
func (d *Durable[T]) Set(ctx context.Context, v T) error { return d.records.Set(ctx, "", v) }

// Update stores f's result, losing no update by any process. When writers
// collide f runs again, so it should only compute. It gets a copy of its own, which
// it may change. If f returns an error, nothing is stored and Update returns it.
func (d *Durable[T]) Update(ctx context.Context, f func(T) (T, error)) error {
	return d.records.write(ctx, "", func(old *T) (*T, error) {
		if old == nil {
			// f may change what it is given, as it may a stored value.
			initial, err := copyOf(d.initial)
			if err != nil {
				return nil, err
			}
			old = &initial
		}
		next, err := f(*old)
		return &next, err
	})
}

// Delete removes the stored value, which is then the initial one again.
func (d *Durable[T]) Delete(ctx context.Context) error { return d.records.Delete(ctx, "") }

var (
	// ErrNotFound means that a [Collection] has no record under a key.
	ErrNotFound = errors.New("store: no such record")
	// ErrExists means that [Collection.Add] found its key taken.
	ErrExists = errors.New("store: the record exists")
	// ErrUndecodable is wrapped by the error for a stored record that does not fit
	// its type. Such a record is never overwritten or deleted; see [Migrate].
	ErrUndecodable = errors.New("cannot be decoded")
)

package store

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// maxName bounds names and keys to what every backend can hold.
const maxName = 512

// A Collection is an observable set of records that a [DB] keeps, each under a
// key of its own. It is safe from any goroutine. Its writes behave like those
// of a [Durable], and each stores one record alone.
type Collection[T any] struct {
	db    *DB
	name  string
	codec codec[T]
	err   error // the name is unusable
}

// NewCollection returns the collection called name in db. T is stored as JSON.
// The name and the keys are any text of up to 512 bytes.
//
// It does no I/O, and all the collections of one name share their state, so
// each page may make its own. Records are loaded when they are read, and leave
// memory once nothing observes them.
func NewCollection[T any](db *DB, name string, options ...DurableOption) *Collection[T] {
	return newCollection[T](db, "collection/", name, options)
}

func newCollection[T any](db *DB, kind, name string, options []DurableOption) *Collection[T] {
	if db == nil {
		panic("store: no DB (" + here().String() + "): open one with boltstore or natsstore, or use new(store.DB) for memory alone")
	}
	return &Collection[T]{db.ready(), kind + name, newCodec[T](options), checkLength("name", name)}
}

func checkLength(what, text string) error {
	if len(text) > maxName {
		return fmt.Errorf("store: the %s %.20q… has %d bytes: the limit is %d", what, text, len(text), maxName)
	}
	return nil
}

func (c *Collection[T]) check(key string) error {
	if c.err != nil {
		return c.err
	}
	return checkLength("key", key)
}

// Get returns the values, oldest first, and subscribes to all of them. The
// first read waits for the backend. What could not be read is left out, and
// [Collection.Err] says why. The slice is shared: do not change or sort it.
func (c *Collection[T]) Get(ctx context.Context) []T { return valuesOf[T](c.all(ctx)) }

// Keys returns the keys of what Get returns, in the same order.
func (c *Collection[T]) Keys(ctx context.Context) []string { return slices.Clone(c.all(ctx).keys) }

// Err returns why the collection could not be loaded, or some of its records
// decoded, or nil. It subscribes like Get. A failed load is tried again by
// itself, and meanwhile Get returns the last that was known.
func (c *Collection[T]) Err(ctx context.Context) error { return c.all(ctx).err }

// Lookup returns the value under key, or [ErrNotFound], or why it could not be
// read. It loads and subscribes to that key alone, present or not.
func (c *Collection[T]) Lookup(ctx context.Context, key string) (T, error) {
	var zero T
	switch s := c.one(ctx, key); {
	case s.err != nil:
		return zero, s.err
	case len(s.keys) == 0:
		return zero, ErrNotFound
	default:
		return valuesOf[T](s)[0], nil
	}
}

func (c *Collection[T]) all(ctx context.Context) *contents {
	if c.err != nil {
		return &contents{err: c.err}
	}
	return c.db.mirrorOf(span{collection: c.name, whole: true}, &c.codec).get(ctx)
}

func (c *Collection[T]) one(ctx context.Context, key string) *contents {
	if err := c.check(key); err != nil {
		return &contents{err: err}
	}
	return c.db.mirrorOf(span{collection: c.name, key: key}, &c.codec).get(ctx)
}

// Set stores v under key. A key that was present keeps its place in the order.
func (c *Collection[T]) Set(ctx context.Context, key string, v T) error {
	return c.write(ctx, key, func(*T) (*T, error) { return &v, nil })
}

// Add stores v under a key that is free, or returns [ErrExists].
func (c *Collection[T]) Add(ctx context.Context, key string, v T) error {
	return c.write(ctx, key, func(old *T) (*T, error) {
		if old != nil {
			return nil, ErrExists
		}
		return &v, nil
	})
}

// Update is [Durable.Update] for the record under key. If there is none it
// returns [ErrNotFound], so an edit never revives what someone has deleted.
func (c *Collection[T]) Update(ctx context.Context, key string, f func(T) (T, error)) error {
	return c.write(ctx, key, func(old *T) (*T, error) {
		if old == nil {
			return nil, ErrNotFound
		}
		next, err := f(*old)
		return &next, err
	})
}

// Delete removes the record under key, if there is one.
func (c *Collection[T]) Delete(ctx context.Context, key string) error {
	return c.write(ctx, key, func(*T) (*T, error) { return nil, nil })
}

// write replaces a record with f's result. For both, nil is no record.
func (c *Collection[T]) write(ctx context.Context, key string, f func(*T) (*T, error)) error {
	if err := c.check(key); err != nil {
		return err
	}
	return c.db.rewrite(ctx, c.name, key, 0, func(r Record) ([]byte, error) {
		var old *T
		var created time.Time
		if r.Data != nil {
			value, at, err := c.codec.decode(r)
			if err != nil {
				return nil, err
			}
			old, created = &value, at
		} else {
			created = c.db.now()
		}
		next, err := f(old)
		if err != nil || next == nil {
			return nil, err
		}
		return c.codec.encode(*next, created)
	})
}

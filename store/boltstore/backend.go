package boltstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"

	"github.com/wirelet/wirelet/store"
)

type backend struct {
	file *file

	mu         sync.Mutex
	waiting    []*swap
	committing bool // a goroutine is in commitWaiting
}

type swap struct {
	record store.Record
	done   chan struct{} // closed once the rest is set

	revision uint64
	err      error
}

// read runs f in a transaction, on a goroutine that it can give up on.
func read[T any](ctx context.Context, from *file, f func(*bolt.Bucket) (T, error)) (none T, _ error) {
	var result T
	var failure error
	done := make(chan struct{})
	go func() {
		defer close(done)
		failure = from.view(func(tx *bolt.Tx) (err error) {
			result, err = f(tx.Bucket(bucketName))
			return err
		})
	}()
	err := from.await(ctx, done)
	if err == nil {
		err = failure
	}
	if err != nil {
		return none, fmt.Errorf("boltstore: %w", err)
	}
	return result, nil
}

func (b *backend) Get(ctx context.Context, collection, key string) (store.Record, error) {
	return read(ctx, b.file, func(bucket *bolt.Bucket) (store.Record, error) {
		r, k := store.Record{Collection: collection, Key: key}, keyOf(collection, key)
		err := unpack(&r, k, bucket.Get(k))
		return r, err
	})
}

func (b *backend) List(ctx context.Context, collection string) ([]store.Record, error) {
	return read(ctx, b.file, func(bucket *bolt.Bucket) (records []store.Record, _ error) {
		prefix, cursor := keyOf(collection, ""), bucket.Cursor()
		for k, v := cursor.Seek(prefix); bytes.HasPrefix(k, prefix); k, v = cursor.Next() {
			r := store.Record{Collection: collection, Key: string(k[len(prefix):])}
			if err := unpack(&r, k, v); err != nil {
				return nil, err
			}
			records = append(records, r)
		}
		return records, nil
	})
}

// Swap commits r along with every swap that queued up during the commit before.
// bbolt's own Batch would make a lone writer wait 10 ms for company.
func (b *backend) Swap(ctx context.Context, r store.Record) (uint64, error) {
	s := &swap{record: r, done: make(chan struct{})}
	b.mu.Lock()
	b.waiting = append(b.waiting, s)
	if !b.committing {
		b.committing = true
		go b.commitWaiting()
	}
	b.mu.Unlock()

	err := b.file.await(ctx, s.done)
	switch {
	case err == nil:
		return s.revision, s.err
	case b.withdraw(s):
		return 0, fmt.Errorf("boltstore: %w", err)
	}
	return 0, fmt.Errorf("boltstore: the write was not confirmed, and may or may not be stored: %w", err)
}

// withdraw takes s out of the queue, unless its commit has begun.
func (b *backend) withdraw(s *swap) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	i := slices.Index(b.waiting, s)
	if i >= 0 {
		b.waiting = slices.Delete(b.waiting, i, i+1)
	}
	return i >= 0
}

func (b *backend) commitWaiting() {
	for {
		b.mu.Lock()
		batch := b.waiting
		b.waiting, b.committing = nil, len(batch) > 0
		b.mu.Unlock()
		if len(batch) == 0 {
			return
		}
		b.commit(batch)
	}
}

func (b *backend) commit(batch []*swap) {
	err := b.file.update(func(tx *bolt.Tx) error {
		bucket := tx.Bucket(bucketName)
		for _, s := range batch {
			if err := s.apply(bucket); err != nil {
				return err
			}
		}
		return nil
	})
	for _, s := range batch {
		if err != nil {
			s.revision, s.err = 0, fmt.Errorf("boltstore: %w", err)
		}
		close(s.done)
	}
}

// apply returns only an error that spoils the whole transaction.
func (s *swap) apply(bucket *bolt.Bucket) (err error) {
	key := keyOf(s.record.Collection, s.record.Key)
	var current store.Record
	if s.err = unpack(&current, key, bucket.Get(key)); s.err != nil {
		return nil
	}
	if current.Revision != s.record.Revision {
		s.err = store.ErrConflict
		return nil
	}
	if s.revision, err = bucket.NextSequence(); err != nil {
		return err
	}
	count := bucket.Tx().Bucket(countName)
	others := count.Sequence()
	if current.Data != nil {
		others--
	}
	if s.record.Data == nil {
		return errors.Join(bucket.Delete(key), count.SetSequence(others))
	}
	return errors.Join(bucket.Put(key, pack(key, s.revision, s.record.Data)), count.SetSequence(others+1))
}

func (b *backend) Close() error { return b.file.close() }

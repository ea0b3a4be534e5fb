package boltstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"sync"

	bolt "go.etcd.io/bbolt"

	"github.com/wirelet/wirelet/store"
)

type backend struct {
	db *bolt.DB

	committing sync.Mutex // held through a transaction, and guards its swaps' results

	mu      sync.Mutex
	waiting []*swap
}

type swap struct {
	record   store.Record
	done     bool
	revision uint64
	err      error
}

func (b *backend) transact(in func(func(*bolt.Tx) error) error, f func(*bolt.Bucket) error) error {
	err := guard(func() error {
		return in(func(tx *bolt.Tx) error { return f(tx.Bucket(bucketName)) })
	})
	if err != nil {
		return fmt.Errorf("boltstore: %w", err)
	}
	return nil
}

func (b *backend) Get(_ context.Context, collection, key string) (store.Record, error) {
	r := store.Record{Collection: collection, Key: key}
	err := b.transact(b.db.View, func(bucket *bolt.Bucket) error {
		k := keyOf(collection, key)
		return unpack(&r, k, bucket.Get(k))
	})
	return r, err
}

func (b *backend) List(_ context.Context, collection string) ([]store.Record, error) {
	var records []store.Record
	err := b.transact(b.db.View, func(bucket *bolt.Bucket) error {
		prefix, cursor := keyOf(collection, ""), bucket.Cursor()
		for k, v := cursor.Seek(prefix); bytes.HasPrefix(k, prefix); k, v = cursor.Next() {
			r := store.Record{Collection: collection, Key: string(k[len(prefix):])}
			if err := unpack(&r, k, v); err != nil {
				return err
			}
			records = append(records, r)
		}
		return nil
	})
	return records, err
}

// Swap commits r along with every swap that queued up during the commit before.
// bbolt's own Batch would make a lone writer wait 10 ms for company.
func (b *backend) Swap(_ context.Context, r store.Record) (uint64, error) {
	s := &swap{record: r}
	b.mu.Lock()
	b.waiting = append(b.waiting, s)
	b.mu.Unlock()

	b.committing.Lock()
	defer b.committing.Unlock()
	if !s.done {
		b.commitWaiting()
	}
	return s.revision, s.err
}

func (b *backend) commitWaiting() {
	b.mu.Lock()
	batch := b.waiting
	b.waiting = nil
	b.mu.Unlock()

	err := b.transact(b.db.Update, func(bucket *bolt.Bucket) error {
		for _, s := range batch {
			if err := s.apply(bucket); err != nil {
				return err
			}
		}
		return nil
	})
	for _, s := range batch {
		if s.done = true; err != nil {
			s.revision, s.err = 0, err
		}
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

func (b *backend) Close() error { return b.db.Close() }

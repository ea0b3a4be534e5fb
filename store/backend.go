package store

import (
	"context"
	"errors"
	"time"
)

// A Backend keeps the records of a [DB]. Apps get one from boltstore or
// natsstore; implement it only to keep state somewhere else.
//
// Its methods are called from many goroutines, and must give up in bounded time
// when the storage is out of reach. Collection names and keys are any bytes, up
// to 600 of each, and a key may be empty. A panic in one becomes its error.
//
// [DB.Ping] calls Get, unless the backend has a method Ping(context.Context) error.
type Backend interface {
	// Get returns the latest record. If there is none, Data is nil and Revision
	// is whatever Swap needs in order to create it.
	Get(ctx context.Context, collection, key string) (Record, error)
	// List returns a collection's latest records in any order. A
	// [ClusterBackend] includes the deletions that Watch may yet report.
	List(ctx context.Context, collection string) ([]Record, error)
	// Swap stores r, or deletes its key when r.Data is nil, provided that
	// r.Revision is still what Get gives; otherwise it fails with [ErrConflict].
	// It returns the change's revision once the change is stored.
	Swap(ctx context.Context, r Record) (revision uint64, err error)
	// Close releases the storage. Later calls fail.
	Close() error
}

// A ClusterBackend is a [Backend] that several processes write to at once.
type ClusterBackend interface {
	Backend
	// Watch is called once, and returns at once. From then until Close, one
	// goroutine calls changed for each change by any process, in order of
	// revision; it may pass over one that a later change has replaced. It calls
	// missed when it may have lost track of others, as after an outage.
	Watch(changed func(Record), missed func())
}

// A Record is what a [Backend] keeps under one key.
type Record struct {
	Collection, Key string
	// Data is nil for a record that is absent or deleted, and never empty.
	Data []byte
	// Revision grows with every change, across all keys.
	Revision uint64
	// TTL, if not zero, asks a [ClusterBackend] to delete the record that long
	// after it was stored. Other backends are never given one.
	TTL time.Duration
}

// ErrConflict is how [Backend.Swap] says that another write came first, and
// that it stored nothing. A [DB] then tries again, so apps never see it.
var ErrConflict = errors.New("store: the record was changed by another writer")

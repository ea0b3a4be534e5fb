package main

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

// A storage is memory that several DBs share, as processes that follow one another share a file.
type storage struct {
	mu       sync.Mutex
	records  map[[2]string]store.Record
	revision uint64
	written  int // bytes
}

// A process calls beforeWrite, if it has one, which may hold up or fail the write.
type process struct {
	*storage
	beforeWrite func() error
}

func (s *storage) start(beforeWrite func() error) *store.DB {
	return store.NewDB(process{s, beforeWrite})
}

var errCrashed = errors.New("the process has crashed")

// crashing starts a process that stores so many writes, and no more.
func (s *storage) crashing(writes int) *store.DB {
	return s.start(func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		if writes--; writes < 0 {
			return errCrashed
		}
		return nil
	})
}

// list opens the list in a new process.
func (s *storage) list(t *testing.T) list { return listIn(t, s.start(nil)) }

func listIn(t *testing.T, db *store.DB) list {
	t.Helper()
	l, err := openList(t.Context(), db, "list")
	dbtest.Must(t, err)
	return l
}

func (p process) Get(_ context.Context, collection, key string) (store.Record, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	r := p.records[[2]string{collection, key}]
	r.Collection, r.Key = collection, key
	return r, nil
}

func (p process) List(_ context.Context, collection string) (records []store.Record, _ error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, r := range p.records {
		if r.Collection == collection {
			records = append(records, r)
		}
	}
	return records, nil
}

func (p process) Swap(_ context.Context, r store.Record) (uint64, error) {
	if p.beforeWrite != nil {
		if err := p.beforeWrite(); err != nil {
			return 0, err
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	at := [2]string{r.Collection, r.Key}
	if p.records[at].Revision != r.Revision {
		return 0, store.ErrConflict
	}
	if p.records == nil {
		p.records = map[[2]string]store.Record{}
	}
	p.revision, p.written = p.revision+1, p.written+len(r.Data)
	r.Revision = p.revision
	if p.records[at] = r; r.Data == nil {
		delete(p.records, at)
	}
	return r.Revision, nil
}

func (process) Close() error { return nil }

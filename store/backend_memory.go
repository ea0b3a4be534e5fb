package store

import (
	"context"
	"maps"
	"slices"
	"sync"
)

// memoryBackend serves the zero DB.
type memoryBackend struct {
	mu          sync.Mutex
	revision    uint64
	collections map[string]map[string]Record
}

func (m *memoryBackend) Get(_ context.Context, collection, key string) (Record, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	r := m.collections[collection][key]
	r.Collection, r.Key = collection, key
	return r, nil
}

func (m *memoryBackend) List(_ context.Context, collection string) ([]Record, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Collect(maps.Values(m.collections[collection])), nil
}

func (m *memoryBackend) Swap(_ context.Context, r Record) (uint64, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	records := m.collections[r.Collection]
	if records[r.Key].Revision != r.Revision {
		return 0, ErrConflict
	}
	m.revision++
	r.Revision = m.revision
	switch {
	case r.Data == nil:
		if delete(records, r.Key); len(records) == 0 {
			delete(m.collections, r.Collection)
		}
	case records != nil:
		records[r.Key] = r
	case m.collections != nil:
		m.collections[r.Collection] = map[string]Record{r.Key: r}
	default:
		m.collections = map[string]map[string]Record{r.Collection: {r.Key: r}}
	}
	return r.Revision, nil
}

func (*memoryBackend) Close() error { return nil }

package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
	"weak"
)

// reloadDelay is the least time between a failed load and the next.
const reloadDelay = time.Second

// A span is one record, or a whole collection.
type span struct {
	collection, key string
	whole           bool
}

// A mirror is the observable copy of a span.
//
// Records reach it in three ways: from a load, from this process's writes, and
// from a cluster's feed. These overtake one another, so for each key the highest
// revision wins, and a deletion is remembered until nothing older can arrive. A
// load alone may go backwards: it replaces all that came before it began, since
// a server can come back with less than it had.
type mirror struct {
	db     *DB
	span   span
	reader recordReader

	first   sync.Once
	loading sync.Mutex // held to borrow or load

	// The rest is under the collection's lock in db.
	cell        *Value[*contents] // nil until the first load has ended; set under loading too
	records     map[string]*decoded
	order       []*decoded // those of records that decoded, oldest first
	deleted     map[string]uint64
	arrived     map[string]Record // what came during the load that is running, if any
	loadErr     error
	retrying    bool
	unpublished bool // cell is behind the rest
}

// contents is what readers of a mirror see at one moment.
type contents struct {
	keys   []string
	values any // a []T
	err    error
}

type decoded struct {
	key      string
	revision uint64
	digest   uint64 // of the data, to spot a change that changes nothing
	created  time.Time
	value    any
	err      error
}

func byAge(a, b *decoded) int {
	return cmp.Or(a.created.Compare(b.created), cmp.Compare(a.key, b.key))
}

var durableSeed = maphash.MakeSeed()

func (m *mirror) get(ctx context.Context) *contents {
	m.first.Do(func() {
		m.loading.Lock()
		defer m.loading.Unlock()
		if m.cell == nil && !m.borrow() { // catching up may have got here first
			m.load()
		}
	})
	return m.cell.Get(ctx)
}

func (m *mirror) reload() {
	func() {
		m.loading.Lock()
		defer m.loading.Unlock()
		m.load()
	}()
	m.db.publish(context.Background(), m.span.collection, func() []*mirror { return []*mirror{m} })
}

// borrow fills the mirror of one record from that of its collection, if there
// is one, so that a list's rows can look themselves up at no cost.
func (m *mirror) borrow() bool {
	if m.span.whole {
		return false
	}
	whole := m.db.mirrors.find(mirrorKey{span{collection: m.span.collection, whole: true}, m.reader.schema()})
	lock := m.db.lockOf(m.span.collection)
	lock.Lock()
	defer lock.Unlock()
	if whole == nil || whole.cell == nil || whole.loadErr != nil || whole.arrived != nil || m.db.catchingUp.Load() > 0 {
		return false
	}
	m.records, m.deleted = map[string]*decoded{}, map[string]uint64{}
	if r := whole.records[m.span.key]; r != nil {
		own := *r
		m.insert(&own)
	} else if revision, ok := whole.deleted[m.span.key]; ok {
		m.deleted[m.span.key] = revision
	}
	m.makeCell()
	return true
}

// load reads the span from the backend. It serves every reader, so it takes no
// reader's context.
func (m *mirror) load() {
	lock := m.db.lockOf(m.span.collection)
	lock.Lock()
	m.arrived = map[string]Record{}
	known := maps.Clone(m.records)
	lock.Unlock()

	records, err := m.db.fetch(m.span)
	// Decoding is the slow part, and needs no lock.
	fresh := &mirror{reader: m.reader, records: make(map[string]*decoded, len(records)), deleted: map[string]uint64{}}
	for _, r := range records {
		if r.Data == nil {
			fresh.deleted[r.Key] = r.Revision
			continue
		}
		d := m.decode(r, known[r.Key])
		if fresh.records[r.Key] = d; d.err == nil {
			fresh.order = append(fresh.order, d)
		}
	}
	slices.SortFunc(fresh.order, byAge)

	lock.Lock()
	defer lock.Unlock()
	for _, r := range m.arrived {
		fresh.accept(r)
	}
	m.arrived = nil
	changed := (err == nil) != (m.loadErr == nil)
	if err == nil || m.cell == nil {
		changed = changed || !maps.EqualFunc(m.records, fresh.records, func(a, b *decoded) bool { return a.digest == b.digest })
		m.records, m.order, m.deleted = fresh.records, fresh.order, fresh.deleted
	}
	if err != nil {
		err = fmt.Errorf("store: cannot load %q: %w", m.span.collection, err)
		m.loadLater(err)
	}
	if m.loadErr = err; m.cell == nil {
		m.makeCell()
	} else if changed {
		m.unpublished = true
	}
}

// loadLater tries again after a failure, unless by then nobody needs the mirror.
func (m *mirror) loadLater(err error) {
	if m.retrying || m.db.closed() {
		return
	}
	if m.loadErr == nil {
		logFailure(err)
	}
	m.retrying = true
	self := weak.Make(m)
	time.AfterFunc(reloadDelay+rand.N(reloadDelay), func() {
		if m := self.Value(); m != nil {
			lock := m.db.lockOf(m.span.collection)
			lock.Lock()
			m.retrying = false
			lock.Unlock()
			m.reload()
		}
	})
}

// decode reuses old, which may be nil, if r holds the same data.
func (m *mirror) decode(r Record, old *decoded) *decoded {
	d := &decoded{key: r.Key, revision: r.Revision, digest: maphash.Bytes(durableSeed, r.Data)}
	if old != nil && old.digest == d.digest {
		d.value, d.created, d.err = old.value, old.created, old.err
	} else if d.value, d.created, d.err = m.reader.read(r); d.err != nil {
		logFailure(d.err)
	}
	return d
}

// receive takes in a change.
func (m *mirror) receive(r Record) {
	if m.arrived != nil && r.Revision > m.arrived[r.Key].Revision {
		m.arrived[r.Key] = r
	}
	if m.cell == nil {
		return // the first load will see it, or has it in arrived
	}
	if m.accept(r) {
		m.unpublished = true
	}
	if !m.span.whole && m.loadErr != nil && r.Revision > 0 {
		m.loadErr, m.unpublished = nil, true // this record is all there was to load
	}
	m.forgetDeletions()
}

// forgetDeletions stops after a few that are not settled yet. Looking at them all
// for each change would make the deletion of many records take quadratic time.
func (m *mirror) forgetDeletions() {
	unsettled := 0
	for key, revision := range m.deleted {
		if m.db.settled(span{collection: m.span.collection, key: key}, revision) {
			delete(m.deleted, key)
		} else if unsettled++; unsettled == 8 {
			return
		}
	}
}

func (m *mirror) accept(r Record) (changed bool) {
	old := m.records[r.Key]
	if r.Revision <= m.deleted[r.Key] || old != nil && r.Revision <= old.revision {
		return false
	}
	if old != nil && old.err == nil {
		i, _ := slices.BinarySearchFunc(m.order, old, byAge)
		m.order = slices.Delete(m.order, i, i+1)
	}
	if r.Data == nil {
		delete(m.records, r.Key)
		m.deleted[r.Key] = r.Revision
		return old != nil
	}
	delete(m.deleted, r.Key)
	d := m.decode(r, old)
	m.insert(d)
	return old == nil || old.digest != d.digest
}

func (m *mirror) insert(d *decoded) {
	if m.records[d.key] = d; d.err == nil {
		i, _ := slices.BinarySearchFunc(m.order, d, byAge)
		m.order = slices.Insert(m.order, i, d)
	}
}

// makeCell ends the first load. Made with its contents, the cell shows them even
// to a render that began before the load.
func (m *mirror) makeCell() {
	m.cell = New(m.contents(), Named(m.span.collection), m.db.mirrors.keeps(m))
}

func (m *mirror) contents() *contents {
	c := &contents{keys: make([]string, len(m.order)), values: m.reader.slice(m.order), err: m.loadErr}
	for i, d := range m.order {
		c.keys[i] = d.key
	}
	if len(m.order) < len(m.records) {
		errs := []error{m.loadErr}
		for _, key := range slices.Sorted(maps.Keys(m.records)) {
			errs = append(errs, m.records[key].err)
		}
		c.err = errors.Join(errs...)
	}
	return c
}

// shown is what a trace reports.
func (c *contents) shown() any { return c.values }

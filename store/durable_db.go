package store

import (
	"context"
	"crypto/rand"
	"errors"
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/equal"
	"github.com/wirelet/wirelet/internal/limiter"
)

// A DB is where durable values and collections are kept, and how the processes
// that share them hear from each other. boltstore and natsstore open one. The
// zero DB keeps everything in memory, for tests and for apps that need only
// [Presence]. A DB is safe from any goroutine, and must not be copied.
type DB struct {
	backend   guardedBackend
	clustered bool
	node      string // tells this process from the others

	setup   sync.Once
	life    context.Context
	end     context.CancelFunc
	local   *DB // in memory: who is present through this process
	closing sync.Once

	mirrors    registry[mirrorKey, mirror]
	signals    registry[string, signal]
	reloads    limiter.Limiter // for the async values that signals wake
	fed        atomic.Uint64   // the last revision that the feed has brought
	catchingUp atomic.Int32
	locks      [64]collectionLock

	// mu is taken last of all locks.
	mu        sync.Mutex
	schemas   []schema // every one that a mirror has had; only appended to
	writers   map[span]*writeQueue
	latest    time.Time
	listeners map[string][]*topicListener
	rooms     map[string]chan struct{}
	workers   sync.WaitGroup
}

// A collectionLock covers the mirrors of the collections that hash to it.
type collectionLock struct {
	sync.Mutex
	// publishing is taken first, and held until the mirrors' observers are woken: a
	// writer whom the feed has overtaken must not return before that. Its holder
	// may be queuing behind an action, so no read takes it.
	publishing sync.Mutex
	unshown    []*storedChange // those waiting for publishing; under DB.mu
}

// A storedChange is a record that is yet to reach the mirrors, and its writer's context.
type storedChange struct {
	ctx    context.Context
	record Record
}

type mirrorKey struct {
	span
	schema
}

var errClosed = errors.New("store: the DB is closed")

// NewDB returns a DB that keeps its records in backend, and closes it when it
// is closed itself. Only the author of a backend needs it.
func NewDB(backend Backend) *DB {
	if backend == nil {
		panic("store: NewDB needs a backend: for memory alone, use new(store.DB)")
	}
	cluster, clustered := backend.(ClusterBackend)
	db := (&DB{backend: guardedBackend{backend}, clustered: clustered}).ready()
	if clustered {
		cluster.Watch(db.changed, db.missed)
	}
	return db
}

func (db *DB) ready() *DB {
	db.setup.Do(func() {
		if db.backend.inner == nil {
			db.backend.inner = new(memoryBackend)
		}
		db.node, db.local = rand.Text(), new(DB)
		db.life, db.end = context.WithCancel(context.Background())
		db.writers = map[span]*writeQueue{}
		db.listeners = map[string][]*topicListener{}
		db.rooms = map[string]chan struct{}{}
	})
	return db
}

// closePatience is how long Close waits for work in the background, which may be
// stuck in the backend or in a function of the app's.
const closePatience = 5 * time.Second

// Close takes this process's users off the other processes' presence lists, and
// closes the backend. It gives the former five seconds; after that their entries
// are left to expire. Later writes fail. Closing again does nothing.
func (db *DB) Close() (err error) {
	db.ready().closing.Do(func() {
		db.mu.Lock()
		db.end()
		db.mu.Unlock()
		idle := make(chan struct{})
		go func() {
			db.workers.Wait()
			close(idle)
		}()
		select {
		case <-idle:
		case <-time.After(closePatience):
		}
		err = db.backend.Close()
	})
	return err
}

func (db *DB) closed() bool { return db.life.Err() != nil }

// spawn starts work that Close waits for, unless it is too late.
func (db *DB) spawn(work func()) bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.closed() {
		return false
	}
	db.workers.Go(work)
	return true
}

// now never gives the same time twice, and never goes back.
func (db *DB) now() time.Time {
	db.mu.Lock()
	defer db.mu.Unlock()
	now := time.Now().UTC()
	if !now.After(db.latest) {
		now = db.latest.Add(time.Nanosecond)
	}
	db.latest = now
	return now
}

func (db *DB) lockOf(collection string) *collectionLock {
	return &db.locks[maphash.String(durableSeed, collection)%uint64(len(db.locks))]
}

func (db *DB) mirrorOf(s span, reader recordReader) *mirror {
	key := mirrorKey{s, reader.schema()}
	return db.mirrors.obtain(key, func() *mirror {
		db.mu.Lock()
		defer db.mu.Unlock()
		if !slices.Contains(db.schemas, key.schema) {
			db.schemas = append(db.schemas, key.schema)
		}
		return &mirror{db: db, span: s, reader: reader}
	})
}

func (db *DB) fetch(s span) (records []Record, err error) {
	switch {
	case db.closed():
		return nil, errClosed
	case s.whole:
		records, err = db.backend.List(db.life, s.collection)
	default:
		records = make([]Record, 1)
		records[0], err = db.backend.Get(db.life, s.collection, s.key)
	}
	if err != nil {
		return nil, err
	}
	return records, nil
}

// mirrorsWith returns the mirrors that a record belongs in.
func (db *DB) mirrorsWith(collection, key string) (mirrors []*mirror) {
	db.mu.Lock()
	schemas := db.schemas
	db.mu.Unlock()
	for _, schema := range schemas {
		for _, s := range []span{{collection: collection, whole: true}, {collection: collection, key: key}} {
			if m := db.mirrors.find(mirrorKey{s, schema}); m != nil {
				mirrors = append(mirrors, m)
			}
		}
	}
	return mirrors
}

// show brings a stored change to the mirrors it belongs in, all at one moment.
//
// Publishing copies a whole collection, so changes that queue up share one copy.
// They must have one context, since that tells observers whose write woke them.
func (db *DB) show(ctx context.Context, r Record) {
	lock, own := db.lockOf(r.Collection), &storedChange{ctx, r}
	db.mu.Lock()
	lock.unshown = append(lock.unshown, own)
	db.mu.Unlock()
	db.publish(ctx, r.Collection, func() (mirrors []*mirror) {
		for _, r := range db.takeUnshown(lock, own) {
			for _, m := range db.mirrorsWith(r.Collection, r.Key) {
				m.receive(r)
				mirrors = append(mirrors, m)
			}
		}
		return mirrors
	})
}

// takeUnshown returns own and the changes that can go with it, or none if own has gone with another.
func (db *DB) takeUnshown(lock *collectionLock, own *storedChange) (records []Record) {
	db.mu.Lock()
	defer db.mu.Unlock()
	if !slices.Contains(lock.unshown, own) {
		return nil
	}
	lock.unshown = slices.DeleteFunc(lock.unshown, func(c *storedChange) bool {
		goes := c == own || c.record.Collection == own.record.Collection && equal.Comparable(c.ctx, own.ctx)
		if goes {
			records = append(records, c.record)
		}
		return goes
	})
	return records
}

// publish calls update under the collection's lock, and then gives readers what
// the mirrors that it returns hold.
func (db *DB) publish(ctx context.Context, collection string, update func() []*mirror) {
	lock := db.lockOf(collection)
	lock.publishing.Lock()
	defer lock.publishing.Unlock()
	news := map[*mirror]*contents{}
	lock.Lock()
	mirrors := update()
	for _, m := range mirrors {
		if m.unpublished {
			news[m], m.unpublished = m.contents(), false
		}
	}
	lock.Unlock()
	if len(news) == 0 {
		return
	}
	_ = Action(ctx, "", func(ctx context.Context) error { // nothing here can be rejected
		for _, m := range mirrors {
			if c := news[m]; c != nil {
				m.cell.Set(ctx, c)
			}
		}
		return nil
	})
}

// settled reports that no change to a record, older than revision, is still on
// its way to the mirrors.
func (db *DB) settled(s span, revision uint64) bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.writers[s] == nil && (!db.clustered || revision <= db.fed.Load())
}

// changed receives a cluster's feed.
func (db *DB) changed(r Record) {
	db.fed.Store(r.Revision)
	if r.Collection == topicCollection {
		db.heard(r)
		return
	}
	db.show(context.Background(), r)
}

// parallelReloads is how many mirrors catch up at once.
const parallelReloads = 8

// missed reloads all that is in memory, after the feed may have lost changes.
func (db *DB) missed() {
	db.fed.Store(0) // the revisions may have gone back
	db.catchingUp.Add(1)
	db.spawn(func() {
		defer db.catchingUp.Add(-1)
		for _, s := range db.signals.all() {
			s.raise(context.Background())
		}
		var reloads sync.WaitGroup
		slots := make(chan struct{}, parallelReloads)
		for _, m := range db.mirrors.all() {
			slots <- struct{}{}
			reloads.Go(func() {
				m.reload()
				<-slots
			})
		}
		reloads.Wait()
	})
}

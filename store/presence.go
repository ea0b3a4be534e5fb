package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// Each process keeps its own members in memory, so joining never waits for the
// network. In a cluster it also stores them, as one record for each room, which
// expires unless it is renewed. The backend's clock alone decides when.
const (
	presenceLife    = 10 * time.Second
	presenceRenewal = 3 * time.Second
	// presencePace makes one write of a rush of arrivals.
	presencePace = 50 * time.Millisecond
)

// A Presence is an observable list of who is here, in all the processes that
// share a [DB]. It is safe from any goroutine.
type Presence[T any] struct {
	db      *DB
	own     *Collection[presentMember[T]]
	rosters *Collection[[]presentMember[T]] // by process
	merged  *Derived[[]T]
}

type presentMember[T any] struct {
	Joined time.Time `json:"joined"`
	Who    T         `json:"who"`
}

// NewPresence returns the list called name in db. T travels as JSON, and name
// is any text of up to 512 bytes. It does no I/O, and all the lists of one name
// share their state, so each page may make its own.
func NewPresence[T any](db *DB, name string) *Presence[T] {
	newCodec[T](nil) // panics at a type that JSON would empty
	p := &Presence[T]{db: db, rosters: newCollection[[]presentMember[T]](db, "presence/", name, nil)}
	p.own = newCollection[presentMember[T]](db.local, "presence/", name, nil)
	p.merged = Computed(p.merge)
	return p
}

// Get returns one entry for each Join that still lasts, earliest first, and
// subscribes to the list. The slice is shared: do not change or sort it.
func (p *Presence[T]) Get(ctx context.Context) []T { return p.merged.Get(ctx) }

func (p *Presence[T]) merge(ctx context.Context) []T {
	members := slices.Clone(p.own.Get(ctx))
	if p.db.clustered {
		rosters := p.rosters.all(ctx)
		for i, roster := range valuesOf[[]presentMember[T]](rosters) {
			if rosters.keys[i] != p.db.node {
				members = append(members, roster...)
			}
		}
	}
	slices.SortStableFunc(members, func(a, b presentMember[T]) int { return a.Joined.Compare(b.Joined) })
	list := make([]T, len(members))
	for i, m := range members {
		list[i] = m.Who
	}
	return list
}

// Join lists who until ctx ends, or until ten seconds after this process dies.
// It does not wait for the network: this process sees the entry at once, and
// the others as soon as they can be reached.
func (p *Presence[T]) Join(ctx context.Context, who T) error {
	key := rand.Text()
	if err := p.own.Set(ctx, key, presentMember[T]{p.db.now(), who}); err != nil {
		return err
	}
	p.db.announce(p.own.name)
	context.AfterFunc(ctx, func() {
		if err := p.own.Delete(context.Background(), key); err != nil {
			logFailure(err)
		}
		p.db.announce(p.own.name)
	})
	return nil
}

// announce has the other processes told of a change to this one's members.
func (db *DB) announce(room string) {
	db.mu.Lock()
	defer db.mu.Unlock()
	if !db.clustered || db.closed() {
		return
	}
	if changed, ok := db.rooms[room]; ok {
		select {
		case changed <- struct{}{}:
		default:
		}
		return
	}
	changed := make(chan struct{}, 1)
	db.rooms[room] = changed
	db.workers.Go(func() { db.keepAnnouncing(room, changed) })
}

func (db *DB) keepAnnouncing(room string, changed chan struct{}) {
	for failing := false; !db.closed(); {
		roster, err := db.roster(room)
		if err == nil {
			err = db.storeRoster(db.life, room, roster)
		}
		if err != nil && !failing && !db.closed() {
			logFailure(fmt.Errorf("store: other processes cannot see who is here: %w", err))
		}
		failing = err != nil
		if roster == nil && db.leaveRoom(room, changed) {
			return
		}
		time.Sleep(presencePace)
		select {
		case <-changed:
		case <-time.After(presenceRenewal):
		case <-db.life.Done():
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), presenceRenewal)
	defer cancel()
	_ = db.storeRoster(ctx, room, nil) // failing that, it expires
}

// leaveRoom ends the announcements, unless someone has joined meanwhile.
func (db *DB) leaveRoom(room string, changed chan struct{}) bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	if len(changed) > 0 {
		return false
	}
	delete(db.rooms, room)
	return true
}

// roster returns the record of this process's members, or nil if it has none.
// The same members give the same bytes, so a renewal wakes nobody.
func (db *DB) roster(room string) ([]byte, error) {
	own := Collection[json.RawMessage]{db: db.local, name: room}
	members := own.Get(context.Background())
	if len(members) == 0 {
		return nil, nil
	}
	return new(codec[[]json.RawMessage]).encode(members, time.Time{})
}

func (db *DB) storeRoster(ctx context.Context, room string, roster []byte) error {
	return db.compareAndSwap(ctx, span{collection: room, key: db.node}, presenceLife, func(Record) ([]byte, error) { return roster, nil })
}

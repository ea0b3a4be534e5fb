package store

import (
	"context"

	"github.com/wirelet/wirelet/internal/seam"
)

// A signal counts the invalidations of one name.
type signal struct{ count *Value[uint64] }

func (s *signal) raise(ctx context.Context) { raise(ctx, s.count) }

func raise(ctx context.Context, count *Value[uint64]) {
	seam.NoteInvalidation(ctx)
	count.Update(ctx, func(n uint64) uint64 { return n + 1 })
}

// Depend subscribes the loader, computed value or render that ctx belongs to,
// so that it runs again when any process calls [DB.Invalidate] with name. It
// makes data in the app's own database live: call it before the query.
//
// After an outage of the cluster, every name counts as invalidated.
func (db *DB) Depend(ctx context.Context, name string) {
	db.signals.obtain(name, func() *signal {
		s := new(signal)
		asSignal := Option{suits: forValue, apply: func(s *settings) { s.signal, s.limiter = true, &db.reloads }}
		s.count = New[uint64](0, Named(name), db.signals.keeps(s), asSignal)
		return s
	}).count.Get(ctx)
}

// Invalidate wakes whatever depends on name, in every process. Call it once the
// change is committed. It travels, and fails, like [DB.Broadcast]. However many
// loaders it wakes, only a few run at a time.
func (db *DB) Invalidate(ctx context.Context, name string) error {
	return db.ready().send(ctx, broadcast{Topic: []byte(name), Invalidates: true})
}

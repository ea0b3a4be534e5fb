package natsstore

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/semaphore"
)

// readBytes is how much of the answers to reads may be on its way at once. With
// the feed's share it stays well under the 64 MB at which a server drops a client.
const readBytes = 32 << 20

// A readBudget lines up all the reads of one connection.
//
// An answer's size is not known until it is here, so each read is charged for the
// largest possible. A slow answer doubles the charge, and quick ones lower it
// again, which keeps a slow link from being asked for more than it can deliver.
type readBudget struct {
	turn     chan struct{} // held by the read that is next
	bytes    *semaphore.Weighted
	charge   atomic.Int64
	answered atomic.Pointer[time.Time] // when NATS last answered a read
}

func newReadBudget() *readBudget {
	r := &readBudget{turn: make(chan struct{}, 1), bytes: semaphore.NewWeighted(readBytes)}
	r.answered.Store(new(time.Time))
	return r
}

// read is [ask] for a request whose answer may be as large as a record. Its time
// in the queue counts towards the timeout only while NATS answers no other read.
func read[T any](ctx context.Context, b *backend, request func(context.Context) (T, error)) (none T, _ error) {
	r, queued := b.reads, time.Now()
	left := func() time.Duration {
		return b.config.Timeout - min(time.Since(queued), time.Since(*r.answered.Load()))
	}
	largest := b.maxPayload.Load() * 4 / 3 // an answer is base64
	charge, err := r.take(ctx, largest, left)
	if err != nil {
		return none, err
	}
	defer r.bytes.Release(charge)

	sent := time.Now()
	value, _, err := ask(ctx, left(), unlessQueued(b, func(ctx context.Context) (T, error) {
		value, err := request(ctx)
		if err == nil || !passing(err) {
			r.answered.Store(new(time.Now()))
		}
		return value, err
	}))
	if time.Since(sent) > silence {
		r.charge.Store(min(2*max(charge, r.charge.Load()/2), readBytes))
	} else {
		r.charge.Store(r.charge.Load() / 8 * 7)
	}
	return value, err
}

// take waits for room, in order of arrival, for as long as left is positive.
func (r *readBudget) take(ctx context.Context, least int64, left func() time.Duration) (charge int64, _ error) {
	price := func() int64 { return min(max(least, r.charge.Load()), readBytes) }
	if charge = price(); len(r.turn) == 0 && r.bytes.TryAcquire(charge) {
		return charge, nil
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for wait := left(); wait > 0; wait = left() {
			select {
			case <-time.After(wait):
			case <-ctx.Done():
				return
			}
		}
		cancel(outOfReach(nats.ErrTimeout))
	}()
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return 0, context.Cause(ctx)
	}
	if charge = price(); r.bytes.Acquire(ctx, charge) != nil {
		return 0, context.Cause(ctx)
	}
	return charge, nil
}

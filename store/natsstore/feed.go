package natsstore

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wirelet/wirelet/store"
)

// heartbeat is how often an idle feed hears from its server. Two missed ones
// end it.
const heartbeat = 2 * time.Second

// A server drops a client for which more than 64 MB waits, so a backlog of large records comes in parts.
const pullMessages, pullBytes = 500, 8 << 20

// A position is the last change that a feed has passed on.
type position struct {
	created  time.Time // tells the stream from a later one of the same name
	sequence uint64
}

// A feed follows the whole bucket through one consumer, however many
// collections are open. It replaces the consumer itself whenever anything goes
// wrong. The client's watchers would do that too, but some ten seconds later
// and without saying so, and deletions that expired meanwhile would be lost.
type feed struct {
	*backend
	at          position
	changed     func(store.Record)
	missed      func()
	interrupted bool
}

func (b *backend) Watch(changed func(store.Record), missed func()) {
	f := &feed{backend: b, at: b.start, changed: changed, missed: missed}
	b.feedEnded = make(chan struct{})
	go f.run()
}

func (f *feed) run() {
	defer close(f.feedEnded)
	var said string
	for {
		err := f.follow()
		if f.life.Err() != nil {
			return
		}
		if !f.interrupted || err.Error() != said {
			said = err.Error()
			slog.Warn("natsstore: not receiving changes; will catch up", "bucket", f.config.Bucket, "error", err)
		}
		f.interrupted = true
		select {
		case <-f.life.Done():
			return
		case <-time.After(4 * pause):
		}
	}
}

// follow passes on changes until something goes wrong.
func (f *feed) follow() error {
	ctx, cancel := context.WithCancelCause(f.life)
	defer cancel(nil)
	cut := f.conn.StatusChanged(nats.RECONNECTING, nats.CLOSED)
	defer f.conn.RemoveStatusListener(cut)
	go func() {
		select {
		case <-cut:
			cancel(nats.ErrDisconnected)
		case <-ctx.Done():
		}
	}()

	consumer, err := f.consumer(ctx)
	if err != nil {
		return err
	}
	// The client's buffer has no room for the notice that ends each part, so it
	// overflows if the next part is asked for before this one is used up.
	messages, err := consumer.Messages(jetstream.PullThresholdMessages(1),
		jetstream.PullMaxMessagesWithBytesLimit(pullMessages, max(pullBytes, 2*int(f.conn.MaxPayload()))),
		jetstream.PullHeartbeat(heartbeat), jetstream.WithMessagesErrOnMissingHeartbeat(true))
	if err != nil {
		return err
	}
	defer messages.Stop()
	context.AfterFunc(ctx, messages.Stop)
	if f.interrupted {
		f.interrupted = false
		slog.Info("natsstore: receiving changes again", "bucket", f.config.Bucket)
		f.missed()
	}
	for next := uint64(1); ; next++ {
		m, err := messages.Next()
		if err != nil {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return err
		}
		meta, err := m.Metadata()
		if err != nil {
			return err
		}
		if meta.Sequence.Consumer != next {
			return errors.New("a change was lost on the way")
		}
		f.at.sequence = meta.Sequence.Stream
		f.noteSize(m.Subject(), len(m.Data()))
		if collection, key, ok := f.address(m.Subject()); ok {
			f.changed(store.Record{Collection: collection, Key: key, Data: dataOf(m.Headers(), m.Data()), Revision: f.at.sequence})
		}
	}
}

func (f *feed) consumer(ctx context.Context) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, f.config.Timeout)
	defer cancel()
	stream, err := f.bucket(ctx)
	if err != nil {
		return nil, err
	}
	// A server may come back without its last writes, or without any.
	info := stream.CachedInfo()
	if leaderless(info) {
		return nil, errors.New("the bucket has no leader")
	}
	if !info.Created.Equal(f.at.created) && info.State.LastSeq < f.at.sequence {
		f.at.sequence = 0
	}
	f.at = position{info.Created, min(f.at.sequence, info.State.LastSeq)}
	return stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       f.at.sequence + 1,
		AckPolicy:         jetstream.AckNonePolicy,
		InactiveThreshold: 15 * heartbeat,
		MemoryStorage:     true,
		Replicas:          1,
	})
}

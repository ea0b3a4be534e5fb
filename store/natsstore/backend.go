package natsstore

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/wirelet/wirelet/store"
)

const (
	// operationHeader marks a deletion in a key-value bucket.
	operationHeader = "KV-Operation"
	// parallelReads is how many records of one collection are asked for at once.
	parallelReads = 32
)

type backend struct {
	config Config
	prefix string // of every subject in the bucket
	conn   *nats.Conn
	js     jetstream.JetStream
	stream jetstream.Stream
	start  position // where the stream stood at Open

	life    context.Context
	end     context.CancelFunc
	feeding sync.WaitGroup
}

func (b *backend) Get(ctx context.Context, collection, key string) (store.Record, error) {
	r := store.Record{Collection: collection, Key: key}
	switch m, err := b.latest(ctx, b.subject(collection, key)); {
	case err == nil:
		r.Revision, r.Data = m.Sequence, dataOf(m.Header, m.Data)
	case !errors.Is(err, jetstream.ErrMsgNotFound):
		return r, fmt.Errorf("natsstore: %w", err)
	}
	return r, nil
}

func (b *backend) latest(ctx context.Context, subject string) (*jetstream.RawStreamMsg, error) {
	m, _, err := ask(ctx, b.config.Timeout, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return b.stream.GetLastMsgForSubject(ctx, subject)
	})
	return m, err
}

// dataOf is nil for a marker: ours, another client's, or the server's for an
// expired record.
func dataOf(header nats.Header, data []byte) []byte {
	if len(data) == 0 || header.Get(operationHeader) != "" || header.Get(jetstream.MarkerReasonHeader) != "" {
		return nil
	}
	return data
}

// List asks the stream's leader for the keys and then for each record. A
// consumer would need fewer requests, but making one is a vote of the whole
// cluster, which is too much for every page that opens a small collection.
func (b *backend) List(ctx context.Context, collection string) ([]store.Record, error) {
	info, _, err := ask(ctx, b.config.Timeout, func(ctx context.Context) (*jetstream.StreamInfo, error) {
		info, err := b.stream.Info(ctx, jetstream.WithSubjectFilter(b.prefix+layout+escape(collection)+".*"))
		if err == nil && info.Cluster != nil && info.Cluster.Leader == "" {
			return nil, nats.ErrNoResponders // a replica answered, from what it has
		}
		return info, err
	})
	if err != nil {
		return nil, fmt.Errorf("natsstore: %w", err)
	}
	var keys []string
	for subject := range info.State.Subjects {
		if _, key, ok := b.address(subject); ok {
			keys = append(keys, key)
		}
	}
	records := make([]store.Record, len(keys))
	reads, ctx := errgroup.WithContext(ctx)
	reads.SetLimit(parallelReads)
	for i, key := range keys {
		reads.Go(func() (err error) {
			records[i], err = b.Get(ctx, collection, key)
			return err
		})
	}
	return records, reads.Wait()
}

// Swap gives every try the same message id and the same expected revision, so at
// most one is stored. If its acknowledgement is lost, a cluster answers the next
// try with a copy of it. A single server checks the revision first and reports
// a conflict, so the id is also looked for in what is stored.
func (b *backend) Swap(ctx context.Context, r store.Record) (uint64, error) {
	subject, id := b.subject(r.Collection, r.Key), rand.Text()
	ack, inDoubt, err := ask(ctx, b.config.Timeout, func(ctx context.Context) (*jetstream.PubAck, error) {
		return b.publish(ctx, subject, id, r)
	})
	api, _ := errors.AsType[*jetstream.APIError](err)
	conflict := api != nil && (api.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence ||
		api.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequenceConstant)
	if inDoubt && conflict {
		if m, err := b.latest(ctx, subject); err == nil && m.Header.Get(jetstream.MsgIDHeader) == id {
			return m.Sequence, nil
		}
	}
	switch {
	case err == nil:
		return ack.Sequence, nil
	case inDoubt:
		// Even after a conflict: ours may have been stored, and replaced since.
		return 0, fmt.Errorf("natsstore: the write was not confirmed, and may or may not be stored: %w", err)
	case conflict:
		return 0, store.ErrConflict
	case errors.Is(err, nats.ErrMaxPayload):
		return 0, fmt.Errorf("natsstore: a record of %d bytes is over the server's max_payload of %d: %w", len(r.Data), b.conn.MaxPayload(), err)
	}
	return 0, fmt.Errorf("natsstore: %w", err)
}

func (b *backend) publish(ctx context.Context, subject, id string, r store.Record) (*jetstream.PubAck, error) {
	m := nats.NewMsg(subject)
	if m.Data = r.Data; r.Data == nil {
		// Unlike DEL, a PURGE marker leaves no further marker when it expires.
		m.Header.Set(operationHeader, "PURGE")
		m.Header.Set(jetstream.MsgRollup, jetstream.MsgRollupSubject)
		r.TTL = markerLife
	}
	options := []jetstream.PublishOpt{
		jetstream.WithMsgID(id),
		jetstream.WithExpectLastSequencePerSubject(r.Revision),
		jetstream.WithRetryAttempts(0),
	}
	if r.TTL > 0 {
		options = append(options, jetstream.WithMsgTTL(r.TTL))
	}
	return b.js.PublishMsg(ctx, m, options...)
}

func (b *backend) Close() error {
	b.end()
	b.feeding.Wait()
	b.conn.Close()
	return nil
}

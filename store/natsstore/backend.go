package natsstore

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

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
	// closePatience is how long Close waits for the feed and the connection.
	closePatience = 5 * time.Second
)

type backend struct {
	config Config
	prefix string // of every subject in the bucket
	conn   *nats.Conn
	js     jetstream.JetStream
	stream jetstream.Stream
	start  position // where the stream stood at Open

	// These are as of the last connect. The client's own getters take a lock that
	// is held while it waits for the network.
	maxPayload atomic.Int64
	leaf       atomic.Bool // the bucket is not on the server or in the cluster that we talk to

	reads        *readBudget
	largeAnswers atomic.Uint64 // counts those that have arrived, before they are decoded
	large        sync.Map      // the subjects that are known not to fit through a leaf node

	life      context.Context
	end       context.CancelFunc
	feedEnded chan struct{}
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
	if b.leaf.Load() {
		return b.latestThroughLeaf(ctx, subject)
	}
	return read(ctx, b, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return b.stream.GetLastMsgForSubject(ctx, subject)
	})
}

// Ping is [store.DB.Ping]. It does not wait its turn among the reads.
func (b *backend) Ping(ctx context.Context) error {
	if err := b.probe(ctx); err != nil {
		if errors.Is(err, nats.ErrReconnectBufExceeded) {
			err = nats.ErrDisconnected
		}
		return fmt.Errorf("natsstore: bucket %q is out of reach: %w", b.config.Bucket, err)
	}
	return nil
}

// probe asks the bucket's leader, once, for a record that never exists.
func (b *backend) probe(ctx context.Context) error {
	if _, err := b.stream.GetLastMsgForSubject(ctx, b.subject("ping", "")); !errors.Is(err, jetstream.ErrMsgNotFound) {
		return err
	}
	return nil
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
	list := b.subjects
	if b.leaf.Load() {
		list = b.subjectsThroughLeaf
	}
	subjects, err := list(ctx, b.prefix+layout+escape(collection)+".*")
	if err != nil {
		return nil, fmt.Errorf("natsstore: %w", err)
	}
	var keys []string
	for _, subject := range subjects {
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

func (b *backend) subjects(ctx context.Context, filter string) ([]string, error) {
	return read(ctx, b, func(ctx context.Context) ([]string, error) {
		info, err := b.stream.Info(ctx, jetstream.WithSubjectFilter(filter))
		if err != nil {
			return nil, err
		}
		if leaderless(info) {
			return nil, nats.ErrNoResponders
		}
		return slices.Collect(maps.Keys(info.State.Subjects)), nil
	})
}

// leaderless reports that a replica answered, from what it has.
func leaderless(info *jetstream.StreamInfo) bool {
	return info.Cluster != nil && info.Cluster.Leader == ""
}

// Swap gives every try the same message id and the same expected revision, so at
// most one is stored. If its acknowledgement is lost, a cluster answers the next
// try with a copy of it. A single server checks the revision first and reports
// a conflict, so the id is also looked for in what is stored.
func (b *backend) Swap(ctx context.Context, r store.Record) (uint64, error) {
	subject, id := b.subject(r.Collection, r.Key), rand.Text()
	if limit := b.leafLimit(subject); b.leaf.Load() && len(r.Data) > limit {
		return 0, fmt.Errorf("natsstore: a record of %d bytes is over the %d that can be read back through a leaf node, "+
			"which is three quarters of max_payload: store less in one record, or raise max_payload on every server: %w",
			len(r.Data), limit, nats.ErrMaxPayload)
	}
	ack, inDoubt, err := ask(ctx, b.config.Timeout, unlessQueued(b, func(ctx context.Context) (*jetstream.PubAck, error) {
		return b.publish(ctx, subject, id, r)
	}))
	conflict := hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence) ||
		hasCode(err, jetstream.JSErrCodeStreamWrongLastSequenceConstant)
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
		return 0, fmt.Errorf("natsstore: a record of %d bytes is over the server's max_payload of %d: %w", len(r.Data), b.maxPayload.Load(), err)
	case isFull(err):
		return 0, fmt.Errorf("natsstore: bucket %q is full: raise the max_bytes of its stream, KV_%[1]s: %w", b.config.Bucket, err)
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
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		b.conn.Close()
		if b.feedEnded != nil {
			<-b.feedEnded
		}
	}()
	select {
	case <-closed:
		return nil
	case <-time.After(closePatience):
		return fmt.Errorf("natsstore: did not close in %v: the network, or a function that a change has called, is stuck", closePatience)
	}
}

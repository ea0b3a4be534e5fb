package natsstore

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// markerLife is how long the bucket remembers a deletion. It need only outlast
// the lag of a running feed: one that was interrupted has everything reloaded.
const markerLife = 5 * time.Minute

// bucket finds or makes the stream that is the bucket. The client's key-value
// API is not used on it: that reads from any replica, however far behind, hides
// the revision of a deletion, and cannot retry a write safely.
func (b *backend) bucket(ctx context.Context) (jetstream.Stream, error) {
	name := "KV_" + b.config.Bucket
	stream, err := b.js.Stream(ctx, name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		if stream, err = b.create(ctx, name); err != nil {
			// Another process may have made it meanwhile, with another size.
			if theirs, failure := b.js.Stream(ctx, name); failure == nil {
				stream, err = theirs, nil
			}
		}
	}
	if err != nil {
		return nil, err
	}
	switch c := stream.CachedInfo().Config; {
	case c.AllowDirect || c.MaxAge != 0 || c.MaxMsgsPerSubject != 1:
		return nil, errors.New("it was made for something else, and could lose records or give stale ones: name a bucket that does not exist yet")
	case !c.AllowMsgTTL || c.SubjectDeleteMarkerTTL == 0:
		return nil, errors.New("it cannot expire single records: use NATS 2.11 or later, and a bucket that does not exist yet")
	}
	b.maxPayload.Store(b.conn.MaxPayload())
	b.leaf.Store(elsewhere(stream.CachedInfo().Cluster, b.conn))
	return stream, nil
}

func (b *backend) create(ctx context.Context, name string) (jetstream.Stream, error) {
	replicas := 1
	if b.conn.ConnectedClusterName() != "" {
		replicas = 3
	}
	config := jetstream.StreamConfig{
		Name:                   name,
		Subjects:               []string{b.prefix + ">"},
		Replicas:               cmp.Or(b.config.Replicas, replicas),
		MaxBytes:               b.config.MaxBytes,
		MaxMsgsPerSubject:      1,
		Discard:                jetstream.DiscardNew,
		DenyDelete:             true,
		AllowRollup:            true,
		AllowMsgTTL:            true,
		SubjectDeleteMarkerTTL: markerLife,
	}
	stream, err := b.createSized(ctx, config)
	// A lone server can have a cluster's name too, as a leaf node does.
	if hasCode(err, notClustered) && b.config.Replicas == 0 {
		config.Replicas = 1
		return b.createSized(ctx, config)
	}
	return stream, err
}

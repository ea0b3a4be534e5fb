package natsstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	neturl "net/url"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wirelet/wirelet/store"
)

// markerLife is how long the bucket remembers a deletion. It need only outlast
// the lag of a running feed: one that was interrupted has everything reloaded.
const markerLife = 5 * time.Minute

// Config adjusts [Open]. The zero value is ready to use.
type Config struct {
	// Bucket names the key-value bucket, "wirelet" by default. Each app needs
	// one of its own.
	Bucket string
	// Replicas is the number of servers that keep a new bucket: by default 3 in
	// a cluster, and otherwise 1.
	Replicas int
	// Timeout is how long one read or write waits for NATS, 10 seconds by default,
	// which is enough for a cluster to elect a new leader.
	Timeout time.Duration
	// Options are passed to [nats.Connect], for credentials and TLS.
	Options []nats.Option
}

var validBucket = regexp.MustCompile(`^[\w-]{1,64}$`)

// Open connects to the servers in url, which are separated by commas, and
// creates the bucket if it is not there. ctx bounds the opening alone.
func Open(ctx context.Context, url string, config Config) (*store.DB, error) {
	config.Bucket = cmp.Or(config.Bucket, "wirelet")
	config.Timeout = cmp.Or(config.Timeout, 10*time.Second)
	switch {
	case url == "":
		return nil, errors.New("natsstore: no URL: name a server, like nats://localhost:4222")
	case !validBucket.MatchString(config.Bucket):
		return nil, fmt.Errorf("natsstore: bucket %q: use up to 64 letters, digits, - and _", config.Bucket)
	case config.Timeout < 0 || config.Replicas < 0:
		return nil, errors.New("natsstore: Timeout and Replicas cannot be negative")
	}
	options := append([]nats.Option{
		nats.Name("wirelet"),
		nats.ReconnectWait(250 * time.Millisecond),
		nats.PingInterval(5 * time.Second), // the default takes minutes to notice a dead link
	}, config.Options...)
	options = append(options,
		nats.MaxReconnects(-1), // the default gives up for good after 60 tries
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectBufSize(-1), // else a write reported as failed is sent on reconnecting
	)
	conn, err := nats.Connect(url, options...)
	if err != nil {
		return nil, fmt.Errorf("natsstore: cannot connect: %w", withoutURL(err))
	}
	b := &backend{conn: conn, config: config, prefix: "$KV." + config.Bucket + "."}
	b.life, b.end = context.WithCancel(context.Background())
	if err := b.prepare(ctx); err != nil {
		_ = b.Close()
		if errors.Is(err, nats.ErrNoResponders) {
			err = fmt.Errorf("JetStream does not answer: start nats-server with -js (%w)", err)
		}
		return nil, fmt.Errorf("natsstore: cannot open bucket %q: %w", config.Bucket, err)
	}
	return store.NewDB(b), nil
}

// withoutURL keeps a password in a malformed URL out of logs.
func withoutURL(err error) error {
	if malformed, ok := errors.AsType[*neturl.Error](err); ok {
		return fmt.Errorf("the URL does not %s: write it like nats://localhost:4222", malformed.Op)
	}
	return err
}

func (b *backend) prepare(ctx context.Context) (err error) {
	if b.js, err = jetstream.New(b.conn); err != nil {
		return err
	}
	if b.stream, _, err = ask(ctx, b.config.Timeout, b.bucket); err != nil {
		return err
	}
	info := b.stream.CachedInfo()
	b.start = position{info.Created, info.State.LastSeq}
	return nil
}

// bucket finds or makes the stream that is the bucket. The client's key-value
// API is not used on it: that reads from any replica, however far behind, hides
// the revision of a deletion, and cannot retry a write safely.
func (b *backend) bucket(ctx context.Context) (jetstream.Stream, error) {
	name := "KV_" + b.config.Bucket
	stream, err := b.js.Stream(ctx, name)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = b.create(ctx, name)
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
		MaxMsgsPerSubject:      1,
		Discard:                jetstream.DiscardNew,
		DenyDelete:             true,
		AllowRollup:            true,
		AllowMsgTTL:            true,
		SubjectDeleteMarkerTTL: markerLife,
	}
	stream, err := b.js.CreateStream(ctx, config)
	// A lone server can have a cluster's name too, as a leaf node does.
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && api.ErrorCode == notClustered && b.config.Replicas == 0 {
		config.Replicas = 1
		return b.js.CreateStream(ctx, config)
	}
	return stream, err
}

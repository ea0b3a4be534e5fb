package natsstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	neturl "net/url"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wirelet/wirelet/store"
)

// Config adjusts [Open]. The zero value is ready to use.
type Config struct {
	// Bucket names the key-value bucket, "wirelet" by default. Each app needs
	// one of its own.
	Bucket string
	// Replicas is the number of servers that keep a new bucket: by default 3 in
	// a cluster, and otherwise 1.
	Replicas int
	// MaxBytes limits the size of a new bucket; writes fail while it is full. By
	// default there is no limit, unless the account demands one. Then it is half
	// of the storage that the account has left, within its limit for one stream.
	MaxBytes int64
	// Timeout is how long one read or write waits for NATS, and Open for a cluster
	// to form. It is 10 seconds by default, which is enough to elect a new leader.
	Timeout time.Duration
	// Options are passed to [nats.Connect], for credentials and TLS. A panic in
	// a callback among them is logged.
	Options []nats.Option
}

var validBucket = regexp.MustCompile(`^[\w-]{1,64}$`)

// silentExpiry matches the servers that leave no marker when a record expires.
var silentExpiry = regexp.MustCompile(`^2\.11\.[01]($|\D)`)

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
	case config.Timeout < 0 || config.Replicas < 0 || config.MaxBytes < 0:
		return nil, errors.New("natsstore: Timeout, Replicas and MaxBytes cannot be negative")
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
		containPanics,
	)
	conn, err := nats.Connect(url, options...)
	if err != nil {
		return nil, fmt.Errorf("natsstore: cannot connect: %w", withoutURL(err))
	}
	b := &backend{conn: conn, config: config, prefix: "$KV." + config.Bucket + ".", reads: newReadBudget()}
	b.life, b.end = context.WithCancel(context.Background())
	if err := b.prepare(ctx); err != nil {
		_ = b.Close()
		if errors.Is(err, nats.ErrNoResponders) {
			err = fmt.Errorf("JetStream does not answer: start nats-server with -js (%w)", err)
		}
		return nil, fmt.Errorf("natsstore: cannot open bucket %q: %w", config.Bucket, err)
	}
	if version := conn.ConnectedServerVersion(); silentExpiry.MatchString(version) {
		slog.Warn("natsstore: presence needs NATS 2.11.2 or later: with this server, the users of a process that dies stay on the lists",
			"version", version)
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
	if b.js, err = jetstream.New(b.conn, jetstream.WithClientTrace(&jetstream.ClientTrace{ResponseReceived: b.noteAnswer})); err != nil {
		return err
	}
	if b.stream, _, err = ask(ctx, b.config.Timeout, b.bucket); err != nil {
		return err
	}
	info := b.stream.CachedInfo()
	b.start = position{info.Created, info.State.LastSeq}
	return nil
}

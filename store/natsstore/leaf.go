package natsstore

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A leaf node drops its link to the hub when a message over max_payload arrives.
// Two answers of the JetStream API can be: a record, since it comes as base64,
// and the keys of a large collection. Those are read through a consumer, which
// sends each record as it is. That is slower, and may be served by a replica that
// is a moment behind, so it is kept for what cannot be read otherwise.
const (
	// answerOverhead covers what an answer has beside a record or a list of keys.
	answerOverhead = 4 << 10
	// longestKey is a key of 600 bytes, escaped, in a JSON object.
	longestKey = 3*600 + 8
	// fetchBatch is how many keys are asked of a consumer at once.
	fetchBatch = 500
)

// elsewhere reports that a stream is neither on the server that conn talks to nor
// in its cluster. A client cannot tell a leaf node from a gateway, so both count.
func elsewhere(home *jetstream.ClusterInfo, conn *nats.Conn) bool {
	server := conn.ConnectedServerName() // empty while the link is down
	return home != nil && server != "" && home.Leader != server && (home.Name == "" || home.Name != conn.ConnectedClusterName())
}

// leafLimit is the size of the largest record that the API can send through a leaf node.
func (b *backend) leafLimit(subject string) int {
	return (int(b.maxPayload.Load()) - len(subject) - answerOverhead) / 4 * 3
}

// noteSize remembers whether a record is over leafLimit, as one can be that was
// not written through a leaf node.
func (b *backend) noteSize(subject string, size int) (large bool) {
	if large = b.leaf.Load() && size > b.leafLimit(subject); large {
		b.large.Store(subject, true)
	} else {
		b.large.Delete(subject)
	}
	return large
}

// latestThroughLeaf takes a try that failed as a sign that the record may be large.
func (b *backend) latestThroughLeaf(ctx context.Context, subject string) (*jetstream.RawStreamMsg, error) {
	var tried atomic.Bool
	return read(ctx, b, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		if _, known := b.large.Load(subject); tried.Swap(true) || known {
			var last *jetstream.RawStreamMsg
			err := b.consume(ctx, jetstream.ConsumerConfig{FilterSubject: subject}, 1, func(m *jetstream.RawStreamMsg) { last = m })
			if err != nil && (known || passing(err)) {
				return nil, err
			}
			if last != nil && b.noteSize(subject, len(last.Data)) {
				return last, nil
			}
		}
		return b.stream.GetLastMsgForSubject(ctx, subject)
	})
}

func (b *backend) subjectsThroughLeaf(ctx context.Context, filter string) ([]string, error) {
	count, err := b.count(ctx, filter)
	if err != nil {
		return nil, err
	}
	if count*(len(filter)+longestKey)+answerOverhead <= int(b.maxPayload.Load()) {
		return b.subjects(ctx, filter)
	}
	for range 3 {
		subjects := map[string]bool{}
		err := b.consume(ctx, jetstream.ConsumerConfig{FilterSubject: filter, HeadersOnly: true}, fetchBatch, func(m *jetstream.RawStreamMsg) {
			size, _ := strconv.Atoi(m.Header.Get(nats.MsgSize))
			b.noteSize(m.Subject, size)
			subjects[m.Subject] = true
		})
		if err != nil {
			return nil, err
		}
		// With fewer, a replica was behind, or markers have expired meanwhile.
		if len(subjects) < count {
			if count, err = b.count(ctx, filter); err != nil {
				return nil, err
			}
		}
		if len(subjects) >= count {
			return slices.Collect(maps.Keys(subjects)), nil
		}
	}
	return nil, errors.New("the server that lists the keys is behind the bucket's leader")
}

// count asks the leader for the subjects from beyond the last, which gives only their number.
func (b *backend) count(ctx context.Context, filter string) (int, error) {
	request := fmt.Appendf(nil, `{"subjects_filter":%q,"offset":%d}`, filter, math.MaxInt32)
	total, _, err := ask(ctx, b.config.Timeout, func(ctx context.Context) (int, error) {
		m, err := b.conn.RequestWithContext(ctx, jetstream.DefaultAPIPrefix+"STREAM.INFO.KV_"+b.config.Bucket, request)
		if err != nil {
			return 0, err
		}
		var answer struct {
			jetstream.StreamInfo
			Error *jetstream.APIError
			Total int
		}
		switch err := json.Unmarshal(m.Data, &answer); {
		case err != nil:
			return 0, err
		case answer.Error != nil:
			return 0, answer.Error
		case leaderless(&answer.StreamInfo):
			return 0, nats.ErrNoResponders
		}
		return answer.Total, nil
	})
	return total, err
}

// consume calls each for the messages that config selects, fetching batch at a time.
func (b *backend) consume(ctx context.Context, config jetstream.ConsumerConfig, batch uint64, each func(*jetstream.RawStreamMsg)) error {
	config.AckPolicy, config.InactiveThreshold = jetstream.AckNonePolicy, b.config.Timeout
	config.MemoryStorage, config.Replicas = true, 1
	consumer, _, err := ask(ctx, b.config.Timeout, func(ctx context.Context) (jetstream.Consumer, error) {
		return b.stream.CreateConsumer(ctx, config)
	})
	if err != nil {
		return err
	}
	info := consumer.CachedInfo()
	defer func() {
		go func() { _ = b.stream.DeleteConsumer(b.life, info.Name) }() // failing that, it expires
	}()
	// A record that is replaced meanwhile comes again, so the end is where none is
	// left. Under writes that never pause, twice the first count will do.
	for left, most := info.NumPending, 2*info.NumPending; left > 0 && most > 0; {
		messages, err := consumer.Fetch(int(min(left, most, batch)), jetstream.FetchMaxWait(b.config.Timeout))
		if err != nil {
			return err
		}
		before := most
		for m := range messages.Messages() {
			meta, err := m.Metadata()
			if err != nil {
				return err
			}
			each(&jetstream.RawStreamMsg{Subject: m.Subject(), Sequence: meta.Sequence.Stream, Header: m.Headers(), Data: m.Data()})
			left, most = meta.NumPending, most-1
		}
		if err := errors.Join(messages.Error(), ctx.Err()); err != nil {
			return err
		}
		if most == before {
			return nats.ErrTimeout
		}
	}
	return nil
}

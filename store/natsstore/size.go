package natsstore

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	sizeRequired        jetstream.ErrorCode = 10113
	insufficientStorage jetstream.ErrorCode = 10047
	storeFailed         jetstream.ErrorCode = 10077

	// unlimitedSize is for an account that demands a size and has no limits.
	unlimitedSize = 1 << 30
	// leastSize is where the search for a size that the servers have room for ends.
	leastSize = 1 << 20
)

// createSized creates the stream, and picks its size if the account demands one.
func (b *backend) createSized(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	stream, err := b.js.CreateStream(ctx, config)
	if !hasCode(err, sizeRequired) {
		return stream, err
	}
	account, err := b.js.AccountInfo(ctx)
	if err != nil {
		return nil, fmt.Errorf("the account demands a size for it, and does not tell its limits: set Config.MaxBytes: %w", err)
	}
	// The servers may have less room than the account is allowed.
	for config.MaxBytes = sizeFor(account, config.Replicas); ; config.MaxBytes /= 2 {
		stream, err = b.js.CreateStream(ctx, config)
		switch {
		case err == nil:
			slog.Info("natsstore: the account demands a size for the bucket, so one was chosen", "bucket", b.config.Bucket, "max_bytes", config.MaxBytes)
			return stream, nil
		case !lacksRoom(err):
			return nil, err
		case config.MaxBytes <= leastSize:
			return nil, fmt.Errorf("the account has no storage left for it: %w", err)
		}
	}
}

// sizeFor leaves half of what the account has free for its other streams.
func sizeFor(account *jetstream.AccountInfo, replicas int) int64 {
	// An account has either a tier for each number of replicas, or one limit that counts every copy.
	tier, copies := account.Tier, int64(replicas)
	if own, ok := account.Tiers[fmt.Sprint("R", replicas)]; ok {
		tier, copies = own, 1
	}
	size, forOneStream := int64(unlimitedSize), tier.Limits.StoreMaxStreamBytes
	if total := tier.Limits.MaxStore; total > 0 {
		taken := int64(min(max(tier.ReservedStore, tier.Store), uint64(total)))
		size = max((total-taken)/copies/2, leastSize)
	} else if forOneStream > 0 {
		size = forOneStream
	}
	if forOneStream > 0 {
		size = min(size, forOneStream)
	}
	return size
}

func lacksRoom(err error) bool {
	return hasCode(err, insufficientStorage) || hasCode(err, tooFewPeers) && strings.Contains(err.Error(), "insufficient storage")
}

// isFull reports that a write would take the stream over its max_bytes.
func isFull(err error) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == storeFailed && strings.Contains(api.Description, "maximum bytes")
}

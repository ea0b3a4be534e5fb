package natsstore

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// pause follows a try that failed.
	pause = 50 * time.Millisecond
	// silence is how long a try goes unanswered before another is sent.
	silence = time.Second

	clusterIncomplete   jetstream.ErrorCode = 10004
	tooFewPeers         jetstream.ErrorCode = 10005
	notLeader           jetstream.ErrorCode = 10009
	clusterNotAvailable jetstream.ErrorCode = 10008
	streamOffline       jetstream.ErrorCode = 10118
	notClustered        jetstream.ErrorCode = 10074
	// duplicateInProcess answers a second try while the first is being replicated.
	duplicateInProcess jetstream.ErrorCode = 10158
)

// ask repeats a request until NATS answers it or the time is up.
//
// A request sent just before a cut, or during an election, is never answered.
// But a busy server is silent too, so a try is joined by the next, not given up.
// With an error, inDoubt tells whether some try may have taken effect.
func ask[T any](caller context.Context, timeout time.Duration, request func(context.Context) (T, error)) (_ T, inDoubt bool, _ error) {
	var none T
	if err := caller.Err(); err != nil {
		return none, false, err
	}
	// Not made from the caller's context: the runtime may keep the stopped timer
	// until it is due, and with it the caller's whole page.
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	type answer struct {
		value T
		err   error
	}
	var (
		answers = make(chan answer)
		open    int   // tries without an answer
		refusal error // the server's last word, held while other tries may yet succeed
		trouble = nats.ErrTimeout
	)
	try := func() {
		value, err := request(ctx)
		select {
		case answers <- answer{value, err}:
		case <-ctx.Done():
		}
	}
	next := time.NewTimer(silence)
	defer next.Stop()
	open++
	go try()
	for {
		select {
		case a := <-answers:
			open--
			inDoubt = inDoubt || unanswered(a.err)
			switch {
			case a.err == nil:
				return a.value, false, nil
			case !passing(a.err):
				refusal = a.err
				next.Reset(silence)
			case refusal == nil:
				trouble = a.err
				next.Reset(pause)
			}
			if refusal != nil && open == 0 {
				return none, inDoubt, refusal
			}
		case <-next.C:
			if refusal != nil {
				return none, true, refusal
			}
			open++
			go try()
			next.Reset(silence)
		case <-caller.Done():
			if errors.Is(caller.Err(), context.Canceled) {
				return none, inDoubt || open > 0, caller.Err()
			}
			return none, inDoubt || open > 0, outOfReach(trouble)
		case <-ctx.Done():
			return none, inDoubt || open > 0, outOfReach(trouble)
		}
	}
}

func outOfReach(trouble error) error {
	if errors.Is(trouble, nats.ErrReconnectBufExceeded) {
		trouble = nats.ErrDisconnected
	}
	return fmt.Errorf("NATS is out of reach (%w): %w", trouble, context.DeadlineExceeded)
}

// unlessQueued is for a request or an answer that may be large, which a repeat
// would only queue behind. While a try is open, the next first sends a small
// request the same way. Once that is answered, the open try is known to be lost.
func unlessQueued[T any](b *backend, request func(context.Context) (T, error)) func(context.Context) (T, error) {
	var open atomic.Int32
	largeBefore := b.largeAnswers.Load()
	return func(ctx context.Context) (none T, _ error) {
		defer open.Add(-1)
		if open.Add(1) > 1 {
			if err := b.probe(ctx); passing(err) {
				return none, err
			}
			// Its answer may have come just before, and still be decoded. On a busy machine a large one takes long.
			decoding := 4 * pause
			if b.largeAnswers.Load() != largeBefore {
				decoding = 3 * silence
			}
			select {
			case <-time.After(decoding):
			case <-ctx.Done():
				return none, ctx.Err()
			}
		}
		return request(ctx)
	}
}

func (b *backend) noteAnswer(_ string, payload []byte, _ nats.Header) {
	if len(payload) > 64<<10 {
		b.largeAnswers.Add(1)
	}
}

// passing reports whether trying again may help.
func passing(err error) bool {
	if api, ok := errors.AsType[*jetstream.APIError](err); ok {
		return api.Code == http.StatusTooManyRequests || slices.Contains([]jetstream.ErrorCode{
			duplicateInProcess, clusterIncomplete, tooFewPeers, clusterNotAvailable, notLeader, streamOffline,
		}, api.ErrorCode)
	}
	return unheard(err) || unanswered(err) && !errors.Is(err, nats.ErrConnectionClosed)
}

// unheard reports that a request certainly did not reach the stream.
func unheard(err error) bool {
	return errors.Is(err, nats.ErrReconnectBufExceeded) || errors.Is(err, nats.ErrNoResponders) ||
		errors.Is(err, jetstream.ErrNoStreamResponse)
}

// unanswered reports that a request may or may not have reached the stream.
func unanswered(err error) bool {
	_, network := errors.AsType[net.Error](err) // a deadline is one too
	return network || errors.Is(err, context.Canceled) || errors.Is(err, nats.ErrTimeout) ||
		errors.Is(err, nats.ErrDisconnected) || errors.Is(err, nats.ErrConnectionClosed)
}

func hasCode(err error, code jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && api.ErrorCode == code
}

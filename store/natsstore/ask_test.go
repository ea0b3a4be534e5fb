package natsstore

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
)

func TestACallerThatGivesUpIsNotToldOfAnOutage(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, _, err := ask(ctx, time.Hour, func(ctx context.Context) (int, error) {
		cancel()
		<-ctx.Done() // the request's own context, which ends only once ask has returned
		return 0, ctx.Err()
	})
	if !errors.Is(err, context.Canceled) || strings.Contains(err.Error(), "out of reach") {
		t.Errorf("got %v", err)
	}
}

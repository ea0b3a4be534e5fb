package store

import (
	"context"
	"fmt"
	"time"
)

const pingPatience = 2 * time.Second

// Ping returns nil if the DB's storage answers a read, and otherwise why it does
// not: the DB is closed, its file is broken, or its cluster is out of reach. It
// writes nothing and waits two seconds at most, so it suits a readiness check.
func (db *DB) Ping(ctx context.Context) error {
	if db.ready().closed() {
		return errClosed
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	// Not made from ctx, which the stopped timer would keep in memory.
	asking, cancel := context.WithTimeout(context.Background(), pingPatience)
	defer cancel()
	answer := make(chan error, 1)
	go func() { answer <- db.backend.Ping(asking) }()
	select {
	case err := <-answer:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-asking.Done():
		return fmt.Errorf("store: the storage gave no answer in %v: %w", pingPatience, asking.Err())
	}
}

package store

import (
	"cmp"
	"context"
	"crypto/rand"
)

// Secret returns random bytes that are the same for every process of the DB, and
// after every restart: the first to ask picks them. They suit livewire's
// Config.Secret where whoever can read the DB may know that too.
func (db *DB) Secret(ctx context.Context) ([]byte, error) {
	var secret string
	err := NewDurable(db, "wirelet.secret", "").Update(ctx, func(stored string) (string, error) {
		secret = cmp.Or(stored, rand.Text()+rand.Text())
		return secret, nil
	})
	if err != nil {
		return nil, err
	}
	return []byte(secret), nil
}

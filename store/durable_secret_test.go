package store_test

import (
	"testing"

	"github.com/wirelet/wirelet/store"
)

func TestEachDBHasOneSecret(t *testing.T) {
	secretOf := func(db *store.DB) string {
		secret, err := db.Secret(t.Context())
		if err != nil || len(secret) < 32 {
			t.Fatalf("got %q, %v", secret, err)
		}
		return string(secret)
	}
	one, other := new(store.DB), new(store.DB)
	if first := secretOf(one); first != secretOf(one) || first == secretOf(other) {
		t.Error("a secret changed, or two DBs have the same")
	}
}

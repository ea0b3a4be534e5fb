package main

import (
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

// The sample was written by this example at commit 52faf7d.
func TestAStoredSampleOpensWhole(t *testing.T) {
	db, err := boltstore.Open(dbtest.Unpack(t, "testdata/version0.db.gz"))
	dbtest.Must(t, err)
	t.Cleanup(func() { db.Close() })
	page := livetest.Open(t, app(t, db), "/")
	add(page, doing, "Test")
	page.ExpectTexts(todo+"h3", "Build", "Plan")
	page.ExpectTexts(done+"h3, "+done+"li p", "Ship", "<b>Hé</b>")
}

func TestACardThatIsAddedAgainStaysAsItIs(t *testing.T) {
	ctx, d := t.Context(), deck{store.NewDurable[[]card](new(store.DB), "cards", nil)}
	dbtest.Must(t, d.add(ctx, card{ID: "1", Title: "Plan"}))
	dbtest.Must(t, d.place(ctx, "1", 2, ""))
	dbtest.Must(t, d.add(ctx, card{ID: "1", Title: "Plan"}))
	dbtest.Expect(t, d.Get(ctx), []card{{ID: "1", Column: 2, Title: "Plan"}})
}

package main

import (
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

// The sample was written by this example at commit 52faf7d.
func TestAStoredSampleOpensWhole(t *testing.T) {
	db, err := open(dbtest.Unpack(t, "testdata/version0.db.gz"), "")
	dbtest.Must(t, err)
	t.Cleanup(func() { db.Close() })
	_, app := start(t, db)
	page := livetest.Open(t, app, "/")
	page.ExpectTexts(".log li > b", "Ann", "Bob", "Ann")
	enter(page, "#join", "Cy")
	enter(page, "#send", "More")
	page.ExpectTexts(".log p", "Hello", "<b>Hé</b>", "Hello", "More")
}

func TestAMessageThatIsSentAgainIsStoredOnce(t *testing.T) {
	r := &room{messages: store.NewDurable[[]message](new(store.DB), "messages", nil)}
	first, second := message{"1", "Ann", "Hello"}, message{"2", "Ann", "Hello"}
	for _, m := range []message{first, second, first, second} {
		dbtest.Must(t, r.post(t.Context(), m))
	}
	dbtest.Expect(t, r.messages.Get(t.Context()), []message{first, second})
}

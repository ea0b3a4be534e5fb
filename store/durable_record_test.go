package store_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

func renameField(from, to string) store.DurableOption {
	return store.Migrate(func(old []byte) ([]byte, error) { return bytes.Replace(old, []byte(from), []byte(to), 1), nil })
}

// dbHolding returns a DB in which the value "v" is stored as data.
func dbHolding(t *testing.T, data []byte) *fakeNode {
	cluster := new(fakeCluster)
	cluster.put(store.Record{Collection: "value/v", Data: data})
	return cluster.join(t)
}

func TestAStoredSampleIsReadMigratedAndWrittenInTheSameFormat(t *testing.T) {
	sample, err := os.ReadFile("testdata/durable_record_format1.json")
	dbtest.Must(t, err)
	ctx, node := t.Context(), dbHolding(t, sample)
	type before struct{ Title string }
	type after struct{ Text string }
	oldBuild := store.NewDurable(node.db, "v", before{}, renameField("milk", "no step may run twice"))
	newBuild := store.NewDurable(node.db, "v", after{}, renameField("milk", "no step may run twice"), renameField("Title", "Text"))
	dbtest.Expect(t, oldBuild.Get(ctx), before{"Buy milk"})
	dbtest.Expect(t, newBuild.Get(ctx), after{"Buy milk"})

	dbtest.Must(t, newBuild.Set(ctx, after{"Buy tea"}))
	stored, err := node.Get(ctx, "value/v", "")
	dbtest.Must(t, err)
	dbtest.Expect(t, string(stored.Data), `{"format":1,"version":2,"created":"2026-12-20T09:30:00.000000001Z","value":{"Text":"Buy tea"}}`)
	dbtest.Expect(t, errors.Is(oldBuild.Set(ctx, before{}), store.ErrUndecodable), true)
}

func TestAnUndecodableRecordSaysWhy(t *testing.T) {
	step := store.Migrate(func(old []byte) ([]byte, error) {
		if string(old) == "1" {
			panic("in the step")
		}
		return nil, errors.New("from the step")
	})
	for data, says := range map[string]string{
		`not JSON`:                           "invalid character",
		`{}`:                                 "not written by Wirelet",
		`{"format":2,"value":1}`:             "newer Wirelet",
		`{"format":1,"version":2,"value":1}`: "version 2",
		`{"format":1,"version":1}`:           "end of JSON",
		`{"format":1,"value":1}`:             "in the step",
		`{"format":1,"value":2}`:             "migration 1: from the step",
	} {
		v := store.NewDurable(dbHolding(t, []byte(data)).db, "v", 7, step)
		if err := v.Err(t.Context()); !errors.Is(err, store.ErrUndecodable) || !strings.Contains(err.Error(), says) || v.Get(t.Context()) != 7 {
			t.Errorf("%s gave %d, %v; want 7 and %q", data, v.Get(t.Context()), err, says)
		}
	}
}

func FuzzStoredRecord(f *testing.F) {
	f.Add([]byte(`{"format":1,"version":0,"created":"2026-12-20T09:30:00Z","value":[1]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if len(data) == 0 {
			return
		}
		node := dbHolding(t, data)
		v := store.NewDurable[[]int](node.db, "v", nil, renameField("1", "2"))
		if v.Err(t.Context()) == nil {
			return
		}
		if err := v.Set(t.Context(), []int{3}); !errors.Is(err, store.ErrUndecodable) || node.swaps > 0 {
			t.Fatalf("%q was overwritten: %v", data, err)
		}
	})
}

package boltstore_test

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	random "math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
)

func open(t testing.TB, path string) *store.DB {
	t.Helper()
	db, err := boltstore.Open(path)
	dbtest.Must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func fileOf(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "app.db")
	dbtest.Must(t, os.WriteFile(path, content, 0o600))
	return path
}

func expectRefusal(t *testing.T, path, says string) {
	t.Helper()
	before, _ := os.ReadFile(path)
	if _, err := boltstore.Open(path); err == nil || !strings.Contains(err.Error(), says) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v, want the path and %q", err, says)
	}
	if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
		t.Error("the refused file was changed")
	}
}

func TestConformance(t *testing.T) {
	dbtest.Run(t, func(t *testing.T) func() *store.DB {
		path := filepath.Join(t.TempDir(), "new", "app.db")
		return func() *store.DB { return open(t, path) }
	})
}

func TestAStoredSampleOpens(t *testing.T) {
	packed, err := os.ReadFile("testdata/layout1.db.gz")
	dbtest.Must(t, err)
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	dbtest.Must(t, err)
	sample, err := io.ReadAll(reader)
	dbtest.Must(t, err)
	db := open(t, fileOf(t, sample))
	dbtest.Expect(t, store.NewCollection[string](db, "todos").Get(t.Context()), []string{"Buy milk", "Water plants"})
	dbtest.Expect(t, store.NewDurable(db, "visits", 0).Get(t.Context()), 42)
}

func TestALockedOrForeignFileGetsAClearMessage(t *testing.T) {
	locked := fileOf(t, nil)
	open(t, locked)
	expectRefusal(t, locked, "locked by another process")
	expectRefusal(t, t.TempDir(), "not a regular file")
	expectRefusal(t, fileOf(t, []byte("hello")), "not a data file")

	foreign := fileOf(t, nil)
	other, err := bolt.Open(foreign, 0o600, nil)
	dbtest.Must(t, err)
	dbtest.Must(t, other.Update(func(tx *bolt.Tx) error {
		_, err := tx.CreateBucket([]byte("theirs"))
		return err
	}))
	dbtest.Must(t, other.Close())
	expectRefusal(t, foreign, "another program")
}

func TestDamageIsRefusedOrHarmless(t *testing.T) {
	path := fileOf(t, nil)
	db := open(t, path)
	var want []string
	for i := range 60 {
		want = append(want, strings.Repeat(fmt.Sprintf("record %d ", i), 20))
		dbtest.Must(t, store.NewCollection[string](db, "list").Add(t.Context(), fmt.Sprint(i), want[i]))
	}
	dbtest.Must(t, db.Close())
	whole, err := os.ReadFile(path)
	dbtest.Must(t, err)
	page := os.Getpagesize()
	used := (len(bytes.TrimRight(whole, "\x00")) + page - 1) / page

	expectRefusal(t, fileOf(t, whole[:3*page]), "damaged")
	expectRefusal(t, fileOf(t, bytes.ReplaceAll(whole, []byte("record 7 "), []byte("record 8 "))), "checksum")

	shortened := bytes.Clone(whole)
	for at := 2 * page; at < len(whole); at += page {
		const flags, leaf, count = 8, 2, 10 // in a page's header
		if shortened[at+flags] == leaf && shortened[at+count] > 2 {
			shortened[at+count]--
		}
	}
	expectRefusal(t, fileOf(t, shortened), "of its 60 records")

	rng, refused := random.New(random.NewPCG(1, 2)), 0
	for range 100 {
		// A page's structure is at its start. The first two have a spare in each other.
		damaged, at := bytes.Clone(whole), (2+rng.IntN(used-2))*page+rng.IntN(64)
		for i := range 1 + rng.IntN(8) {
			damaged[at+i] = byte(rng.Uint32())
		}
		path := fileOf(t, damaged)
		db, err := boltstore.Open(path)
		if err != nil {
			refused++
			expectRefusal(t, path, "boltstore:")
			continue
		}
		dbtest.Must(t, store.NewDurable(db, "more", 0).Set(t.Context(), 1))
		if got := store.NewCollection[string](db, "list").Get(t.Context()); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("damage at page %d, byte %d went unnoticed: %d of %d records", at/page, at%page, len(got), len(want))
		}
		dbtest.Must(t, db.Close())
	}
	if refused == 0 {
		t.Error("no damage reached a page in use")
	}
}

const writerFile = "BOLTSTORE_TEST_WRITER"

// TestMain doubles as the process that gets killed: it prints each key whose
// write was acknowledged, and ends by itself once nobody reads.
func TestMain(m *testing.M) {
	path := os.Getenv(writerFile)
	if path == "" {
		os.Exit(m.Run())
	}
	db, err := boltstore.Open(path)
	if err != nil {
		panic(err)
	}
	for range 4 {
		go func() {
			for {
				key := rand.Text()
				if err := store.NewCollection[int](db, "list").Add(context.Background(), key, 1); err != nil {
					panic(err)
				}
				fmt.Println(key)
			}
		}()
	}
	select {}
}

func TestEveryAcknowledgedWriteSurvivesAKill(t *testing.T) {
	path := fileOf(t, nil)
	var acknowledged []string
	for round := range 20 {
		writer := exec.CommandContext(t.Context(), os.Args[0])
		writer.Env, writer.Stderr = append(os.Environ(), writerFile+"="+path), os.Stderr
		out, err := writer.StdoutPipe()
		dbtest.Must(t, err)
		dbtest.Must(t, writer.Start())
		n := 0
		for lines := bufio.NewScanner(out); lines.Scan(); n++ {
			if acknowledged = append(acknowledged, lines.Text()); n == round {
				dbtest.Must(t, writer.Process.Kill())
			}
		}
		if err := writer.Wait(); n <= round {
			t.Fatalf("the writer ended by itself: %v", err)
		}
	}
	list := store.NewCollection[int](open(t, path), "list")
	for _, key := range acknowledged {
		_, err := list.Lookup(t.Context(), key)
		dbtest.Must(t, err)
	}
}

func BenchmarkWrite(b *testing.B) {
	list := store.NewCollection[int](open(b, filepath.Join(b.TempDir(), "app.db")), "list")
	write := func() {
		if err := list.Set(b.Context(), rand.Text(), 1); err != nil {
			b.Error(err)
		}
	}
	b.Run("alone", func(b *testing.B) {
		for b.Loop() {
			write()
		}
	})
	b.Run("together", func(b *testing.B) {
		b.SetParallelism(32)
		b.RunParallel(func(pb *testing.PB) {
			for pb.Next() {
				write()
			}
		})
	})
}

package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/wirelet/wirelet/e2e/natstest"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/natsstore"
)

// These tests are about NATS as operators run it: far away, hosted, behind a leaf node, or just starting.

func expectError(t *testing.T, err error, says string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), says) {
		t.Fatalf("got %v, want an error that says %q", err, says)
	}
}

func fill(t *testing.T, db *store.DB, name string, count, size int) {
	t.Helper()
	list, text := store.NewCollection[string](db, name), strings.Repeat("x", size)
	for i := range count {
		dbtest.Must(t, list.Set(t.Context(), strconv.Itoa(i), text))
	}
}

func TestLargeCollectionsLoadOverASlowLinkAndEachRecordComesOnce(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ collections, records, rate int }{{8, 16, 40 << 20}, {1, 12, 2 << 20}} {
		t.Run(fmt.Sprint(c.rate>>20, " MB a second"), func(t *testing.T) {
			const size = 600 << 10
			server := natstest.Start(t)
			near := openNATS(t, server.URL, unhurried)
			for i := range c.collections {
				fill(t, near, strconv.Itoa(i), c.records, size)
			}
			link := server.Link()
			link.Slow(c.rate)
			far := openNATS(t, link.URL, unhurried)
			var loads sync.WaitGroup
			for i := range c.collections {
				loads.Go(func() {
					list := store.NewCollection[string](far, strconv.Itoa(i))
					if got := len(list.Get(t.Context())); got != c.records {
						t.Errorf("collection %d has %d records: %v", i, got, list.Err(t.Context()))
					}
				})
			}
			loads.Wait()
			dbtest.Expect(t, server.SlowConsumers(), 0)
			once := int64(c.collections * c.records * size * 4 / 3) // as base64
			if _, received := link.Bytes(); received > once*5/4 {
				t.Errorf("received %d bytes for records of %d", received, once)
			}
		})
	}
}

func TestReadsThatQueueWhileNATSIsAwayFailTogether(t *testing.T) {
	t.Parallel()
	link := natstest.Start(t).Link()
	db := openNATS(t, link.URL, natsstore.Config{Timeout: 2 * time.Second})
	link.Cut()
	// If each had its whole timeout once its turn came, the last would wait for many minutes.
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(time.Minute, cancel).Stop()
	var reads sync.WaitGroup
	for i := range 500 {
		reads.Go(func() {
			if err := store.NewDurable(db, strconv.Itoa(i), 0).Set(ctx, i); err == nil || !strings.Contains(err.Error(), "out of reach") {
				t.Errorf("got %v", err)
			}
		})
	}
	reads.Wait()
}

func TestOpenWaitsForAClusterToForm(t *testing.T) {
	t.Parallel()
	two, third := natstest.StartPartOfCluster(t)
	_, err := natsstore.Open(t.Context(), two[0].URL, natsstore.Config{Timeout: 3 * time.Second})
	expectError(t, err, "10005")

	conn, err := nats.Connect(two[0].URL)
	dbtest.Must(t, err)
	defer conn.Close()
	tries, err := conn.SubscribeSync("$JS.API.STREAM.CREATE.KV_late")
	dbtest.Must(t, errors.Join(err, conn.Flush()))
	opened := make(chan error, 1)
	go func() {
		db, err := natsstore.Open(t.Context(), two[0].URL, natsstore.Config{Bucket: "late", Timeout: time.Minute})
		if err == nil {
			err = errors.Join(store.NewDurable(db, "count", 0).Set(t.Context(), 1), db.Close())
		}
		opened <- err
	}()
	for range 2 {
		_, err := tries.NextMsg(time.Minute)
		dbtest.Must(t, err)
	}
	third()
	dbtest.Must(t, <-opened)
}

func startHosted(t *testing.T, serverRoom, limits string) *natstest.Server {
	return natstest.StartConfigured(t, `
		jetstream { max_file_store: `+serverRoom+` }
		no_auth_user: app
		accounts { HOSTED { users: [{user: app, password: app}], jetstream { max_bytes_required: true, max_mem: 0, `+limits+` } } }`)
}

func sizeOfBucket(t *testing.T, server *natstest.Server, bucket string) int64 {
	t.Helper()
	stream, err := jetStream(t, server.URL).Stream(t.Context(), "KV_"+bucket)
	dbtest.Must(t, err)
	return stream.CachedInfo().Config.MaxBytes
}

func TestABucketGetsASizeThatFitsAnAccountThatDemandsOne(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, serverRoom, limits string
		first, second            int64
	}{
		{"a limit for the account", "1GB", "max_file: 64MB", 32 << 20, 16 << 20},
		{"a limit for each stream", "1GB", "max_file: 64MB, store_max_stream_bytes: 5MB", 5 << 20, 5 << 20},
		{"only the server's limit", "100MB", "", 64 << 20, 32 << 20},
	} {
		t.Run(c.name, func(t *testing.T) {
			server := startHosted(t, c.serverRoom, c.limits)
			await := dbtest.Observe(t, store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0).Get)
			dbtest.Must(t, store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0).Set(t.Context(), 1))
			await(1)
			openNATS(t, server.URL, natsstore.Config{Bucket: "second", Timeout: time.Minute})
			dbtest.Expect(t, []int64{sizeOfBucket(t, server, "wirelet"), sizeOfBucket(t, server, "second")}, []int64{c.first, c.second})
		})
	}
}

func TestAFullBucketRefusesWritesAndKeepsWhatItHas(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), startHosted(t, "1GB", "max_file: 64MB")
	_, err := natsstore.Open(ctx, server.URL, natsstore.Config{MaxBytes: -1})
	expectError(t, err, "negative")
	db := openNATS(t, server.URL, natsstore.Config{MaxBytes: 1 << 20, Timeout: time.Minute})
	dbtest.Expect(t, sizeOfBucket(t, server, "wirelet"), 1<<20)
	fill(t, db, "list", 3, 300<<10)
	list, more := store.NewCollection[string](db, "list"), strings.Repeat("y", 300<<10)
	expectError(t, list.Set(ctx, "more", more), "is full")
	dbtest.Expect(t, list.Keys(ctx), []string{"0", "1", "2"})
	dbtest.Must(t, list.Delete(ctx, "0"))
	dbtest.Must(t, list.Set(ctx, "more", more))
}

func TestALeafNodeTakesOnlyRecordsThatItCanGiveBack(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	hub, leaf := natstest.StartHubAndLeaf(t)
	link, text := hub.LeafLink(), store.NewDurable(openNATS(t, leaf.URL, unhurried), "text", "")
	expectError(t, text.Set(ctx, strings.Repeat("x", 850<<10)), "leaf node")

	taken, refused := 0, 850<<10
	for refused-taken > 1 {
		size := (taken + refused) / 2
		if err := text.Set(ctx, strings.Repeat("x", size)); errors.Is(err, nats.ErrMaxPayload) {
			refused = size
		} else {
			dbtest.Must(t, err)
			taken = size
		}
	}
	if taken < 760<<10 {
		t.Errorf("the largest record has only %d bytes", taken)
	}
	dbtest.Expect(t, len(store.NewDurable(openNATS(t, leaf.URL, unhurried), "text", "").Get(ctx)), taken)
	dbtest.Expect(t, hub.LeafLink(), link)
}

func TestALargeRecordWrittenAtTheHubIsReadThroughALeafNode(t *testing.T) {
	t.Parallel()
	ctx, large := t.Context(), strings.Repeat("x", 850<<10)
	hub, leaf := natstest.StartHubAndLeaf(t)
	dbtest.Must(t, store.NewDurable(openNATS(t, hub.URL, unhurried), "text", "").Set(ctx, large))

	text := store.NewDurable(openNATS(t, leaf.URL, unhurried), "text", "")
	dbtest.Must(t, text.Err(ctx))
	dbtest.Expect(t, text.Get(ctx) == large, true)
	link := hub.LeafLink() // finding out the record's size has cost one
	dbtest.Must(t, text.Update(ctx, func(old string) (string, error) { return strconv.Itoa(len(old)), nil }))
	dbtest.Expect(t, text.Get(ctx), strconv.Itoa(len(large)))
	dbtest.Expect(t, hub.LeafLink(), link)
}

func TestACollectionWhoseKeysExceedMaxPayloadLoadsThroughALeafNode(t *testing.T) {
	t.Parallel()
	hub, leaf := natstest.StartHubAndLeaf(t)
	link, name := hub.LeafLink(), strings.Repeat(".", 500) // 1,500 bytes in each subject
	fill(t, openNATS(t, hub.URL, unhurried), name, 1200, 1)
	fill(t, openNATS(t, hub.URL, unhurried), "few", 3, 1)
	db := openNATS(t, leaf.URL, unhurried)
	for name, want := range map[string]int{name: 1200, "few": 3, "none": 0} {
		list := store.NewCollection[string](db, name)
		dbtest.Must(t, list.Err(t.Context()))
		dbtest.Expect(t, len(list.Get(t.Context())), want)
	}
	dbtest.Expect(t, hub.LeafLink(), link)
}

func TestOpenWarnsOfAServerThatIsTooOldForPresence(t *testing.T) {
	server := natstest.Start(t)
	for version, warns := range map[string]bool{"2.11.0": true, "2.11.1": true, "2.11.1-binary": true, "2.11.2": false, "2.11.10": false, "2.12.0": false} {
		t.Run(version, func(t *testing.T) {
			logged, link := dbtest.CaptureLog(t), server.Link()
			link.ClaimVersion(version)
			openNATS(t, link.URL, unhurried)
			dbtest.Expect(t, strings.Contains(logged(), "presence needs NATS 2.11.2"), warns)
		})
	}
}

func TestPingFollowsTheLink(t *testing.T) {
	t.Parallel()
	link := natstest.Start(t).Link()
	db := openNATS(t, link.URL, unhurried)
	dbtest.Await(t, "well at first", func() bool { return db.Ping(t.Context()) == nil })
	link.Cut()
	if db.Ping(t.Context()) == nil {
		t.Error("the DB is said to be well with no link")
	}
	link.Mend()
	dbtest.Await(t, "well again", func() bool { return db.Ping(t.Context()) == nil })
}

func TestAPanicInAClientCallbackIsLogged(t *testing.T) {
	logged, link := dbtest.CaptureLog(t), natstest.Start(t).Link()
	config := unhurried
	config.Options = []nats.Option{
		nats.DisconnectErrHandler(func(*nats.Conn, error) { panic("at the cut") }),
		nats.CustomReconnectDelay(func(int) time.Duration { panic("in the delay") }),
		nats.ReconnectHandler(func(*nats.Conn) { panic("at the return") }),
	}
	count := store.NewDurable(openNATS(t, link.URL, config), "count", 0)
	link.Cut()
	dbtest.Await(t, "two panics", func() bool {
		return strings.Contains(logged(), "at the cut") && strings.Contains(logged(), "in the delay")
	})
	link.Mend()
	dbtest.Await(t, "the third", func() bool { return strings.Contains(logged(), "at the return") })
	dbtest.Must(t, count.Set(t.Context(), 1))
}

func TestAFeedThatFallsBehindLosesNoChange(t *testing.T) {
	const count = 1100
	logged, server, written := dbtest.CaptureLog(t), natstest.Start(t), make(chan struct{})
	slowly := store.Migrate(func(old []byte) ([]byte, error) {
		<-written
		time.Sleep(5 * time.Millisecond) // long enough for NATS to send all that it was asked for
		return old, nil
	})
	config := unhurried
	config.Options = []nats.Option{nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { slog.Error(err.Error()) })}
	list := store.NewCollection[string](openNATS(t, server.URL, config), "list", slowly)
	await := dbtest.Observe(t, func(ctx context.Context) int { return len(list.Get(ctx)) })
	func() {
		defer close(written)
		fill(t, openNATS(t, server.URL, unhurried), "list", count, 1)
	}()
	await(count)
	dbtest.Expect(t, logged(), "")
}

package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/wirelet/wirelet/e2e/natstest"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/natsstore"
)

// unhurried keeps a loaded machine from being taken for an outage.
var unhurried = natsstore.Config{Timeout: time.Minute}

func openNATS(t testing.TB, url string, config natsstore.Config) *store.DB {
	t.Helper()
	db, err := natsstore.Open(t.Context(), url, config)
	dbtest.Must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func jetStream(t *testing.T, url string) jetstream.JetStream {
	conn, err := nats.Connect(url)
	dbtest.Must(t, err)
	t.Cleanup(conn.Close)
	js, err := jetstream.New(conn)
	dbtest.Must(t, err)
	return js
}

func conform(t *testing.T, servers ...*natstest.Server) {
	dbtest.RunCluster(t, func(t *testing.T) func() *store.DB {
		config, opened := unhurried, 0
		config.Bucket = rand.Text()
		return func() *store.DB {
			opened++
			return openNATS(t, servers[opened%len(servers)].URL, config)
		}
	})
}

func TestOneNATSServerConforms(t *testing.T) {
	t.Parallel()
	conform(t, natstest.Start(t))
}

func TestThreeNATSServersConform(t *testing.T) {
	t.Parallel()
	conform(t, natstest.StartCluster(t)...)
}

func TestANodeThatWasCutOffCatchesUp(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	link := server.Link()
	near, far := openNATS(t, server.URL, unhurried), openNATS(t, link.URL, unhurried)
	list := store.NewCollection[int](near, "list")
	dbtest.Must(t, errors.Join(list.Set(ctx, "a", 1), list.Set(ctx, "b", 2), list.Set(ctx, "c", 3)))
	awaitList := dbtest.Observe(t, store.NewCollection[int](far, "list").Get)
	awaitHeard, awaitLoads := dbtest.Hear(t, far, "sign out"), dbtest.CountLoads(t, far, "contacts")

	link.Cut()
	dbtest.Must(t, errors.Join(list.Delete(ctx, "a"), list.Set(ctx, "b", 20), list.Delete(ctx, "c"), list.Set(ctx, "d", 4)))
	dbtest.Must(t, near.Broadcast(ctx, "sign out", "user 7"))
	// As if the cut had outlasted one of the two delete markers.
	stream, err := jetStream(t, server.URL).Stream(ctx, "KV_wirelet")
	dbtest.Must(t, err)
	dbtest.Must(t, stream.Purge(ctx, jetstream.WithPurgeSubject("$KV.wirelet.1.collection/list.c")))
	link.Mend()

	awaitList([]int{20, 4})
	awaitHeard([]string{"user 7"})
	awaitLoads(2)
}

func TestTheFeedGoesOnThroughABacklogOfLargeRecords(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	link := server.Link()
	near, far := openNATS(t, server.URL, unhurried), openNATS(t, link.URL, unhurried)
	awaitHeard := dbtest.Hear(t, far, "done") // only the feed brings a broadcast
	link.Cut()
	for _, key := range strings.Split("abcdefghijklmnopqrst", "") {
		dbtest.Must(t, store.NewCollection[string](near, "large").Set(ctx, key, strings.Repeat(key, 900<<10)))
	}
	dbtest.Must(t, near.Broadcast(ctx, "done", "all"))
	link.Mend()
	awaitHeard([]string{"all"})
}

func TestAWriteThatFailsWhileNATSIsAwayNeverLands(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	hasty, other := openNATS(t, server.URL, natsstore.Config{Timeout: 2 * time.Second}), openNATS(t, server.URL, unhurried)
	count := store.NewDurable(hasty, "count", 0)
	await, awaitHeard := dbtest.Observe(t, count.Get), dbtest.Hear(t, other, "sign out")
	dbtest.Must(t, store.NewDurable(other, "count", 0).Set(ctx, 1))
	await(1)

	err := count.Update(ctx, func(int) (int, error) {
		server.Stop()
		return 100, nil
	})
	if err == nil || !strings.Contains(err.Error(), "out of reach") {
		t.Fatalf("got %v", err)
	}
	dbtest.Expect(t, count.Get(ctx), 1)
	if hasty.Broadcast(ctx, "sign out", "user 7") == nil {
		t.Error("the broadcast claims to have arrived")
	}

	server.Restart()
	awaitHeard([]string{"user 7"})
	dbtest.Must(t, store.NewDurable(other, "count", 0).Update(ctx, dbtest.Increment))
	await(2)
}

func TestALostAcknowledgementDoesNotRepeatTheWrite(t *testing.T) {
	t.Parallel()
	link := natstest.Start(t).Link()
	count := store.NewDurable(openNATS(t, link.URL, unhurried), "count", 0)
	lost := link.LoseReply(`{"stream":"KV_wirelet"`)
	dbtest.Must(t, count.Update(t.Context(), dbtest.Increment))
	dbtest.Expect(t, lost(), true)
	dbtest.Expect(t, count.Get(t.Context()), 1)
}

func TestALostAcknowledgementOfAReplacedWriteIsReportedAsUnknown(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	link := server.Link()
	// This node stays away until the test lets it back.
	back := make(chan struct{})
	config := unhurried
	config.Options = []nats.Option{nats.CustomReconnectDelay(func(int) time.Duration {
		<-back
		return 0
	})}
	far, near := store.NewDurable(openNATS(t, link.URL, config), "count", 0), store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0)
	await := dbtest.Observe(t, near.Get)
	link.LoseReply(`{"stream":"KV_wirelet"`)
	outcome := make(chan error, 1)
	go func() { outcome <- far.Update(ctx, dbtest.Increment) }()
	func() {
		defer close(back)
		await(1)
		dbtest.Must(t, near.Update(ctx, dbtest.Increment))
	}()
	if err := <-outcome; err == nil || !strings.Contains(err.Error(), "may or may not be stored") {
		t.Errorf("got %v", err)
	}
	dbtest.Must(t, near.Update(ctx, dbtest.Increment))
	await(3)
}

func TestANodeFollowsAServerThatCameBackEmpty(t *testing.T) {
	t.Parallel()
	server := natstest.Start(t)
	count := store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0)
	await := dbtest.Observe(t, count.Get)
	for range 5 {
		dbtest.Must(t, count.Update(t.Context(), dbtest.Increment))
	}
	await(5)
	server.Wipe()
	server.Restart()
	await(0)
	dbtest.Must(t, store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0).Set(t.Context(), 1))
	await(1)
}

func TestANodeFollowsABucketThatWasDeleted(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	count := store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0)
	await := dbtest.Observe(t, count.Get)
	dbtest.Must(t, errors.Join(count.Set(ctx, 4), count.Set(ctx, 5)))
	await(5)
	dbtest.Must(t, jetStream(t, server.URL).DeleteKeyValue(ctx, "wirelet"))
	await(0)
	dbtest.Must(t, store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0).Set(ctx, 1))
	await(1)
}

func TestAWriteToAPurgedRecordTakesItOffTheScreen(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	db, other := openNATS(t, server.URL, unhurried), openNATS(t, server.URL, unhurried)
	list, count := store.NewCollection[int](db, "list"), store.NewDurable(db, "count", 0)
	awaitList, awaitCount := dbtest.Observe(t, list.Get), dbtest.Observe(t, count.Get)
	theirs := store.NewCollection[int](other, "list")
	dbtest.Must(t, errors.Join(theirs.Set(ctx, "a", 1), theirs.Set(ctx, "b", 2), store.NewDurable(other, "count", 0).Set(ctx, 3)))
	awaitList([]int{1, 2})
	awaitCount(3)
	stream, err := jetStream(t, server.URL).Stream(ctx, "KV_wirelet")
	dbtest.Must(t, err)
	dbtest.Must(t, stream.Purge(ctx))

	dbtest.Expect(t, list.Update(ctx, "a", dbtest.Increment), store.ErrNotFound)
	dbtest.Expect(t, list.Get(ctx), []int{})
	dbtest.Must(t, count.Delete(ctx))
	dbtest.Expect(t, count.Get(ctx), 0)
}

func TestASingleServerWithAClustersNameGetsOneReplica(t *testing.T) {
	t.Parallel()
	server := natstest.StartNamed(t)
	if _, err := natsstore.Open(t.Context(), server.URL, natsstore.Config{Replicas: 3}); err == nil {
		t.Error("a demand for three replicas was met with fewer")
	}
	dbtest.Must(t, store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0).Set(t.Context(), 1))
}

func TestLosingTheLeadingServerLosesNoWrite(t *testing.T) {
	t.Parallel()
	servers := natstest.StartCluster(t)
	var counts []*store.Durable[int]
	var awaits []func(int)
	for _, server := range servers {
		count := store.NewDurable(openNATS(t, server.URL, unhurried), "count", 0)
		counts, awaits = append(counts, count), append(awaits, dbtest.Observe(t, count.Get))
	}
	for i := range 12 {
		if i == 6 {
			servers[slices.IndexFunc(servers, func(s *natstest.Server) bool { return s.Leads("wirelet") })].Stop()
		}
		dbtest.Must(t, counts[i%3].Update(t.Context(), dbtest.Increment))
	}
	for _, await := range awaits {
		await(12)
	}
}

func TestPresenceForgetsANodeThatDied(t *testing.T) {
	t.Parallel()
	server := natstest.Start(t)
	link := server.Link()
	room := store.NewPresence[string](openNATS(t, server.URL, unhurried), "room")
	await := dbtest.Observe(t, room.Get)
	dbtest.Must(t, store.NewPresence[string](openNATS(t, server.URL, unhurried), "room").Join(t.Context(), "stays"))
	dbtest.Must(t, store.NewPresence[string](openNATS(t, link.URL, unhurried), "room").Join(context.Background(), "dies"))
	await([]string{"stays", "dies"})
	link.Cut()
	await([]string{"stays"})
	link.Mend()
	await([]string{"stays", "dies"})
}

func TestTheBucketIsAnOrdinaryKeyValueBucket(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	list := store.NewCollection[string](openNATS(t, server.URL, unhurried), "todos")
	await := dbtest.Observe(t, list.Get)
	bucket, err := jetStream(t, server.URL).KeyValue(ctx, "wirelet")
	dbtest.Must(t, err)

	_, err = bucket.PutString(ctx, "1.collection/todos.a=20b", `{"format":1,"version":0,"created":"2026-12-20T09:30:00Z","value":"Buy milk"}`)
	dbtest.Must(t, err)
	await([]string{"Buy milk"})
	dbtest.Expect(t, list.Keys(ctx), []string{"a b"})
	dbtest.Must(t, bucket.Delete(ctx, "1.collection/todos.a=20b"))
	await([]string{})
}

func TestWhatNATSCannotKeepGetsAClearMessage(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), natstest.Start(t)
	text := store.NewDurable(openNATS(t, server.URL, unhurried), "text", "")
	if err := text.Set(ctx, strings.Repeat("x", 2<<20)); err == nil || !strings.Contains(err.Error(), "max_payload") {
		t.Errorf("an oversized record: %v", err)
	}
	dbtest.Must(t, text.Set(ctx, "still connected"))

	_, err := jetStream(t, server.URL).CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: "cache", TTL: time.Hour})
	dbtest.Must(t, err)
	for bucket, says := range map[string]string{"cache": "made for something else", "a.b": "letters, digits"} {
		if _, err := natsstore.Open(ctx, server.URL, natsstore.Config{Bucket: bucket}); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("bucket %s: %v", bucket, err)
		}
	}
}

func BenchmarkNATS(b *testing.B) {
	server := natstest.Start(b)
	list := store.NewCollection[int](openNATS(b, server.URL, unhurried), "list")
	for i := range 1000 {
		dbtest.Must(b, list.Add(b.Context(), rand.Text(), i))
	}
	b.Run("update", func(b *testing.B) {
		count := store.NewDurable(openNATS(b, server.URL, unhurried), "count", 0)
		for b.Loop() {
			dbtest.Must(b, count.Update(b.Context(), dbtest.Increment))
		}
	})
	b.Run("open and load 1000", func(b *testing.B) {
		for b.Loop() {
			db := openNATS(b, server.URL, unhurried)
			dbtest.Expect(b, len(store.NewCollection[int](db, "list").Get(b.Context())), 1000)
			db.Close()
		}
	})
}

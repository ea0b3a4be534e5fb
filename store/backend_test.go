package store_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/store"
)

// A fakeCluster is shared storage whose every delay and failure a test chooses.
type fakeCluster struct {
	mu     sync.Mutex
	log    []store.Record
	latest map[[2]string]store.Record
	nodes  []*fakeNode
}

// A fakeNode is one process's connection. Its switches are under the cluster's mu.
type fakeNode struct {
	*fakeCluster
	db           *store.DB
	changed      func(store.Record)
	missed       func()
	poke, closed chan struct{}

	next         int // in the log
	held, down   bool
	reads, swaps int
	// after runs once, between the next List or Swap and its return.
	after func()
}

var errDown = errors.New("the storage is down")

func (c *fakeCluster) join(t *testing.T) *fakeNode {
	n := &fakeNode{fakeCluster: c, poke: make(chan struct{}, 1), closed: make(chan struct{})}
	c.set(func() { n.next, c.nodes = len(c.log), append(c.nodes, n) })
	n.db = store.NewDB(n)
	t.Cleanup(func() { n.db.Close() })
	return n
}

// set runs f under the lock, and lets the feeds look again.
func (c *fakeCluster) set(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
	for _, n := range c.nodes {
		select {
		case n.poke <- struct{}{}:
		default:
		}
	}
}

func (c *fakeCluster) put(r store.Record) uint64 {
	if c.latest == nil {
		c.latest = map[[2]string]store.Record{}
	}
	r.Revision = uint64(len(c.log) + 1)
	at := [2]string{r.Collection, r.Key}
	c.log, c.latest[at] = append(c.log, r), r
	if r.TTL > 0 && r.Data != nil {
		time.AfterFunc(r.TTL, func() {
			c.set(func() {
				if c.latest[at].Revision == r.Revision {
					c.put(store.Record{Collection: r.Collection, Key: r.Key})
				}
			})
		})
	}
	return r.Revision
}

func (n *fakeNode) call(f func() error) (err error) {
	var after func()
	n.set(func() {
		if err = errDown; !n.down {
			err = f()
		}
		after, n.after = n.after, nil
	})
	if after != nil {
		after()
	}
	return err
}

func (n *fakeNode) Get(_ context.Context, collection, key string) (store.Record, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.reads++; n.down {
		return store.Record{}, errDown
	}
	r := n.latest[[2]string{collection, key}]
	r.Collection, r.Key = collection, key
	return r, nil
}

func (n *fakeNode) List(_ context.Context, collection string) (records []store.Record, err error) {
	err = n.call(func() error {
		n.reads++
		for _, r := range n.latest {
			if r.Collection == collection {
				records = append(records, r)
			}
		}
		return nil
	})
	return records, err
}

func (n *fakeNode) Swap(_ context.Context, r store.Record) (revision uint64, err error) {
	err = n.call(func() error {
		if n.swaps++; n.latest[[2]string{r.Collection, r.Key}].Revision != r.Revision {
			return store.ErrConflict
		}
		revision = n.put(r)
		return nil
	})
	return revision, err
}

func (n *fakeNode) Watch(changed func(store.Record), missed func()) {
	n.changed, n.missed = changed, missed
	go func() {
		for {
			select {
			case <-n.closed:
				return
			case <-n.poke:
			}
			var news []store.Record
			n.mu.Lock()
			if !n.held && !n.down {
				news, n.next = slices.Clone(n.log[n.next:]), len(n.log)
			}
			n.mu.Unlock()
			for _, r := range news {
				changed(r)
			}
		}
	}()
}

// step passes on one change of a held feed.
func (n *fakeNode) step() {
	var r store.Record
	n.set(func() { r, n.next = n.log[n.next], n.next+1 })
	n.changed(r)
}

func (n *fakeNode) Close() error {
	close(n.closed)
	return nil
}

func TestTheFakeClusterConforms(t *testing.T) {
	dbtest.RunCluster(t, func(t *testing.T) func() *store.DB {
		cluster := new(fakeCluster)
		return func() *store.DB { return cluster.join(t).db }
	})
}

package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// A broadcast is a record that expires, keyed by its sender and a random part.
// A process that was away meets it when its feed resumes.
const (
	topicCollection = "topics"
	broadcastLife   = 2 * time.Minute
	// maxBroadcast is far below any backend's limit, so that a message is never
	// refused for what it is, and trying again is always right.
	maxBroadcast = 64 << 10
	resendDelay  = 500 * time.Millisecond
)

// A broadcast holds bytes, because JSON would alter a string that is not UTF-8.
type broadcast struct {
	Topic   []byte `json:"topic,omitempty"`
	Message []byte `json:"message,omitempty"`
	// Invalidates marks Topic as a name given to Invalidate.
	Invalidates bool `json:"invalidates,omitempty"`
}

type topicListener struct {
	ctx context.Context
	f   func(string)
}

// Listen calls f with each message that any process broadcasts on topic, until
// ctx ends. Calls come on any goroutine, may overlap, and keep no order.
func (db *DB) Listen(ctx context.Context, topic string, f func(message string)) {
	if f == nil {
		panic("store: Listen needs a function")
	}
	l := &topicListener{ctx, f}
	db.ready().mu.Lock()
	defer db.mu.Unlock()
	db.listeners[topic] = append(db.listeners[topic], l)
	context.AfterFunc(ctx, func() {
		db.mu.Lock()
		defer db.mu.Unlock()
		// A delivery may be running through the old slice.
		db.listeners[topic] = slices.DeleteFunc(slices.Clone(db.listeners[topic]), func(o *topicListener) bool { return o == l })
		if len(db.listeners[topic]) == 0 {
			delete(db.listeners, topic)
		}
	})
}

// Broadcast gives message to the listeners of topic in every process: first to
// this one's, on the calling goroutine. Together they may be up to 64 KB.
//
// It returns once the cluster has the message, which a process that is cut off
// still gets if it is back within two minutes. If the cluster is out of reach,
// Broadcast returns an error and goes on trying for that long, whether or not
// ctx ends. Like any durable write, it fails inside an [Action].
func (db *DB) Broadcast(ctx context.Context, topic, message string) error {
	return db.ready().send(ctx, broadcast{Topic: []byte(topic), Message: []byte(message)})
}

func (db *DB) send(ctx context.Context, b broadcast) error {
	if err := checkDurableWrite(ctx); err != nil {
		return err
	}
	if size := len(b.Topic) + len(b.Message); size > maxBroadcast {
		return fmt.Errorf("store: a broadcast of %d bytes is over the limit of %d: store the data, and send its key", size, maxBroadcast)
	}
	db.deliver(ctx, b)
	if !db.clustered {
		return nil
	}
	data, err := new(codec[broadcast]).encode(b, db.now())
	if err != nil {
		return err
	}
	r := Record{Collection: topicCollection, Key: db.node + rand.Text(), Data: data, TTL: broadcastLife}
	// A listener may well have ended ctx, by ending its session.
	if err = db.post(context.WithoutCancel(ctx), r); err == nil {
		return nil
	}
	if !db.spawn(func() { db.resend(r) }) {
		return errClosed
	}
	return fmt.Errorf("store: the broadcast has not reached the other processes yet, and is being tried again: %w", err)
}

func (db *DB) post(ctx context.Context, r Record) error {
	if _, err := db.backend.Swap(ctx, r); !errors.Is(err, ErrConflict) {
		return err
	}
	return nil // the key is ours alone, so an earlier try got through
}

func (db *DB) resend(r Record) {
	ctx, cancel := context.WithTimeout(db.life, broadcastLife)
	defer cancel()
	for {
		select {
		case <-time.After(resendDelay):
			if db.post(ctx, r) == nil {
				return
			}
		case <-ctx.Done():
			logFailure(errors.New("store: gave up on a broadcast: the other processes may not have it"))
			return
		}
	}
}

// heard takes a record of topicCollection from the feed.
func (db *DB) heard(r Record) {
	if r.Data == nil || strings.HasPrefix(r.Key, db.node) {
		return
	}
	b, _, err := new(codec[broadcast]).decode(r)
	if err != nil {
		logFailure(err)
		return
	}
	go db.deliver(context.Background(), b) // a slow listener must not hold up the feed
}

func (db *DB) deliver(ctx context.Context, b broadcast) {
	if b.Invalidates {
		if s := db.signals.find(string(b.Topic)); s != nil {
			s.raise(ctx)
		}
		return
	}
	db.mu.Lock()
	listeners := db.listeners[string(b.Topic)]
	db.mu.Unlock()
	for _, l := range listeners {
		l.call(string(b.Message))
	}
}

func (l *topicListener) call(message string) {
	defer func() {
		if p := recover(); p != nil {
			logFailure(caught(p, "a listener"))
		}
	}()
	if l.ctx.Err() == nil {
		l.f(message)
	}
}

package store_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wirelet/wirelet/store"
)

var errBoom = errors.New("boom")

func expect[T any](t testing.TB, what string, got, want T) {
	if !reflect.DeepEqual(got, want) {
		t.Helper()
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func expectText(t testing.TB, got any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(got), part) {
			t.Fatalf("%q does not mention %q", fmt.Sprint(got), part)
		}
	}
}

func panicOf(f func()) (p any) {
	defer func() { p = recover() }()
	f()
	return nil
}

// A probe stands in for a component: it runs again when asked to, if it was
// woken and is stale.
type probe struct {
	*store.Reaction
	body  func(context.Context)
	woken atomic.Bool
	wakes atomic.Int64
}

func observe(t testing.TB, body func(context.Context), options ...store.Option) *probe {
	p := &probe{body: body}
	p.Reaction = store.NewReaction(func() {
		p.wakes.Add(1)
		p.woken.Store(true)
	}, options...)
	t.Cleanup(p.Stop)
	p.run()
	return p
}

func (p *probe) run() {
	_ = p.Track(context.Background(), func(ctx context.Context) error {
		p.body(ctx)
		return nil
	})
}

func (p *probe) refresh() (ran bool) {
	if !p.woken.Swap(false) || !p.Stale(context.Background()) {
		return false
	}
	p.run()
	return true
}

package store

import (
	"context"
	"fmt"
	"reflect"
	"sync"

	"github.com/wirelet/wirelet/internal/seam"
)

// Editable returns an ordinary value that is kept in step with d, both ways, until
// ctx ends. So it suits on.Bind, [Field], an [Action] and a [History].
//
// A change is stored after its commit, as by [Durable.Set]; with a component's ctx,
// before the event that made it is answered. If that fails, the value goes back
// to what is stored, a History forgets the change, and the error goes to the page
// that ctx belongs to, or else to [log/slog]. What others store is no step of a History.
//
// Editable takes the options of [New].
func (d *Durable[T]) Editable(ctx context.Context, options ...Option) *Value[T] {
	stored := d.Get(Untracked(ctx))
	options = append(options[:len(options):len(options)], Option{suits: forValue, apply: func(s *settings) { s.durable = true }})
	e := &editable[T]{durable: d, value: New(stored, options...), agreed: stored, owner: seam.OwnerOf(ctx)}
	both := func(ctx context.Context) [2]*T { return [2]*T{new(e.value.Get(ctx)), new(d.Get(ctx))} }
	// A write that has begun is finished, whatever becomes of its page.
	Watch(ctx, both, func(ctx context.Context, _, _ [2]*T) { e.reconcile(context.WithoutCancel(ctx)) }, Immediately())
	context.AfterFunc(ctx, func() {
		if e.unstored() { // the watcher was stopped before its turn
			e.reconcile(context.Background())
		}
	})
	return e.value
}

// An editable joins a Value to a Durable.
type editable[T any] struct {
	durable *Durable[T]
	value   *Value[T]
	owner   seam.Owner // nil outside a page

	mu     sync.Mutex
	agreed T // what the value held when it last had nothing to store
}

func (e *editable[T]) unstored() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return !reflect.DeepEqual(e.value.Peek(), e.agreed)
}

// reconcile stores the value if it has changed, and then has it show what is stored.
func (e *editable[T]) reconcile(ctx context.Context) {
	e.mu.Lock()
	defer e.mu.Unlock()
	ctx = Untracked(ctx)
	edited, stamp := e.value.latest()
	var err error
	if !reflect.DeepEqual(edited, e.agreed) {
		// After a failed load the edit was made to the initial value, and would replace data that nobody has seen.
		if err = e.durable.Err(ctx); err == nil {
			err = e.durable.Set(ctx, edited)
		}
		if err == nil {
			e.agreed = edited
		}
	}
	if stored := e.durable.Get(ctx); !reflect.DeepEqual(stored, edited) && e.show(ctx, stored, stamp, err != nil) {
		e.agreed = stored
	}
	if err == nil {
		return
	}
	if err = fmt.Errorf("store: a change to %q could not be stored, and is undone: %w", e.durable.records.name, err); e.owner != nil {
		e.owner.Fail(err)
	} else {
		logFailure(err)
	}
}

// show puts what is stored in the value, unless that has been edited again since stamp.
func (e *editable[T]) show(ctx context.Context, stored T, stamp uint64, failed bool) (shown bool) {
	_ = atomically(ctx, "", func(tx *transaction) error { // it has no way to fail
		edited, version := tx.read(e.value)
		if shown = version == stamp; !shown {
			return nil
		}
		tx.put(e.value, stored)
		tx.markLogged(e.value)
		if h := historyOf(&e.value.node); h != nil && failed {
			h.retract(tx, e.value, e.agreed, edited)
		}
		return nil
	})
	return shown
}

package store

import (
	"context"
	"fmt"
	"reflect"
)

// A Lens is a computed value that can be written. It is safe from any goroutine.
type Lens[T any] struct {
	value *Derived[T]
	set   func(context.Context, T) error
}

// NewLens returns a value that reads like Computed(get), and hands each write to
// set. set runs as an action that may write [Strict] values, and rejects the write
// by returning an error. NewLens takes the options of [Computed].
func NewLens[T any](get func(context.Context) T, set func(context.Context, T) error, options ...Option) *Lens[T] {
	if set == nil {
		panic("store: NewLens needs a setter")
	}
	return &Lens[T]{derive(get, configure[T]("NewLens", forComputed, options)), set}
}

// Field returns a Lens on one field of the struct in source. A write changes a
// copy of the struct, so field must not follow a pointer, slice or map:
//
//	name := store.Field(user, func(u *User) *string { return &u.Name })
func Field[S, T any](source Writable[S], field func(*S) *T, options ...Option) *Lens[T] {
	get := func(ctx context.Context) T {
		whole := source.Get(ctx)
		return *field(&whole)
	}
	set := func(ctx context.Context, value T) error {
		whole := source.Get(ctx)
		part := field(&whole)
		// An address below the struct wraps round to a huge offset.
		offset := reflect.ValueOf(part).Pointer() - reflect.ValueOf(&whole).Pointer()
		if offset >= reflect.TypeFor[S]().Size() && reflect.TypeFor[T]().Size() > 0 {
			panic(fmt.Errorf("store: this Field lies outside its %v, in memory that readers share (%s): use NewLens and copy it",
				reflect.TypeFor[S](), here()))
		}
		if !equalUnder(plain.settings, *part, value) {
			*part = value
			source.Set(ctx, whole)
		}
		return nil
	}
	return &Lens[T]{derive(get, configure[T]("Field", forComputed, options)), set}
}

// Get returns the value, and subscribes the render, computed value or watcher
// that ctx belongs to.
func (l *Lens[T]) Get(ctx context.Context) T { return l.value.Get(ctx) }

// Set hands value to the setter. A rejection is treated as in [Value.Set].
func (l *Lens[T]) Set(ctx context.Context, value T) {
	l.write(ctx, func(ctx context.Context) error { return l.set(ctx, value) })
}

// Update atomically sets the value to f's result, like [Value.Update].
func (l *Lens[T]) Update(ctx context.Context, f func(T) T) {
	l.write(ctx, func(ctx context.Context) error { return l.set(ctx, f(l.Get(ctx))) })
}

func (l *Lens[T]) write(ctx context.Context, f func(context.Context) error) {
	w := writerOf(ctx, &l.value.core.node)
	if w.tx != nil {
		defer w.tx.writers.Done()
	}
	err := atomically(ctx, "", func(tx *transaction) error {
		tx.countAsNamed()
		return tx.run(ctx, f)
	})
	if err != nil && w.tx != nil {
		w.tx.reject(err)
	}
}

package store

import (
	"context"
	"fmt"
	"reflect"
	"sync/atomic"
)

// A Lens is a computed value that can be written. It is safe from any goroutine.
type Lens[T any] struct {
	value *Derived[T]
	set   func(context.Context, T) error
	// For a Field: the struct's value, and where in the struct the field is, once that has been read.
	source any
	offset atomic.Uintptr
}

// NewLens returns a value that reads like Computed(get), and hands each write to
// set. set runs as an action that may write [Strict] values, and rejects the write
// by returning an error. NewLens takes the options of [Computed].
func NewLens[T any](get func(context.Context) T, set func(context.Context, T) error, options ...Option) *Lens[T] {
	if set == nil {
		panic("store: NewLens needs a setter")
	}
	return &Lens[T]{value: derive(get, configure[T]("NewLens", forComputed, options)), set: set}
}

// Field returns a Lens on one field of the struct in source. A write changes a
// copy of the struct, so field must not follow a pointer, slice or map:
//
//	name := store.Field(user, func(u *User) *string { return &u.Name })
func Field[S, T any](source Writable[S], field func(*S) *T, options ...Option) *Lens[T] {
	l := &Lens[T]{source: source}
	find := func(whole *S) (part *T, inside bool) {
		part = field(whole)
		// An address below the struct wraps round to a huge offset.
		offset := reflect.ValueOf(part).Pointer() - reflect.ValueOf(whole).Pointer()
		if inside = offset < reflect.TypeFor[S]().Size(); inside {
			l.offset.Store(offset)
		}
		return part, inside
	}
	get := func(ctx context.Context) T {
		part, _ := find(new(source.Get(ctx)))
		return *part
	}
	l.set = func(ctx context.Context, value T) error {
		whole := source.Get(ctx)
		part, inside := find(&whole)
		if !inside && reflect.TypeFor[T]().Size() > 0 {
			panic(fmt.Errorf("store: this Field lies outside its %v, in memory that readers share (%s): use NewLens and copy it",
				reflect.TypeFor[S](), here()))
		}
		if !equalUnder(plain.settings, *part, value) {
			*part = value
			source.Set(ctx, whole)
		}
		return nil
	}
	l.value = derive(get, configure[T]("Field", forComputed, options))
	return l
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

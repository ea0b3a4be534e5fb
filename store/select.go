package store

import "context"

// A Selection is one part of a larger state. It is safe from any goroutine.
type Selection[S, T any] struct {
	source Value[Readable[S]]
	part   *Derived[T]
}

// Select returns the part of source that pick chooses. Its readers wake only
// when that part changes, by [Shallow] equality unless another is given. It takes
// the options of [Computed].
func Select[S, T any](source Readable[S], pick func(S) T, options ...Option) *Selection[S, T] {
	if source == nil || pick == nil {
		panic("store: Select needs a source and a function")
	}
	s := new(Selection[S, T])
	s.source.value = source
	s.part = derive(func(ctx context.Context) T { return pick(s.source.Get(ctx).Get(ctx)) },
		configure[T]("Select", forComputed, append([]Option{Shallow()}, options...)))
	return s
}

// Get returns the part, and subscribes the render, computed value or watcher
// that ctx belongs to.
func (s *Selection[S, T]) Get(ctx context.Context) T { return s.part.Get(ctx) }

// Subscribe calls f after each change of the part, until stop is called. It is
// [Watch] for code that has no context.
func (s *Selection[S, T]) Subscribe(f func(now, before T)) (stop func()) {
	return Watch(context.Background(), s.Get, func(_ context.Context, now, before T) { f(now, before) })
}

// SetSource points the selection at another source. Readers wake if the part
// differs there.
func (s *Selection[S, T]) SetSource(ctx context.Context, source Readable[S]) {
	if source == nil {
		panic("store: SetSource needs a source")
	}
	s.source.Set(ctx, source)
}

package virtual

import (
	"context"
	"fmt"
	"sync"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// A List is the part of a long list that one page shows.
type List[T any] struct {
	load    loader[T]
	name    uint32 // the same on the next visit of the page
	fromEnd bool
	loaded  *component.Loaded[*window[T]]

	// moves has the loader run again. It goes up when the screen has left the window.
	moves   store.Value[int]
	target  store.Value[target]
	focused store.Value[*focusedRow[T]]

	mu     sync.Mutex // guards the rest
	screen screen
	last   *window[T]
	keyOf  func(T) any // nil until For has rendered
}

// An Option changes how a [List] behaves. The zero Option changes nothing.
type Option struct{ fromEnd bool }

// FromEnd starts the list at its last row, as for a chat or a log. While the user stays there, it follows new rows.
func FromEnd() Option { return Option{fromEnd: true} }

// New loads the first screen of a list, so that the first HTML has it. Call it in
// setup, and return its error, as for [component.Load]. The List is never nil.
//
// load returns up to limit items from offset on, and how many the whole list has. It runs as Load's
// loader does: again when something that it read or depends on changes, and also as the user scrolls.
func New[T any](ctx context.Context, load func(ctx context.Context, offset, limit int) (items []T, total int, err error), options ...Option) (*List[T], error) {
	place := engine.CallerPlace()
	l := &List[T]{load: load, screen: screen{count: firstCount, edge: atStart}, last: new(window[T])}
	_, err := engine.CheckLoad(ctx, "virtual.New", place, nil)
	if err == nil && load == nil {
		err = fmt.Errorf("virtual.New (%s) needs a function that loads items", place)
	}
	if err == nil {
		err = engine.Of(ctx).NeedPage("how far a user has scrolled a list of virtual.New")
	}
	if err != nil {
		l.loaded, _ = component.Load[*window[T]](ctx, nil) // it stays empty
		return l, err
	}
	for _, o := range options {
		l.fromEnd = l.fromEnd || o.fromEnd
	}
	if l.name = hash(engine.Of(ctx).Path() + " " + place); l.fromEnd {
		l.screen.edge = atEnd
	}

	// A page that is mounted afresh gets the rows that it shows.
	kept := store.New(l.screen.kept(0), store.Named("where a virtual list is scrolled to"))
	component.Keep(ctx, "virtual", kept)
	l.screen = kept.Peek().screen()

	l.loaded, err = component.Load(ctx, l.fetch, store.Named("the rows of virtual.New at "+place))
	store.Watch(ctx, l.window, func(ctx context.Context, w, _ *window[T]) {
		kept.Set(ctx, w.screen.kept(w.shift))
		l.refreshFocused(ctx, w)
	})
	return l, err
}

// window returns the last answer, or an empty one.
func (l *List[T]) window(ctx context.Context) *window[T] {
	if w := l.loaded.Get(ctx); w != nil {
		return w
	}
	return new(window[T])
}

// Total returns how many items the whole list has, as of the last answer.
func (l *List[T]) Total(ctx context.Context) int { return l.window(ctx).total }

// Err returns the error or panic of the last load, or nil if that succeeded. The rows that were there stay.
func (l *List[T]) Err(ctx context.Context) error { return l.loaded.Err(ctx) }

// Reload loads the rows again, and does not wait for them. It returns nil, and so can be an event's handler.
func (l *List[T]) Reload(ctx context.Context) error { return l.loaded.Reload(ctx) }

// ScrollTo loads the item at an index, and scrolls as little as shows it. An index beyond an end means
// that end. It is a write, and joins an action. It returns nil, and so suits on.With.
func (l *List[T]) ScrollTo(ctx context.Context, index int) error {
	l.target.Update(ctx, func(t target) target { return target{serial: t.serial + 1, index: index} })
	return nil
}

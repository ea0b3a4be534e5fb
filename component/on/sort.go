package on

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
)

// A Move says where a row was dropped, by keys, since another user may have shifted the positions.
type Move[K comparable] struct {
	// Key is the row's.
	Key K
	// Previous and Next are the nearest rows above and below it that are still in the list, or nil.
	Previous, Next *K
}

// Sort goes on a list's element, and lets the user drag its rows with a mouse, a finger or the keyboard.
// The rows are its children that component.For or component.Key gives a key of type K. Lists with the
// same group exchange rows, unless that is empty, and no two of their rows may have the same key.
//
// h is that of the list where the row lands. The row moves at once, and goes back unless h stores the move.
// If a row has an element with data-handle, it is dragged by that alone. For the keyboard, that
// handle or else the row must be able to take the focus.
func Sort[K comparable](ctx context.Context, group string, h func(context.Context, Move[K]) error, options ...Option) templ.Attributer {
	if h == nil {
		panic("on.Sort needs a function to call")
	}
	return listen(ctx, engine.InstantSpec.With("send", "detail").With("sort", group), &sorting[K]{group: group, moved: h}, options)
}

type sorting[K comparable] struct {
	engine.Handler // never called
	group          string
	moved          func(context.Context, Move[K]) error
}

func (s *sorting[K]) Group() string { return s.group }

func (*sorting[K]) Takes(key any) bool {
	_, is := key.(K)
	return is
}

func (s *sorting[K]) Moved(ctx context.Context, key, previous, next any) error {
	optional := func(key any) *K {
		if key == nil {
			return nil
		}
		return new(key.(K))
	}
	return s.moved(ctx, Move[K]{key.(K), optional(previous), optional(next)})
}

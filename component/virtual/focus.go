package virtual

import "context"

// A focusedRow is the row with the focus. It stays on the page when the window leaves it, as it was last loaded.
type focusedRow[T any] struct {
	item     T
	position int
	loaded   bool // the last window had it
}

// focus notes the row that had an index when the browser reported, or none for -1.
func (s scrolling[T]) focus(ctx context.Context, index int) {
	var next *focusedRow[T]
	if position := index - s.shown.shift; s.shown.has(index) {
		next = &focusedRow[T]{s.shown.items[index-s.shown.offset], position, false}
	} else if index >= 0 && s.held != nil && s.held.position == position {
		next = s.held
	}
	if now := s.focused.Get(ctx); now == nil || next == nil || s.key(now.item) != s.key(next.item) {
		s.focused.Set(ctx, next)
		s.refreshFocused(ctx, s.window(ctx))
	}
}

func (l *List[T]) key(item T) any {
	l.mu.Lock()
	keyOf := l.keyOf
	l.mu.Unlock()
	return keyOf(item)
}

// refreshFocused takes the focused row from a window that has it.
func (l *List[T]) refreshFocused(ctx context.Context, w *window[T]) {
	row := l.focused.Get(ctx)
	if row == nil {
		return
	}
	key := l.key(row.item)
	for i, item := range w.items {
		if l.key(item) == key {
			l.focused.Set(ctx, &focusedRow[T]{item, w.offset + i - w.shift, true})
			return
		}
	}
	// While it was outside the window, rows may have come or gone unseen, so it may be beside where it was thought to be.
	index := row.position + w.shift
	switch nearStart := index-w.offset < len(w.items)/2; {
	case !w.has(index):
	case row.loaded || len(w.items) == w.total: // it has left the list
		l.focused.Set(ctx, nil)
		return
	case w.offset > 0 && (nearStart || w.end() == w.total):
		index = w.offset - 1
	default:
		index = w.end()
	}
	l.focused.Set(ctx, &focusedRow[T]{row.item, index - w.shift, false})
}

package virtual

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"
)

// A window is one answer: the rows of a screen, and as many again on each side. It is immutable.
type window[T any] struct {
	items         []T
	offset, total int
	shift         int    // see screen.go
	screen        screen // that it was loaded for
	target        target // the last that was reached
}

func (w *window[T]) end() int           { return w.offset + len(w.items) }
func (w *window[T]) has(index int) bool { return index >= w.offset && index < w.end() }
func (w *window[T]) firstOf(s screen) int {
	switch s.edge {
	case atStart:
		return 0
	case atEnd:
		return max(w.total-s.count, 0)
	default:
		return max(min(s.first+w.shift, w.total-s.count), 0)
	}
}

// covers reports whether the window has a screen's rows, and half as many on each side.
func (w *window[T]) covers(s screen) bool {
	first := w.firstOf(s)
	return w.offset <= max(first-s.count/2, 0) && w.end() >= min(first+s.count+s.count/2, w.total)
}

type loader[T any] func(ctx context.Context, offset, limit int) ([]T, int, error)

// around loads the window for a screen whose first row has an index.
func (load loader[T]) around(ctx context.Context, first, count int) (*window[T], error) {
	w, limit := &window[T]{offset: max(first-count, 0) &^ 1}, 3*count // an even offset keeps a table's stripes in place
	for {
		items, total, err := load(ctx, w.end(), limit-len(w.items))
		switch {
		case err != nil:
			return nil, err
		case total < 0 || total > maxIndex || len(items) > limit-len(w.items):
			return nil, fmt.Errorf("the function given to virtual.New returned %d items and a total of %d for a limit of %d: "+
				"return at most that many, and the length of the whole list", len(items), total, limit-len(w.items))
		}
		// The count and the items may be from two queries, with a write between them.
		if w.items, w.total = slices.Concat(w.items, items), total; len(items) > 0 {
			w.total = max(total, w.end())
		}
		if len(items) == 0 || len(w.items) == limit || w.end() == w.total { // or else the source has pages of its own
			w.offset = min(w.offset, w.total)
			return w, nil
		}
	}
}

// fetch is the list's loader.
func (l *List[T]) fetch(ctx context.Context) (*window[T], error) {
	l.moves.Get(ctx)
	wanted := l.target.Get(ctx)
	l.mu.Lock()
	s, last, keyOf := l.screen, l.last, l.keyOf
	l.mu.Unlock()

	// first is where the screen is if no row has come or gone, and marks are how to tell.
	first, before := max(s.first+last.shift, 0), last.total
	if s.edge != noEdge {
		first = last.firstOf(s)
	}
	marks, jumps := last.marksFrom(first, keyOf), wanted.serial != last.target.serial
	if jumps {
		s.edge, first, marks = noEdge, min(max(wanted.index, 0), maxIndex), nil
		if c := wanted.clue; c != nil && keyOf != nil {
			marks, before = map[uint32]int{c.key: c.index}, c.total
		}
	}
	from := first
	if last.total > 0 {
		from = min(first, last.total-s.count)
	}
	w, err := l.load.around(ctx, from, s.count)
	if err != nil {
		return nil, err
	}
	moved, found := w.find(marks, keyOf)
	if grown := w.total - before; !found && grown != 0 && len(marks) > 0 && s.edge == noEdge { // all those rows may be above the screen
		further, err := l.load.around(ctx, first+grown, s.count)
		if err != nil {
			return nil, err
		}
		if moved, found = further.find(marks, keyOf); found {
			w = further
		}
	}
	shift := last.shift + moved
	if jumps {
		wanted.index = max(min(first+moved, w.total-1), 0)
		first = wanted.index - moved
	} else {
		wanted = last.target
	}
	s.first = first - last.shift
	// The list may change again between two loads, and then another follows.
	if w.shift = shift; !w.covers(s) {
		if w, err = l.load.around(ctx, w.firstOf(s), s.count); err != nil {
			return nil, err
		}
	}
	w.shift, w.screen, w.target = shift, s, wanted

	l.mu.Lock()
	defer l.mu.Unlock()
	if ctx.Err() == nil {
		if l.last = w; jumps {
			l.screen = s
		}
	}
	return w, nil
}

// marksFrom gives the index of each of the window's rows from an index on, by the hash of its key. If that index is outside the window, there are none.
func (w *window[T]) marksFrom(index int, keyOf func(T) any) map[uint32]int {
	if !w.has(index) || keyOf == nil {
		return nil
	}
	marks := make(map[uint32]int, w.end()-index)
	for i, item := range w.items[index-w.offset:] {
		marks[hash(keyOf(item))] = index + i
	}
	return marks
}

// find says how far some marked rows have moved. It takes the middle of the first few, since one may have moved by itself.
func (w *window[T]) find(marks map[uint32]int, keyOf func(T) any) (moved int, found bool) {
	var moves []int
	for i := 0; i < len(w.items) && len(marks) > 0 && len(moves) < 5; i++ {
		if was, marked := marks[hash(keyOf(w.items[i]))]; marked {
			moves = append(moves, w.offset+i-was)
		}
	}
	if moves == nil {
		return 0, false
	}
	slices.Sort(moves)
	return moves[len(moves)/2], true
}

// hash is the same in every process, for a key that holds no pointer.
func hash(key any) uint32 {
	h := fnv.New32a()
	_, _ = fmt.Fprint(h, key) // a hash takes every write
	return h.Sum32()
}

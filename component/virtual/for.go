package virtual

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/equal"
	"github.com/wirelet/wirelet/internal/wire"
)

// For renders the rows that a list has loaded, as [component.For] does. Put it directly in the element
// that holds them, such as a tbody or a ul, and render each list in one place. A row is one element or
// more, which stand one below the other. Before and after the rows are template elements, which the
// browser stretches to stand for the rest.
func For[T any, K comparable](list *List[T], key func(T) K, row func(T) templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		list.mu.Lock()
		list.keyOf = func(item T) any { return key(item) }
		list.mu.Unlock()
		r := rows[T, K]{list, key}
		// Three calls, since a block is known by where it is called.
		if err := component.Observe().Render(templ.WithChildren(ctx, templ.ComponentFunc(r.writeHead)), w); err != nil {
			return err
		}
		if err := component.For(r, r.keyOf, func(e entry[T]) templ.Component { return e.render(row) }).Render(ctx, w); err != nil {
			return err
		}
		return component.Observe().Render(templ.WithChildren(ctx, templ.ComponentFunc(r.writeTail)), w)
	})
}

// An entry is a row, or the gap between the window and a focused row outside it.
type entry[T any] struct {
	item *T
	gap  int32 // how many rows it stands for
	last bool  // the gap is below the window; with two keys, the focused row never has to move
}

// Equal compares the items, so that a row that is loaded again unchanged does not render.
func (e entry[T]) Equal(other entry[T]) bool {
	return e.gap == other.gap && (e.gap > 0 || equal.Props[T]()(e.item, other.item))
}

type entryKey[K comparable] struct {
	key       K
	gap, last bool
}

func (e entry[T]) render(row func(T) templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		if e.gap > 0 {
			return writeGap(ctx, w, int(e.gap), nil)
		}
		if _, err := io.WriteString(w, "<!--"+wire.RowComment+"-->"); err != nil {
			return err
		}
		return row(*e.item).Render(ctx, w)
	})
}

func writeGap(ctx context.Context, w io.Writer, rows int, more templ.Attributer) error {
	if _, err := fmt.Fprintf(w, `<template hidden aria-hidden="true" data-opaque %s="%d"`, wire.GapAttribute, rows); err != nil {
		return err
	}
	if more != nil {
		if err := runtime.RenderAttributes(ctx, w, io.Discard, "template", more); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "></template>")
	return err
}

// rows is what one For shows of a list.
type rows[T any, K comparable] struct {
	list *List[T]
	key  func(T) K
}

func (r rows[T, K]) keyOf(e entry[T]) entryKey[K] {
	if e.gap > 0 {
		return entryKey[K]{gap: true, last: e.last}
	}
	return entryKey[K]{key: r.key(*e.item)}
}

// shown returns the window, and the focused row with its index if that is outside the window.
func (r rows[T, K]) shown(ctx context.Context) (w *window[T], held *focusedRow[T], index int) {
	w, held = r.list.window(ctx), r.list.focused.Get(ctx)
	if held == nil {
		return w, nil, w.offset
	}
	index, key := held.position+w.shift, r.key(held.item)
	if index < 0 || index >= w.total || w.has(index) || slices.ContainsFunc(w.items, func(item T) bool { return r.key(item) == key }) {
		return w, nil, w.offset
	}
	return w, held, index
}

// Get lists the entries between the first gap and the last.
func (r rows[T, K]) Get(ctx context.Context) []entry[T] {
	w, held, index := r.shown(ctx)
	entries := make([]entry[T], 0, len(w.items)+2)
	addGap := func(rows int, last bool) {
		if rows > 0 {
			entries = append(entries, entry[T]{gap: int32(rows), last: last})
		}
	}
	if held != nil && index < w.offset {
		entries = append(entries, entry[T]{item: &held.item})
		addGap(w.offset-index-1, false)
	}
	for i := range w.items {
		entries = append(entries, entry[T]{item: &w.items[i]})
	}
	if held != nil && index >= w.end() {
		addGap(index-w.end(), true)
		entries = append(entries, entry[T]{item: &held.item})
	}
	return entries
}

var scrollSpec = engine.NewSpec(wire.ScrollEvent).With("send", "detail").With("quiet").Using(wire.ModuleVirtual)

// writeHead writes the first gap, which also tells the browser about the list and takes its reports.
func (r rows[T, K]) writeHead(ctx context.Context, out io.Writer) error {
	w, held, index := r.shown(ctx)
	var clue clue
	if at := w.firstOf(w.screen); w.has(at) {
		clue.index, clue.key = at, hash(r.key(w.items[at-w.offset]))
	}
	follows, serial := 0, w.target.serial
	if w.target.clue != nil {
		serial = -serial
	}
	if r.list.fromEnd {
		follows = 1
	}
	return writeGap(ctx, out, min(index, w.offset), engine.Joined{
		templ.Attributes{wire.ListAttribute: fmt.Sprint(r.list.name, follows, serial, w.target.index, w.total, clue.index, clue.key)},
		engine.Listen(ctx, scrollSpec, scrolling[T]{r.list, w, held}),
	})
}

func (r rows[T, K]) writeTail(ctx context.Context, out io.Writer) error {
	w, held, index := r.shown(ctx)
	end := w.end()
	if held != nil {
		end = max(end, index+1)
	}
	return writeGap(ctx, out, w.total-end, nil)
}

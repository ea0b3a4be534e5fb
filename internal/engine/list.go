package engine

import (
	"context"
	"fmt"
	"io"
	"reflect"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/equal"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/store"
)

// For gives each item a region, by its key.
type For[T any, K comparable] struct {
	Items store.Readable[[]T]
	Key   func(T) K
	Row   func(T) templ.Component
}

// Render writes a hole for the list's region.
func (c *For[T, K]) Render(ctx context.Context, w io.Writer) error {
	cc := renderingContext(ctx)
	if cc == nil {
		return renderAsRoot(ctx, w, c)
	}
	if childrenOf(ctx) != nil {
		ctx = templ.ClearChildren(ctx)
	}
	return cc.writeHole(ctx, w, caller(), reflect.TypeOf(c), nil, c)
}

func (c *For[T, K]) start(r *region) body {
	l := &list[T, K]{same: equal.Props[T](), sameRun: equal.Run[T]()}
	l.rows = position{page: r.page, parent: r, depth: r.depth + 1, site: r.site, keyed: true, body: row[T, K]{l}}
	r.body = l
	c.resume(r)
	return l
}

func (c *For[T, K]) resume(r *region) bool {
	l := r.body.(*list[T, K])
	l.For, l.parentRendered = c, true
	l.rows.instance, l.rows.ctx, l.rows.parseContext = r.instance, r.ctx, r.parseContext
	return true
}

type list[T any, K comparable] struct {
	*For[T, K]
	same    func(a, b *T) bool
	sameRun func(a, b []T) int
	rows    position
	items   []T
	keys    []K
	// parentRendered says that the parent has rendered, so Key and Row may have captured other values.
	parentRendered bool
}

// manyRows is how many new rows are worth an arena.
const manyRows = 32

func (l *list[T, K]) render(r *region) error {
	p := r.page
	var items []T
	err := p.track(r.ctx, r, func(ctx context.Context) error {
		items = l.Items.Get(ctx)
		return nil
	})
	if err != nil {
		return err
	}
	var few [4]*region
	stale, inPlace := l.changedInPlace(r.children(), items, few[:0])
	if !inPlace || !r.rendered {
		if stale, err = l.arrange(r, items); err != nil {
			return err
		}
	}
	l.items, l.parentRendered, r.rendered = items, false, true
	if len(stale) >= manyRows && !stale[0].rendered && !stale[len(stale)-1].rendered {
		l.rows.arena = new(fragment.Arena)
		defer func() { l.rows.arena = nil }()
	}
	for _, row := range stale {
		p.render(row)
	}
	return nil
}

// changedInPlace appends the rows to render, if no row has come, gone or moved.
func (l *list[T, K]) changedInPlace(rows []*region, items []T, stale []*region) ([]*region, bool) {
	if len(items) != len(l.items) {
		return nil, false
	}
	for i := 0; i < len(items); i++ {
		if !l.parentRendered {
			if i += l.sameRun(l.items[i:], items[i:]); i == len(items) {
				break
			}
		}
		if l.Key(items[i]) != l.keys[i] {
			return nil, false
		}
		stale = append(stale, rows[i])
	}
	return stale, true
}

// arrange puts the rows in the order of items, and returns those to render.
func (l *list[T, K]) arrange(r *region, items []T) (stale []*region, err error) {
	p, old := r.page, r.children()
	keys, rows := make([]K, len(items)), make([]*region, len(items))
	places := make(map[K]int32, len(items))
	for i := range items {
		keys[i] = l.Key(items[i])
		if places[keys[i]] = int32(i); len(places) <= i {
			return nil, fmt.Errorf("duplicate key %s in For (%s): keys must be unique", quote(keys[i]), r.site)
		}
	}
	unchanged, stale := make([]bool, len(items)), make([]*region, 0, max(len(items)-len(old), 0))
	for was, key := range l.keys {
		if i, stays := places[key]; stays {
			rows[i], unchanged[i] = old[was], !l.parentRendered && l.same(&l.items[was], &items[i])
		}
	}
	for i := range rows {
		if rows[i] == nil {
			rows[i] = &region{position: &l.rows}
		}
		if !unchanged[i] {
			stale = append(stale, rows[i])
		}
	}
	p.tree.document.Arrange(&r.Fragment, fragmentsOf(rows))
	l.items, l.keys = items, keys
	p.replaceChildren(r, old, rows)
	return stale, nil
}

// row is the body of every row of a list.
type row[T any, K comparable] struct{ *list[T, K] }

func (w row[T, K]) render(r *region) error {
	return r.page.renderInto(r, &r.site.parser, func(context.Context, *renderOutput) templ.Component { return w.Row(w.items[r.Index()]) })
}

func (w row[T, K]) keyOf(r *region) any { return w.keys[r.Index()] }

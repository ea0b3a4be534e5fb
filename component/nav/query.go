package nav

import (
	"context"
	"fmt"
	"net/url"
	"reflect"
	"regexp"
	"slices"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/store"
)

// A QueryOption changes how [Query] writes the URL.
type QueryOption struct{ push bool }

// Pushing makes each write a new entry of the history, so that Back undoes it.
func Pushing() QueryOption { return QueryOption{push: true} }

// Query returns a query parameter as a value, of any type that on.Bind takes.
// It is fallback while the parameter is missing or does not parse. A write
// replaces the URL, and writing fallback removes the parameter. Call it in setup.
//
// All that one handler writes, to any number of parameters, is one step of the
// history: a new entry if any of them is [Pushing].
func Query[T any](ctx context.Context, name string, fallback T, options ...QueryOption) store.Writable[T] {
	in := engine.MustHavePage(ctx, "nav.Query")
	if err := field.Supported(reflect.TypeFor[T]()); err != nil {
		panic(fmt.Errorf("nav.Query(%q): %w", name, err))
	}
	l, absent := locationOf(in), field.Format(fallback, "")
	l.fallbacks.Store(name, defaultOf{in, absent})
	read := func(ctx context.Context) []string {
		return queryOf(l.url.Get(ctx))[name]
	}
	p := &parameter[T]{
		location: l, name: name, fallback: fallback, absent: absent, pushes: slices.Contains(options, Pushing()),
		texts: store.Computed(read, store.Shallow(), store.Named("query parameter "+name)),
	}
	l.followWrites(in)
	return p
}

var escapes = regexp.MustCompile(`%([[:xdigit:]]{2})?|;`)

// queryOf reads a query as a browser does. Package url drops a parameter with a
// semicolon or a stray percent sign, which people type and browsers send as they are.
func queryOf(address url.URL) url.Values {
	address.RawQuery = escapes.ReplaceAllStringFunc(address.RawQuery, func(match string) string {
		if len(match) == 1 {
			return url.QueryEscape(match)
		}
		return match
	})
	return address.Query()
}

type parameter[T any] struct {
	*location
	name     string
	fallback T
	absent   []string
	texts    store.Readable[[]string]
	pushes   bool
}

// nothing spells an empty slice or a nil pointer where a missing parameter would mean the fallback.
var nothing = []string{""}

// spell gives a value's texts in a query, where no parameter means the fallback that absent spells.
func spell(value any, absent []string) []string {
	texts := field.Format(value, "")
	if slices.Equal(texts, absent) {
		return nil
	}
	if len(texts) == 0 {
		return nothing
	}
	return texts
}

func (p *parameter[T]) Get(ctx context.Context) T {
	value := p.fallback
	texts := p.texts.Get(ctx)
	if texts == nil {
		return value
	}
	if kind := reflect.TypeFor[T]().Kind(); kind == reflect.Slice && slices.Equal(texts, nothing) {
		texts = nil
	}
	if field.Parse(&value, texts, "") != nil {
		return p.fallback
	}
	return value
}

func (p *parameter[T]) Set(ctx context.Context, value T) {
	texts := spell(value, p.absent)
	_ = store.Action(ctx, "query "+p.name, func(ctx context.Context) error { // it has no way to fail
		l := p.current()
		address := l.address.Get(ctx)
		query := queryOf(address)
		if !slices.Equal(query[p.name], texts) {
			query[p.name] = texts
			address.RawQuery = query.Encode()
			l.address.Set(ctx, address)
			l.written.Update(ctx, func(n writes) writes {
				if n.all++; p.pushes {
					n.pushing++
				}
				return n
			})
		}
		return nil
	})
}

func (*parameter[T]) MadeInSetup(*engine.Page) {}

package nav

import (
	"context"
	"fmt"
	"reflect"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
)

// Href returns the page's present query with a parameter changed, as an address for
// a [Link] or for [Push]. more is further names and values, in pairs. It subscribes
// the view that calls it, so the link follows the URL.
//
// A value is of any type that [Query] takes. nil removes the parameter, and so does
// the fallback of the page's Query of that name. Href panics at a value of another type.
func Href(ctx context.Context, name string, value any, more ...any) string {
	in := engine.Of(ctx)
	if in == nil {
		panic("nav.Href needs a component's ctx: call it in a view or a handler")
	}
	l := locationOf(in.WithPage("nav.Href"))
	query := queryOf(l.url.Get(ctx))
	for {
		if value == nil {
			delete(query, name)
		} else if err := field.Supported(reflect.TypeOf(value)); err != nil {
			panic(fmt.Errorf("nav.Href(%q): %w", name, err))
		} else {
			found, _ := l.fallbacks.Load(name)
			absent, _ := found.(defaultOf)
			query[name] = spell(value, absent.texts)
		}
		if len(more) == 0 {
			return "?" + query.Encode()
		}
		next, isName := more[0].(string)
		if !isName || len(more) < 2 {
			panic(fmt.Errorf(`nav.Href: after %q comes %#v: give names and values in pairs, like "sort", "name", "page", 1`, name, more[0]))
		}
		name, value, more = next, more[1], more[2:]
	}
}

package nav

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// A location is one page's URL.
type location struct {
	page    *engine.Page
	address *store.Value[url.URL]

	// fallbacks holds how each Query spells its fallback, as a []string, by its name. A loader's Href reads it too.
	fallbacks sync.Map
	// written counts the writes of every Query, and told is how far the browser has been told of them.
	written store.Value[writes]
	told    writes
}

type writes struct{ all, pushing int }

// tell has the browser follow what any number of Query values have written, in one step of its history.
func (l *location) tell() error {
	now, before := l.written.Peek(), l.told
	if l.told = now; now == before {
		return nil
	}
	how := wire.NavReplace
	if now.pushing != before.pushing {
		how = wire.NavPush
	}
	return l.page.Command(how, "?"+l.address.Peek().RawQuery)
}

type locationKey struct{}

func locationOf(in *engine.Instance) *location {
	page := in.Page()
	return engine.Local(page, locationKey{}, func() *location {
		l := &location{page: page, address: store.New(*page.Address(), store.Named("the page's URL"))}
		page.OnChannel(wire.ChannelURL, l.moved)
		return l
	})
}

// moved follows the browser, after a link or Back.
func (l *location) moved(payload json.RawMessage) error {
	var text string
	if err := json.Unmarshal(payload, &text); err != nil {
		return fmt.Errorf("%w: the browser's URL: %w", wire.ErrMalformed, err)
	}
	path, query, _ := strings.Cut(text, "?")
	address, err := url.ParseRequestURI(path)
	if err != nil {
		return fmt.Errorf("%w: the browser's URL: %w", wire.ErrMalformed, err)
	}
	l.address.Set(context.Background(), url.URL{Path: address.Path, RawPath: address.RawPath, RawQuery: query})
	return nil
}

// URL returns the page's path and query as an observable.
func URL(ctx context.Context) store.Readable[url.URL] {
	in := engine.Of(ctx)
	if in == nil {
		panic("nav.URL needs a component's ctx: call it in setup, and read the result anywhere")
	}
	return store.ReadOnly(locationOf(in).address)
}

// Push changes the page's URL to address, which is relative to it, as a new entry
// of the history. An address with a scheme or a host is an error.
func Push(ctx context.Context, address string) error {
	return locationOf(engine.Must(ctx, "nav.Push")).change(ctx, wire.NavPush, address)
}

// Replace is like [Push], and takes the place of the present entry.
func Replace(ctx context.Context, address string) error {
	return locationOf(engine.Must(ctx, "nav.Replace")).change(ctx, wire.NavReplace, address)
}

func (l *location) change(ctx context.Context, how wire.Command, address string) error {
	target, err := url.Parse(address)
	if err != nil {
		return err
	}
	// A browser skips leading spaces, reads a backslash as a slash, and finds a host after any number of slashes.
	path := address[:strings.IndexAny(address+"?", "?#")]
	if target.Scheme != "" || strings.HasPrefix(path, "//") || strings.HasPrefix(path, " ") || strings.Contains(path, `\`) {
		return fmt.Errorf("cannot %s %q: give a path or a query of this site; to leave the page, use nav.Visit", how.Function, address)
	}
	current := l.address.Peek()
	next := current.ResolveReference(target)
	l.address.Set(ctx, url.URL{Path: next.Path, RawPath: next.RawPath, RawQuery: next.RawQuery})
	// A Query that has pushed in this turn makes it one new entry, and not a replaced one.
	if pushing := l.written.Peek().pushing; pushing != l.told.pushing {
		how, l.told.pushing = wire.NavPush, pushing
	}
	// The browser resolves the address itself, since a proxy may have hidden a prefix from the server.
	return l.page.Command(how, address)
}

// Link makes an <a href> change the page's URL as [Push] does, at once and
// without leaving the page. Opening it in a new tab still works.
func Link(ctx context.Context) templ.Attributer {
	return engine.Listen(ctx, linkSpec, nil)
}

var linkSpec = engine.NewSpec("click").Using(wire.ModuleNav) + ";local;link"

// Visit goes to another page as a link does: by a real request, and with no full
// reload if that page is live too. A handler that has changed who is signed in
// returns component.Redirect instead.
func Visit(ctx context.Context, address string) error {
	if err := engine.CheckTarget(address); err != nil {
		return err
	}
	return engine.Must(ctx, "nav.Visit").Page().Command(wire.NavVisit, address)
}

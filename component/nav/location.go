package nav

import (
	"cmp"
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
	address *store.Value[url.URL]
	// The page that a link brings has a location of its own, until that link is committed.
	// Then successor is the session's, which its persistent components follow too.
	successor store.Value[*location]
	url       store.Readable[url.URL] // the address of whichever it is

	// fallbacks holds the fallback of each Query, by its name. A loader's Href reads it too.
	fallbacks sync.Map
	// written counts the writes of every Query, and told is how far the browser has been told of them.
	written store.Value[writes]
	told    writes

	mu   sync.Mutex // guards the rest, which only the session's location has
	link *engine.Link
	next *location
}

type writes struct{ all, pushing int }

// A defaultOf is how a component's Query spells the value that has no parameter.
type defaultOf struct {
	owner *engine.Instance
	texts []string
}

// current returns the location that writes go to.
func (l *location) current() *location { return cmp.Or(l.successor.Peek(), l) }

// followWrites has the browser told of what Query values write, while the component is mounted.
// That is once a write has been committed, since an action may run again, or fail.
func (l *location) followWrites(in *engine.Instance) {
	written := func(ctx context.Context) writes { return cmp.Or(l.successor.Get(ctx), l).written.Get(ctx) }
	store.Watch(in.Context(), written, func(context.Context, writes, writes) {
		if err := l.current().tell(in); err != nil {
			in.Report(engine.PhaseWatch, err)
		}
	})
}

// tell has the browser follow what any number of Query values have written, in one step of its history.
func (l *location) tell(by *engine.Instance) error {
	now, before := l.written.Peek(), l.told
	if l.told = now; now == before {
		return nil
	}
	how := wire.NavReplace
	if now.pushing != before.pushing {
		how = wire.NavPush
	}
	return by.PageCommand(how, "?"+l.address.Peek().RawQuery)
}

type locationKey struct{}

func locationOf(in *engine.Instance) *location {
	page := in.Page()
	shown := engine.Local(page, locationKey{}, func() *location {
		l := &location{address: store.New(*page.Address(), store.Named(urlName))}
		l.url = store.ReadOnly(l.address)
		page.OnChannel(wire.ChannelURL, l.moved)
		page.OnLink(l.renew)
		return l
	})
	if link := in.Link(); link != nil {
		return shown.nextAt(link)
	}
	return shown
}

const urlName = "the page's URL"

// nextAt returns the location of the page that a link brings.
func (l *location) nextAt(link *engine.Link) *location {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !link.Waits() && link != l.link { // a loader asks, and its link has just been committed or dropped
		return l
	}
	if l.link != link {
		next := &location{address: store.New(*link.Address(), store.Named(urlName))}
		next.url = store.Computed(func(ctx context.Context) url.URL {
			return cmp.Or(next.successor.Get(ctx), next).address.Get(ctx)
		}, store.Named(urlName))
		l.link, l.next = link, next
	}
	return l.next
}

// renew takes over from the location of a link that has been committed.
func (l *location) renew(link *engine.Link) {
	l.mu.Lock()
	next := l.next
	if l.link != link {
		next = &location{address: store.New(*link.Address())}
	}
	l.link, l.next = nil, nil
	l.mu.Unlock()
	for name, f := range l.fallbacks.Range {
		if f.(defaultOf).owner.Context().Err() != nil {
			l.fallbacks.Delete(name)
		}
	}
	for name, f := range next.fallbacks.Range {
		l.fallbacks.Store(name, f)
	}
	l.told = l.written.Peek()
	_ = store.Action(context.Background(), "link", func(ctx context.Context) error { // it has no way to fail
		l.address.Set(ctx, next.address.Get(ctx))
		next.successor.Set(ctx, l)
		return nil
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
	return locationOf(in.WithPage("nav.URL")).url
}

// Push changes the page's URL to address, which is relative to it, as a new entry
// of the history. An address with a scheme or a host is an error.
func Push(ctx context.Context, address string) error {
	return change(ctx, "nav.Push", wire.NavPush, address)
}

// Replace is like [Push], and takes the place of the present entry.
func Replace(ctx context.Context, address string) error {
	return change(ctx, "nav.Replace", wire.NavReplace, address)
}

func change(ctx context.Context, what string, how wire.Command, address string) error {
	in := engine.Must(ctx, what)
	if err := in.NeedPage(what); err != nil {
		return err
	}
	target, err := url.Parse(address)
	if err != nil {
		return err
	}
	// A browser skips leading spaces, reads a backslash as a slash, and finds a host after any number of slashes.
	path := address[:strings.IndexAny(address+"?", "?#")]
	if target.Scheme != "" || strings.HasPrefix(path, "//") || strings.HasPrefix(path, " ") || strings.Contains(path, `\`) {
		return fmt.Errorf("cannot %s %q: give a path or a query of this site; to leave the page, use nav.Visit", how.Function, address)
	}
	l := locationOf(in)
	current := l.address.Peek()
	next := current.ResolveReference(target)
	l.address.Set(ctx, url.URL{Path: next.Path, RawPath: next.RawPath, RawQuery: next.RawQuery})
	// A Query that has pushed in this turn makes it one new entry, and not a replaced one.
	if pushing := l.written.Peek().pushing; pushing != l.told.pushing {
		how, l.told.pushing = wire.NavPush, pushing
	}
	// The browser resolves the address itself, since a proxy may have hidden a prefix from the server.
	return in.PageCommand(how, address)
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
	in := engine.Must(ctx, "nav.Visit")
	if err := in.NeedPage("nav.Visit"); err != nil {
		return err
	}
	return in.PageCommand(wire.NavVisit, address)
}

// Package engine runs the components of one page: it mounts them, renders what
// has changed, and finds the closure that an event names. Package component is
// its typed face, and package livewire gives it a connection.
//
// A page is a tree of regions. A region has a reaction of its own and renders
// to markup with a hole for each child region. Children render after their
// parent has been parsed, never inside it. So renders do not nest, a failed
// render starts no child, and each child is parsed in its real context.
package engine

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/limiter"
	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/store"
)

var storeAccess = seam.Store[store.Reaction, store.Change]()

// An Environment is what a page runs in: a session, or a stand-in where nothing is live.
type Environment interface {
	// Wake says that the page has new work. It is called from any goroutine, and must not block.
	Wake()
	// Report receives every error that has no caller to return to, from any goroutine.
	Report(ctx context.Context, failure Failure)
	// Warn logs a warning for the developer, from any goroutine. It is called in development mode only.
	Warn(message string)
	// Seal encrypts data so that only this page's user can bring it back, for that purpose and that long.
	Seal(purpose Purpose, data []byte) string
	// AssetURL is where the browser finds a file of package asset.
	AssetURL(name string) string
	// Connected reports whether a browser has the page open now. It is called from any goroutine.
	Connected() bool
	// Refuse counts a refusal, and logs its cause at most once a minute, from any goroutine. attributes are slog's.
	Refuse(cause string, attributes ...any)
	// Handling says that a handler of this kind of component is about to run or, with nil, that it has returned.
	Handling(kind *Kind)
	// EventID names an event of the page by its number or, if the client gave one, its random text. It is called from any goroutine.
	EventID(number uint32, random string) string
}

// A Purpose keeps one kind of sealed data from passing as another.
type Purpose byte

// The purposes of sealed data.
const (
	SealKept Purpose = iota + 1
	SealCookie
	SealFlash
	SealForm
)

// Settings are the same for every page of a server.
type Settings struct {
	Development bool
	FormPosts   bool
	MaxDepth    int
	Uploads     *Uploads
	// ErrorPage, if set, shows in the place of a component whose setup returns a status on a live page.
	ErrorPage func(status int) templ.Component
	// SignatureKey keeps clients from guessing keys and props from a listener's signature. See resend.go.
	SignatureKey []byte
	// Sharing is nil where there is no server.
	Sharing *Sharing

	loops    sync.Map        // a set of loop
	reloads  limiter.Limiter // for every Load
	usesZone atomic.Bool     // see zone.go
}

// A Page is the live components of one browser page. Unless a method says
// otherwise, its caller makes sure that only one runs at a time.
type Page struct {
	env      Environment
	settings *Settings
	ctx      context.Context
	cancel   context.CancelFunc

	request   firstRequest
	tree      regionTree
	rendering rendering
	client    client
	events    events
	inbox     inbox

	// These are nil until the page needs them, so that a plain page stays small. See ensure.
	outgoing   *outgoing
	styles     *styles
	callbacks  *callbacks
	kept       *keptState
	extensions *extensions

	inspector *inspector // nil outside development mode
}

// ensure returns a part of a page, and makes it on first use.
func ensure[T any](part **T) *T {
	if *part == nil {
		*part = new(T)
	}
	return *part
}

// New returns an empty page. address is the path and query that it was asked for by.
func New(env Environment, settings *Settings, address string) *Page {
	p := &Page{env: env, settings: settings, request: firstRequest{address: address}}
	p.rendering.enlist = storeAccess.AfterWakes(p.wakeEnvironment)
	p.ctx, p.cancel = context.WithCancel(context.Background())
	if settings.Development && p.shared() == nil {
		p.inspector = newInspector(p)
	}
	return p
}

// Environment is what the page runs in.
func (p *Page) Environment() Environment { return p.env }

// Cancel ends every context of the page. It may be called from any goroutine.
func (p *Page) Cancel() { p.cancel() }

// Close unmounts everything.
func (p *Page) Close() {
	p.Hold()
	p.cancel()
	p.stopPending()
	if p.inspector != nil {
		p.inspector.close()
	}
	if x := p.extensions; x != nil && x.links != nil {
		x.links.next.Drop()
	}
	for _, root := range p.tree.roots {
		p.unmount(root)
	}
	for _, v := range p.viewers() {
		v.shared.leave(p)
	}
	p.tree.roots, p.events, p.rendering.levels = nil, events{}, nil
	p.outgoing, p.styles, p.callbacks, p.kept = nil, nil, nil, nil
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	p.inbox.dirty, p.inbox.tasks, p.inbox.commands, p.extensions = nil, nil, nil, nil
}

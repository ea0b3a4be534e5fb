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
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

var storeAccess = seam.Store[store.Reaction, store.Change]()

// A Host is what a page runs in.
type Host interface {
	// Wake says that the page has new work. It is called from any goroutine, and must not block.
	Wake()
	// Report receives every error that has no caller to return to, from any goroutine.
	Report(ctx context.Context, failure Failure)
	// Warn teaches the developer, from any goroutine. It is called in development mode only.
	Warn(message string)
	// Seal encrypts data so that only this page's user can bring it back, for that purpose and that long.
	Seal(purpose Purpose, data []byte) string
	// AssetURL is where the browser finds a file of package asset.
	AssetURL(name string) string
}

// A Purpose keeps one kind of sealed data from passing as another.
type Purpose byte

// The purposes of sealed data.
const (
	SealKept Purpose = iota + 1
	SealCookie
)

// Settings are the same for every page of a server.
type Settings struct {
	Development bool
	MaxDepth    int
}

// A Page is the live components of one browser page. Unless a method says
// otherwise, its caller makes sure that only one runs at a time.
type Page struct {
	host     Host
	settings *Settings
	ctx      context.Context
	cancel   context.CancelFunc
	address  string
	nonce    string

	document   fragment.Page
	roots      []*region
	bytes      int
	patch      uint32 // the number of the last patch
	attached   bool   // a browser has attached, so OnMount callbacks run
	takesInput bool
	mounting   *mounting

	sheet  *sheet // the render in progress
	spare  *links
	enlist func(*store.Reaction) // has it call wakeHost
	levels [][]*region           // this round's dirty regions, by depth
	again  bool                  // the app's code has run, and may have made more work
	events
	rare      *rare
	inspector *inspector

	// mu guards what other goroutines hand to the page.
	mu       sync.Mutex
	held     bool
	unwoken  atomic.Bool // there is work of which the host has not been told
	dirty    []*region
	tasks    []func()
	commands []command
	requests map[string]http.Handler
}

// rare is what a plain page does without.
type rare struct {
	mounts   []mount
	updated  []*Instance
	linked   map[styleScope]bool
	linking  []*region
	prepared map[string]bool
	prepare  []byte           // operations that go ahead of the next patch
	trailing []byte           // operations that go after it
	excused  map[*region]bool // failed once in this patch, unreported
	repairs  []repair
	edits    map[uint32][]byte
	locals   map[any]any
	channels map[string]ChannelHandler
	keeping  keeping
}

func (p *Page) extras() *rare {
	if p.rare == nil {
		p.rare = new(rare)
	}
	return p.rare
}

// New returns an empty page. address is the path and query that it was asked for by.
func New(host Host, settings *Settings, address string) *Page {
	p := &Page{host: host, settings: settings, address: address}
	p.enlist = storeAccess.AfterWakes(p.wakeHost)
	p.ctx, p.cancel = context.WithCancel(context.Background())
	if settings.Development {
		p.inspector = newInspector(p)
	}
	return p
}

// Host is what the page runs in.
func (p *Page) Host() Host { return p.host }

// Address is the path and query that the page was asked for by.
func (p *Page) Address() *url.URL {
	address, err := url.ParseRequestURI(p.address)
	if err != nil {
		return &url.URL{Path: "/"}
	}
	return &url.URL{Path: address.Path, RawPath: address.RawPath, RawQuery: address.RawQuery}
}

// Local returns the page's value for key, which start makes on first use.
func Local[T any](p *Page, key any, start func() T) T {
	r := p.extras()
	value, found := r.locals[key].(T)
	if !found {
		value = start()
		if r.locals == nil {
			r.locals = map[any]any{}
		}
		r.locals[key] = value
	}
	return value
}

// OnRequest has h serve the page's owner when the client sends that HTTP request beside its socket.
func (p *Page) OnRequest(request wire.Request, h http.Handler) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.requests == nil {
		p.requests = map[string]http.Handler{}
	}
	p.requests[request.String()] = h
}

// Request returns the handler for the name that a client sent, or nil. It may be called from any goroutine.
func (p *Page) Request(name string) http.Handler {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.requests[name]
}

// Cancel ends every context of the page. It may be called from any goroutine.
func (p *Page) Cancel() { p.cancel() }

// Close unmounts everything.
func (p *Page) Close() {
	p.Hold()
	p.cancel()
	if p.inspector != nil {
		p.inspector.close()
	}
	for _, root := range p.roots {
		p.unmount(root)
	}
	p.roots, p.events, p.levels, p.rare = nil, events{}, nil, nil
	p.mu.Lock()
	defer p.mu.Unlock()
	p.dirty, p.tasks, p.commands = nil, nil, nil
}

// Attach says that a browser follows the page from now on.
func (p *Page) Attach() {
	if !p.attached {
		p.attached = true
		p.unlinkStyles()
	}
}

// Patch is the number of the last patch.
func (p *Page) Patch() uint32 { return p.patch }

// AppendPatch renders what has changed, and appends the operations that bring
// the client up to date. If there are any, they are the next numbered patch.
func (p *Page) AppendPatch(dst []byte, now time.Time) []byte {
	start := len(dst)
	p.Settle()
	p.sendRepairs()
	commands := p.takeCommands()
	if r := p.rare; r != nil {
		p.settleEdits()
		p.sendKept()
		dst = append(p.document.AppendPatch(append(dst, r.prepare...)), r.trailing...)
		r.prepare, r.trailing, r.excused = nil, nil, nil
	} else {
		dst = p.document.AppendPatch(dst)
	}
	dst = append(dst, commands...)
	p.closePatch(len(dst) == start, now)
	if p.inspector != nil {
		p.inspector.patch(len(dst) - start)
	}
	return dst
}

// Load has the client load a module before it applies the next patch, unless it has been told to already.
func (p *Page) Load(module wire.Module) { p.Prepare(wire.Command{Module: module}, nil) }

// Prepare has the client run a command, and wait for it, before it applies the
// next patch. The same command with the same argument is sent only once.
func (p *Page) Prepare(name wire.Command, argument []byte) {
	module, function := name.Module.String(), name.Function
	r, key := p.extras(), module+" "+function+" "+string(argument)
	if r.prepared[key] {
		return
	}
	if r.prepared == nil {
		r.prepared = map[string]bool{}
	}
	r.prepared[key] = true
	r.prepare = appendJSON(wire.AppendText(wire.AppendText(wire.AppendOp(r.prepare, wire.OpPrepare), module), function), argument)
}

func appendJSON(dst, value []byte) []byte {
	if len(value) == 0 {
		return append(dst, ",0"...)
	}
	return append(append(dst, ','), value...)
}

package engine

import (
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/wire"
)

// An inbox is the part of a page that other goroutines use: the work that they
// hand to it, and the handlers of their HTTP requests.
type inbox struct {
	mu          sync.Mutex  // guards all but wakePending
	held        bool        // see Hold
	viewersDue  bool        // a shared instance has woken a viewer
	invalidated uint16      // counts the invalidations made with a ctx of this page
	wakePending atomic.Bool // there is work of which the environment has not been told
	dirty       []*region
	tasks       []func()
	commands    []command
	requests    map[string]http.Handler // by the name that the client sends
}

// Hold stops the page from waking its environment, which is about to work on it anyway.
// It reports whether anything is waiting to be settled.
func (p *Page) Hold() bool {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	p.inbox.held = true
	return len(p.inbox.dirty)+len(p.inbox.tasks) > 0
}

// Release ends a Hold, and says what is waiting. The environment must see to that
// work itself: it is not woken again for a queue until it has emptied it.
func (p *Page) Release() (tasks, changes bool) {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	p.inbox.held = false
	return len(p.inbox.tasks) > 0, len(p.inbox.dirty)+len(p.inbox.commands) > 0 || p.inbox.viewersDue || p.hasUnsent()
}

// hasUnsent reports whether the next patch has work to do, apart from what is in the inbox.
func (p *Page) hasUnsent() bool {
	return p.outgoing.waiting() || p.callbacks != nil && len(p.callbacks.mounts) > 0 || p.kept != nil && p.kept.changed ||
		p.hasPendingDue() || p.hasUnsentHead()
}

// enqueue adds to one of the page's queues, from any goroutine.
func enqueue[T any](p *Page, queue *[]T, item T) {
	enqueueWithoutWake(p, queue, item)
	p.wakeEnvironment()
}

// enqueueWithoutWake is enqueue for a caller that calls wakeEnvironment later.
func enqueueWithoutWake[T any](p *Page, queue *[]T, item T) {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	enqueueLocked(p, queue, item)
}

func enqueueLocked[T any](p *Page, queue *[]T, item T) {
	if *queue = append(*queue, item); len(*queue) == 1 && !p.inbox.held {
		p.inbox.wakePending.Store(true)
	}
}

func (p *Page) wakeEnvironment() {
	if p.inbox.wakePending.Swap(false) {
		p.env.Wake()
	}
}

// OnRequest has h serve the page's owner when the client sends that HTTP request beside its socket.
func (p *Page) OnRequest(request wire.Request, h http.Handler) {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	if p.inbox.requests == nil {
		p.inbox.requests = map[string]http.Handler{}
	}
	p.inbox.requests[request.String()] = h
}

// TakesRequests reports whether OnRequest has been called.
func (p *Page) TakesRequests() bool { return len(p.inbox.requests) > 0 }

// Request returns the handler for the name that a client sent, or nil. It may be called from any goroutine.
func (p *Page) Request(name string) http.Handler {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return p.inbox.requests[name]
}

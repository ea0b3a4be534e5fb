package engine

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/wirelet/wirelet/internal/timer"
)

// A shared is the one instance of a shared component. It is the Environment of the page that
// it is mounted on, and does for that page what a session does for another.
//
// A viewer may wait for it, but it never waits for a viewer. So locks are taken from the outside in.
type shared struct {
	Environment
	sharing *Sharing
	key     sharedKey
	page    *Page
	users   int
	inner   map[*shared]int // the shared instances that it shows, with how often

	// These locks are channels, so that waiting for them can be cancelled and lets a test's fake clock advance.
	turn      chan struct{} // its holder may use the page
	rendering chan struct{} // held while the nodes change, which a handler does not do
	mounted   chan struct{}
	turnBegan atomic.Int64 // in Unix nanoseconds; zero while nobody has the turn
	queued    atomic.Bool
	attached  atomic.Bool
	nests     atomic.Bool // it has shown another shared instance, which may have changed

	// These belong to the holder of the turn.
	pushes    timer.Pace
	sender    Environment // of the page whose event is running
	draft     outline     // as of the last render
	firstNode uint32      // of the next change
	published []func()    // to call once the next change is out
	sweep     sweep

	audience
}

// A shared instance renders at once, but in the long run no more often than a screen refreshes.
const (
	sharedInterval = 16 * time.Millisecond
	sharedBurst    = 8
)

// lastSharedNode is where a shared instance numbers its nodes anew. It may outlive any page, so its ids could run out.
var lastSharedNode uint32 = 1 << 30

// start mounts a shared instance in the background, so that it does not depend on the request that asked first.
func (g *Sharing) start(first *Instance, key sharedKey, root Root) *shared {
	s := &shared{
		Environment: g.Environment, sharing: g, key: key, inner: map[*shared]int{},
		turn: make(chan struct{}, 1), rendering: make(chan struct{}, 1), mounted: make(chan struct{}),
	}
	s.page = New(s, first.page.settings, "")
	if x := first.page.extensions; x != nil && x.fragments != nil {
		ensure(&s.page.extensions).fragments = x.fragments
	}
	var depth int32
	if first.page.shared() != nil {
		depth = first.depth + 1
	}
	s.take(context.Background())
	go s.mount(root, depth)
	return s
}

func (s *shared) mount(root Root, depth int32) {
	defer close(s.mounted)
	defer s.release()
	p := s.page
	r := p.newRoot(context.Background(), root)
	r.parseContext = s.key.place
	r.body = root.child.start(r)
	r.instance.depth, r.instance.shadow, r.instance.dropsHost = depth, false, true // each viewer has the host
	err := p.mount(r, root, nil)
	if _, decides := errors.AsType[*ResponseError](err); err != nil && !decides {
		err = reportedError{err}
	}
	if err != nil {
		s.fail(err)
		return
	}
	s.renumber()
	s.flush()
}

func (s *shared) root() *region { return s.page.tree.roots[0] }

// renumber starts the ids from one, so that every viewer has to be sent the whole. It returns them, to wake.
func (s *shared) renumber() []*viewer {
	p := s.page
	for _, v := range p.viewers() {
		v.setSights(nil) // they name the old ids
	}
	p.tree.document.BecomeSource(&s.root().Fragment)
	p.client.patch++
	s.firstNode, p.events.index, p.events.retired = p.tree.document.NextNode(), nil, nil
	return s.restartAt(p.client.patch)
}

// take waits for the turn, and reports whether it has come before ctx ended.
func (s *shared) take(ctx context.Context) bool {
	select {
	case s.turn <- struct{}{}:
	case <-ctx.Done():
		return false
	}
	s.turnBegan.Store(time.Now().UnixNano())
	s.page.Hold()
	return true
}

// release gives up the turn, and wakes the instance if work is left.
func (s *shared) release() {
	if s.page.ctx.Err() == nil {
		if tasks, changes := s.page.Release(); tasks || changes {
			s.Wake()
		}
	}
	s.turnBegan.Store(0)
	<-s.turn
}

// Wake has the instance render.
func (s *shared) Wake() {
	if s.queued.CompareAndSwap(false, true) {
		go s.work()
	}
}

func (s *shared) work() {
	if !s.take(s.page.ctx) {
		return
	}
	defer s.release()
	if early := s.pushes.Wait(time.Now(), sharedInterval, sharedBurst); early > 0 {
		time.AfterFunc(early, s.work)
		return
	}
	s.queued.Store(false)
	s.flush()
}

// sharedPatience is how long after a turn began a viewer stops waiting for what that turn may change.
const sharedPatience = 250 * time.Millisecond

// settle renders what has changed now, for a page that is about to be served or to answer an event.
func (s *shared) settle(ctx context.Context) {
	began, patience := s.turnBegan.Load(), sharedPatience
	if began != 0 {
		patience -= time.Since(time.Unix(0, began))
	} else if !s.queued.Load() && len(s.turn) == 0 && !s.nests.Load() {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if s.take(ctx) {
		defer s.release()
		s.page.client.answering = true
		s.flush()
	}
}

// flush renders what has changed, and hands it to the viewers. The caller holds the turn.
func (s *shared) flush() {
	p := s.page
	if p.ctx.Err() != nil {
		return
	}
	p.RunTasks()
	s.rendering <- struct{}{}
	start := time.Now()
	p.settleViewers()
	p.Settle()
	p.sendPending()
	change := p.tree.document.TakeChange(&s.root().Fragment, s.firstNode)
	p.closePatch(change == nil, start)
	if o := p.outgoing; o != nil { // viewers learn of modules and stylesheets from the outline
		o.prepare, o.retried = nil, nil
	}
	if change != nil {
		s.firstNode = p.tree.document.NextNode()
	}
	s.draft.needs = p.client.needs
	woken := s.publish(change, s.draft)
	if s.firstNode > lastSharedNode {
		woken = s.renumber()
	}
	<-s.rendering
	s.sharing.Rendered(time.Since(start))
	for _, v := range woken {
		v.wake()
	}
	for _, f := range s.published {
		f()
	}
	s.published = nil
	s.sweepClosures()
}

// attach says that a browser shows the instance, so that its OnMount callbacks run.
func (s *shared) attach() {
	if !s.attached.Swap(true) {
		enqueue(s.page, &s.page.inbox.tasks, s.page.Attach)
	}
}

// Handling tells the page whose event is running.
func (s *shared) Handling(kind *Kind) { s.sender.Handling(kind) }

// fail ends an instance whose setup or loader has decided so. Each viewer then fails as if its own setup had.
func (s *shared) fail(err error) {
	s.sharing.mu.Lock()
	s.unlist()
	s.sharing.mu.Unlock()
	viewers := s.noteFailure(err)
	s.page.Cancel()
	for _, v := range viewers {
		v.wake()
	}
}

// end unmounts the instance. It does not wait for work that is running, which it cancels.
func (s *shared) end() {
	s.page.Cancel()
	unmount := func() {
		defer s.release()
		s.page.Close()
	}
	select {
	case s.turn <- struct{}{}:
		unmount()
	default:
		ended := make(chan struct{})
		s.sharing.ending.Store(ended, nil)
		go func() {
			s.turn <- struct{}{}
			unmount()
			s.sharing.ending.Delete(ended)
			close(ended)
		}()
	}
}

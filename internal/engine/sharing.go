package engine

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A shared component has one instance, on a Page of its own that has no client and has seen no
// request: see shared.go. Each page that shows it has a viewer instead: see viewer.go.

// Sharing holds the shared instances of one server.
type Sharing struct {
	// Environment is what they run in. It is never woken.
	Environment Environment
	// Rendered is told how long each of their patches took to make.
	Rendered func(time.Duration)

	mu  sync.Mutex // also guards the users and inner of each
	all map[sharedKey]*shared
	// ending has a channel for each instance that is to unmount once its work has stopped.
	ending sync.Map
}

// Wait returns once the instances that have lost their last page have unmounted.
func (g *Sharing) Wait() {
	for waited := true; waited; {
		waited = false
		for ended := range g.ending.Range {
			<-ended.(chan struct{})
			waited = true // it may have shown others
		}
	}
}

type sharedKey struct {
	kind  *Kind
	props any
	place fragment.Context // a table, a select and an SVG each read markup in their own way
}

// sharingOf returns where a page finds shared instances. A page with no server has each to itself, and so has
// one that renders templ fragments, since those are marked in the render.
func sharingOf(p *Page) *Sharing {
	if p.settings.Sharing != nil && (p.extensions == nil || p.extensions.fragments == nil) {
		return p.settings.Sharing
	}
	if s := p.shared(); s != nil {
		return s.sharing
	}
	return &Sharing{Environment: p.env, Rendered: func(time.Duration) {}}
}

// join counts in as a user of the instance with that key, which it starts if there is none.
func (g *Sharing) join(in *Instance, key sharedKey, root Root) (*shared, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	s, outer := g.all[key], in.page.shared()
	if s == nil {
		if s = g.start(in, key, root); g.all == nil {
			g.all = map[sharedKey]*shared{}
		}
		g.all[key] = s
	} else if outer != nil && s.reaches(outer) {
		return nil, errors.New("this shared component is inside itself, with the same props: end the recursion")
	}
	if s.users++; outer != nil {
		outer.inner[s]++
		outer.nests.Store(true)
	}
	return s, nil
}

// reaches reports whether other is s, or is shown inside it.
func (s *shared) reaches(other *shared) bool {
	for inner := range s.inner {
		if inner.reaches(other) {
			return true
		}
	}
	return s == other
}

// leave undoes a join by a component of that page. The instance ends with its last user.
func (s *shared) leave(p *Page) {
	g := s.sharing
	g.mu.Lock()
	if outer := p.shared(); outer != nil {
		if outer.inner[s]--; outer.inner[s] == 0 {
			delete(outer.inner, s)
		}
	}
	s.users--
	last := s.users == 0
	if last {
		s.unlist()
	}
	g.mu.Unlock()
	if last {
		s.end()
	}
}

// unlist has the next page that asks start another instance. The caller holds the Sharing's lock.
func (s *shared) unlist() {
	if s.sharing.all[s.key] == s {
		delete(s.sharing.all, s.key)
	}
}

// shared returns the shared instance whose page this is, or nil for a page that has a client.
func (p *Page) shared() *shared {
	s, _ := p.env.(*shared)
	return s
}

// isSharedRoot reports whether this is the one instance of a shared component.
func (in *Instance) isSharedRoot() bool { return in.region.parent == nil && in.page.shared() != nil }

// NeedPage returns an error if the component is shared, or inside one that is. what names a thing that belongs to one page.
func (in *Instance) NeedPage(what string) error {
	if in == nil || in.page.shared() == nil {
		return nil
	}
	place, _ := appPlace()
	return in.page.shared().refusal(what + " (" + place + ")")
}

func (s *shared) refusal(what string) error {
	return fmt.Errorf("%s belongs to one page, but %s is shared, so every page shows the same instance of it: "+
		"move that to a component beside it, or drop component.Shared", what, s.key.kind.Tag)
}

// A reportedError has gone to the server already, so the many pages that meet it do not report it again.
type reportedError struct{ error }

func (r reportedError) Unwrap() error { return r.error }

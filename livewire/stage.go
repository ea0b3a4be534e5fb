package livewire

import (
	"context"
	"errors"
	"io"
	"net/http"
	"sync"

	"github.com/wirelet/wirelet/internal/engine"
)

// A run is one run of a mounted handler.
type run interface {
	render(ctx context.Context, w io.Writer, root engine.Root) error
	// scripted says that the handler has rendered Script, as that tag. It is empty if a component has.
	scripted(tag string)
	flash(message engine.Flash, byComponent bool) error
}

// A stage is what components find in the request's context. They keep that
// context, so the stage lets go of its run, with its request and buffers, at the end.
type stage struct {
	environment
	mu  sync.Mutex
	run run
}

func (s *Server) stage(ctx context.Context, r run) (_ context.Context, done func()) {
	st := &stage{environment: environment{s}, run: r}
	return context.WithValue(ctx, engine.StageKey{}, st), func() {
		st.mu.Lock()
		defer st.mu.Unlock()
		st.run = nil
	}
}

func (s *stage) Render(ctx context.Context, w io.Writer, root engine.Root) error {
	s.mu.Lock()
	r := s.run
	s.mu.Unlock()
	if r == nil {
		return s.inert().Render(ctx, w, root)
	}
	return r.render(ctx, w, root)
}

func (s *stage) Flash(message engine.Flash, byComponent bool) (taken bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.run == nil {
		return false, nil
	}
	return true, s.run.flash(message, byComponent)
}

func (s *stage) scripted(tag string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.run != nil {
		s.run.scripted(tag)
	}
}

func (e environment) inert() engine.Inert {
	return engine.Inert{Environment: e, Settings: &e.server.settings}
}

// staging is what every kind of run keeps of the roots that it has rendered.
type staging struct {
	environment
	session   *session
	roots     []string
	failure   error
	failedIn  context.Context // of the root that has failed
	hasScript bool
}

// isMereFragment reports whether a root is rendered for a request for templ
// fragments, unless it is in one and the script is too, which makes a whole page.
func (s *staging) isMereFragment(ctx context.Context) bool {
	fragments := engine.FragmentsOf(ctx)
	return fragments != nil && (!fragments.Active || !s.hasScript)
}

// mount adds a root to the session, and calls then before anything else can change it.
func (s *staging) mount(ctx context.Context, root engine.Root, then func()) error {
	page := s.session.page
	// Setup's ctx outlives the request, but there is no point in it once the request is abandoned.
	stop := context.AfterFunc(ctx, page.Cancel)
	defer func() {
		if !stop() { // its contexts have ended, so no client may be given it
			s.session.closing.Store(true)
		}
	}()
	s.session.take()
	defer s.session.release()
	if err := s.note(ctx, page.Mount(ctx, root)); err != nil {
		return err
	}
	s.roots = append(s.roots, root.Tag())
	then()
	s.session.estimate()
	return nil
}

// mountAsMarker adds a root to the session, and writes a marker in the place of its markup.
func (s *staging) mountAsMarker(ctx context.Context, w io.Writer, root engine.Root) error {
	if err := s.mount(ctx, root, func() {}); err != nil {
		return err
	}
	_, err := w.Write(rootMarker(len(s.roots) - 1))
	return err
}

func (s *staging) note(ctx context.Context, err error) error {
	if s.failure == nil && err != nil {
		s.failure, s.failedIn = err, ctx
	}
	return err
}

// overruling returns the response that a root's failure calls for, unless the handler has given a fitting one.
func (s *staging) overruling(status int) *engine.ResponseError {
	if s.failure == nil {
		return nil
	}
	if response, decides := errors.AsType[*engine.ResponseError](s.failure); decides {
		if response.Status == status && response.Location == "" {
			return nil
		}
		return response
	}
	if status >= http.StatusMultipleChoices {
		return nil
	}
	return &engine.ResponseError{Status: http.StatusInternalServerError}
}

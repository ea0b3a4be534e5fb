package livewire

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"
)

// lastAnswersTime is the longest that Serve goes on listening, for pages to collect their last acknowledgements.
const lastAnswersTime = time.Second

// Serve serves until ctx ends, and then drains for at most grace. A nil listener
// means server.Addr, with HTTPS if server.TLSConfig has a certificate.
//
// At the start of a drain [Server.Ready] turns, and pages are sent on to the next
// server. Serve listens for up to a second more, so that a page whose link was cut
// can learn which of its events ran. Then requests and handlers finish side by side.
// Those still running when a tenth of grace is left have their contexts cancelled.
//
// Serve returns nil if everything ended within grace. It sets server's BaseContext
// and ConnState, which still call the functions that they held.
func (s *Server) Serve(ctx context.Context, server *http.Server, listener net.Listener, grace time.Duration) error {
	cancelRequests := cancellableRequests(server)
	defer cancelRequests()
	conns := track(server)
	server.RegisterOnShutdown(conns.closeUnused)
	var failure error
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := listen(server, listener); !errors.Is(err, http.ErrServerClosed) {
			failure = err
		}
	}()
	select {
	case <-ctx.Done():
	case <-stopped:
	}

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	pages := s.startDrain(min(farewellTime, grace/4))
	defer time.AfterFunc(grace-grace/10, func() { pages.cancel(); cancelRequests() }).Stop()
	listening, stopListening := context.WithTimeout(ctx, min(lastAnswersTime, grace/4))
	pages.awaitClients(listening)
	stopListening()

	_ = server.Shutdown(ctx) // it looks only twice a second, so it can report a request that has ended since
	select {
	case <-pages.finished:
	case <-ctx.Done():
	}
	late := ctx.Err() != nil && (conns.anyActive() || !pages.isFinished())
	pages.cancel()
	_ = server.Close() // its listeners are closed already, and nothing else can fail
	if <-stopped; failure == nil && late {
		return fmt.Errorf("livewire: a request or a handler was still running after %v, though its context was cancelled: %w", grace, ctx.Err())
	}
	return failure
}

func listen(server *http.Server, listener net.Listener) error {
	switch tls := server.TLSConfig; {
	case listener != nil:
		return server.Serve(listener)
	case tls != nil && (len(tls.Certificates) > 0 || tls.GetCertificate != nil || tls.GetConfigForClient != nil):
		return server.ListenAndServeTLS("", "")
	case tls != nil:
		return errors.New("livewire: the server's TLSConfig has no certificate: give it one, or leave it nil for plain HTTP")
	}
	return server.ListenAndServe()
}

// cancellableRequests returns a function that cancels the context of each of the server's requests.
func cancellableRequests(server *http.Server) (cancel func()) {
	cancelled, cancel := context.WithCancel(context.Background())
	base := server.BaseContext
	server.BaseContext = func(listener net.Listener) context.Context {
		if base == nil {
			return cancelled
		}
		ctx, cancel := context.WithCancel(base(listener))
		context.AfterFunc(cancelled, cancel)
		return ctx
	}
	return cancel
}

// connStates knows the state of each of a server's connections that is new or active.
type connStates struct{ states sync.Map }

func track(server *http.Server) *connStates {
	c, hook := new(connStates), server.ConnState
	server.ConnState = func(conn net.Conn, state http.ConnState) {
		if state == http.StateNew || state == http.StateActive {
			c.states.Store(conn, state)
		} else {
			c.states.Delete(conn)
		}
		if hook != nil {
			hook(conn, state)
		}
	}
	return c
}

// closeUnused closes the connections that have brought no request. Browsers open
// them in advance, and http.Server.Shutdown would wait five seconds for each.
func (c *connStates) closeUnused() {
	for conn, state := range c.states.Range {
		if state == http.StateNew {
			_ = conn.(net.Conn).Close()
		}
	}
}

func (c *connStates) anyActive() bool {
	for _, state := range c.states.Range {
		if state == http.StateActive {
			return true
		}
	}
	return false
}

// Ready is the handler for a load balancer's readiness check. It answers 200, or 503 from
// the start of a drain, and while Config.DB is set and cannot be reached.
func (s *Server) Ready() http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		if problem := s.unready(r.Context()); problem != "" {
			http.Error(w, problem, http.StatusServiceUnavailable)
		} else {
			http.Error(w, "ready", http.StatusOK)
		}
	})
}

func (s *Server) unready(ctx context.Context) string {
	if s.registry.isClosed() {
		return "draining"
	}
	if s.config.DB != nil {
		if err := s.config.DB.Ping(ctx); err != nil {
			s.warn("not ready: the DB fails", "error", err)
			return "the DB fails"
		}
	}
	return ""
}

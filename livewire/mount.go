package livewire

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// Mount makes the components that h renders live. h must render them with the
// request's context, and in answer to a GET with status 200; in any other
// response they are inert. A response with no component passes through and costs
// no session, and so does a websocket that is not Wirelet's.
//
// h runs again whenever the page connects, with the page's URL and the browser's
// cookies. Its components then skip setup and rendering, but its own code does not.
// With Config.FormPosts it also runs, as for a GET, when a live form is posted.
func (s *Server) Mount(h http.Handler) http.Handler { return s.mount(h, nil) }

// mount also admits pages of the origins, beside those of the Config.
func (s *Server) mount(h http.Handler, origins []string) http.Handler {
	origins = slices.Concat(origins, s.config.Origins)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if st, nested := r.Context().Value(engine.StageKey{}).(*stage); nested && st.server == s {
			h.ServeHTTP(w, r)
			return
		}
		name, isAsset := strings.CutPrefix(r.URL.RawQuery, ownURL[1:])
		switch protocol := protocolOf(r); {
		case isAsset && (r.Method == http.MethodGet || r.Method == http.MethodHead):
			serveAsset(w, r, name, s.config.Development)
		case protocol != "" && r.Method == http.MethodGet:
			if s.admitsOrigin(w, r, origins) {
				s.serveSocket(w, r, protocol, h)
			}
		case isPolling(r):
			if s.admitsOrigin(w, r, origins) {
				s.servePolling(w, r, h)
			}
		case r.Header.Get(wire.HeaderRequest) != "":
			if s.admitsOrigin(w, r, origins) {
				s.serveClient(w, r)
			}
		case r.Header.Get("Upgrade") != "" && !strings.EqualFold(r.Header.Get("Upgrade"), "h2c"):
			h.ServeHTTP(w, r)
		case r.Method == http.MethodPost && s.config.FormPosts:
			s.servePost(w, r, h)
		case r.Method != http.MethodGet:
			s.serve(w, r, h, nil)
		case r.Header.Get(wire.HeaderLink) != "":
			s.serveLink(w, r, h)
		case !s.serveKept(w, r):
			s.serve(w, r, h, nil)
		}
	})
}

func (s *Server) serveSocket(w http.ResponseWriter, r *http.Request, protocol string, h http.Handler) {
	transport, brought := r.Context().Value(wire.TransportKey{}).(wire.Transport)
	if brought {
		w.WriteHeader(http.StatusSwitchingProtocols)
	} else if transport = s.upgrade(w, r, protocol); transport == nil {
		return
	}
	if protocol == wire.ProtocolTrial {
		greet(transport)
		return
	}
	s.connect(transport, protocol, s.withRenewal(r, w.Header()), h)
}

// serveClient answers what the client asks over HTTP, beside its socket.
func (s *Server) serveClient(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	switch name := r.Header.Get(wire.HeaderRequest); name {
	case wire.RequestProbe.String():
		s.serveProbe(w, r)
	case wire.RequestCookie.String():
		if !s.setSealedCookie(w.Header(), r.Header.Get(wire.HeaderTicket)) {
			s.refuse("a cookie's ticket has expired, or was sealed by a node with another Config.Secret")
			http.Error(w, "the ticket is not good", http.StatusForbidden)
			return
		}
		w.WriteHeader(http.StatusNoContent)
	case wire.RequestLeave.String():
		s.serveLeave(w, r)
	default:
		s.serveSession(w, r, name)
	}
}

// targetOf is the path and query that the client asked for, before any StripPrefix.
func targetOf(r *http.Request) string { return cmp.Or(r.RequestURI, r.URL.RequestURI()) }

func addressOf(r *http.Request) string { return r.Host + " " + strings.TrimSuffix(targetOf(r), "?") }

func typeName(v any) string { return fmt.Sprintf("%T", v) }

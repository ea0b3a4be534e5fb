package livewire

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"io"
	"net/http"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// secretKey makes sessions' secrets. Like them, it is good only in this process.
var secretKey = rand.Text()

// secret is what a session tells its welcomed client on the socket, and nowhere else.
// So whoever has it has passed the check of the owner that a connect makes.
func (s *session) secret() string {
	sum := digest(secretKey, s.token)
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// untoldSecret returns the secret once for each connection, when the page first takes requests. Most pages never do.
func (s *session) untoldSecret() string {
	if s.toldSecret || !s.page.TakesRequests() {
		return ""
	}
	s.toldSecret = true
	return s.secret()
}

// tellSecret is apart from flush to keep a Notice off the stack under every render: an idle reader keeps the stack that it has grown.
//
//go:noinline
func (s *session) tellSecret() {
	if secret := s.untoldSecret(); secret != "" {
		s.sending.notify(wire.Notice{Secret: secret})
	}
}

// isFromOwner reports whether a request beside the socket is the session's own user's.
// Without Config.Identity the secret will do, since a cookie may change at every request.
func (s *session) isFromOwner(r *http.Request) bool {
	if s.server.config.Identity == nil && subtle.ConstantTimeCompare([]byte(r.Header.Get(wire.HeaderSecret)), []byte(s.secret())) == 1 {
		return true
	}
	_, credentials := s.server.credentialsOf(r, nil)
	return credentials.include(*s.owner.Load())
}

// serveLeave ends the session of a page that has gone, and could not say so on its
// socket. It is no refusal if the session has ended already.
func (s *Server) serveLeave(w http.ResponseWriter, r *http.Request) {
	switch session := s.registry.find(r.Header.Get(wire.HeaderSession)); {
	case session == nil || !session.isFromOwner(r):
	case session.Connected() || len(session.turn) > 0: // what the user did before leaving gets a moment to run
		time.AfterFunc(farewellTime, session.end)
	default:
		session.end()
	}
	w.WriteHeader(http.StatusNoContent)
}

// serveSession hands a request to the session that it names.
func (s *Server) serveSession(w http.ResponseWriter, r *http.Request, name string) {
	switch session := s.registry.find(r.Header.Get(wire.HeaderSession)); {
	case session == nil && s.config.Development && name == wire.RequestInspect.String():
		// The inspector asks by itself, so a link or a restart may overtake it. That is no mistake of the app's,
		// and a browser would show an error status in its console.
		w.WriteHeader(http.StatusNoContent)
		return
	case session == nil:
		s.refuse("a request names a session that has ended, or is on another node: uploads need sticky routing")
	case !session.isFromOwner(r):
		s.refuse("a request names a session, and its user is not its owner")
	default:
		if h := session.page.Request(name); h != nil {
			h.ServeHTTP(w, r)
			return
		}
		s.refuse("a request asks a session for something that its page does not have")
	}
	// A browser that is still sending would not hear the answer. Not every writer has deadlines.
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(10 * time.Second))
	_, _ = io.CopyN(io.Discard, r.Body, 64<<10)
	http.Error(w, "this server has no such session of yours", http.StatusGone)
}

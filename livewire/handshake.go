package livewire

import (
	"context"
	"net/http"
	"slices"
	"strings"
)

// notInHandshake lists the headers that describe a body or the connection, which a 101 does not take from middleware.
var notInHandshake = []string{"Connection", "Keep-Alive", "Trailer", "Transfer-Encoding", "Upgrade"}

// handshakeHeader returns the header of a 101: the protocol, and what middleware has set.
func handshakeHeader(set http.Header, protocol string) http.Header {
	header := http.Header{"Sec-Websocket-Protocol": {protocol}}
	for name, values := range set {
		name = http.CanonicalHeaderKey(name)
		if !slices.Contains(notInHandshake, name) && !strings.HasPrefix(name, "Content-") &&
			!strings.HasPrefix(name, "Sec-Websocket-") && !strings.ContainsAny(name, ": \r\n") {
			header[name] = append(header[name], values...)
		}
	}
	return header
}

// A renewal is a browser's credentials before and after it takes the cookies of a 101.
type renewal struct{ before, after credentials }

type renewalKey struct{}

// withRenewal notes in a socket's request that its 101 has changed the cookies.
// With Config.Identity that does not matter, since cookies are not the credentials.
func (s *Server) withRenewal(r *http.Request, response http.Header) *http.Request {
	if s.config.Identity != nil || response.Get("Set-Cookie") == "" {
		return r
	}
	_, before := s.credentialsOf(r, nil)
	_, after := s.credentialsOf(r, response)
	return r.WithContext(context.WithValue(r.Context(), renewalKey{}, renewal{before, after}))
}

// renewOwner has a session follow the cookies that its socket's own 101 has
// replaced, or else its user would be a stranger at the next connect. It returns
// the new owner's stamp, or "" if nothing changed. The caller holds the turn.
func (s *session) renewOwner(r *http.Request) string {
	change, renewed := r.Context().Value(renewalKey{}).(renewal)
	owner := *s.owner.Load()
	if !renewed || change.after.include(owner) {
		return ""
	}
	// A cookie that came after the page, and was not set now, is still no part of the owner.
	next := slices.DeleteFunc(slices.Clone(change.after), func(d [digestBytes]byte) bool {
		return slices.Contains(change.before, d) && !slices.Contains(owner, d)
	})
	s.owner.Store(&next)
	s.page.SealKeptAgain()
	return next.stamp()
}

package livewire

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

func isOwnCookie(name string) bool { return slices.Contains(wire.Cookies, name) }

// mayHaveOwnCookie spares most requests the parsing of their cookies.
func mayHaveOwnCookie(r *http.Request) bool {
	return slices.ContainsFunc(r.Header["Cookie"], func(line string) bool {
		return slices.ContainsFunc(wire.Cookies, func(name string) bool { return strings.Contains(line, name) })
	})
}

// withoutOwnCookies returns the request as Config.Identity is to see it. The app's cookies stay byte for byte.
func withoutOwnCookies(r *http.Request) *http.Request {
	if !mayHaveOwnCookie(r) {
		return r
	}
	lines := r.Header["Cookie"]
	r = r.Clone(r.Context())
	r.Header.Del("Cookie")
	for _, line := range lines {
		others := slices.DeleteFunc(strings.Split(line, ";"), func(cookie string) bool {
			name, _, _ := strings.Cut(cookie, "=")
			return isOwnCookie(strings.Trim(name, " \t\r\n"))
		})
		if len(others) > 0 {
			r.Header.Add("Cookie", strings.TrimLeft(strings.Join(others, ";"), " "))
		}
	}
	return r
}

// setSealedCookie sets a cookie that nav.SetCookie has sealed, and reports whether that is still good.
func (s *Server) setSealedCookie(header http.Header, sealed string) bool {
	cookie, opened := s.sealer.open(engine.SealCookie, nil, sealed)
	if opened {
		header.Add("Set-Cookie", string(cookie))
	}
	return opened
}

// maxZoneBytes is twice the longest name of a time zone.
const maxZoneBytes = 64

func zoneOf(r *http.Request) string {
	if mayHaveOwnCookie(r) {
		if cookie, err := r.Cookie(wire.CookieZone); err == nil && len(cookie.Value) <= maxZoneBytes {
			return strings.Clone(cookie.Value) // a part of the header would keep all of it
		}
	}
	return ""
}

// withZone returns the request's context, with the time zone that its cookie names, if it has one.
func withZone(r *http.Request) context.Context {
	if name := zoneOf(r); name != "" {
		return context.WithValue(r.Context(), engine.ZoneKey{}, name)
	}
	return r.Context()
}

// learnZone has any page set the cookie, once a component of this server has asked for the zone.
// So after a sign-in page, the first page that shows a time is right. The caller holds the turn.
func (a *arrival) learnZone(s *session) {
	embedded := a.hello.Elements != nil // its script would set the cookie for another site
	if a.server.settings.UsesZone() && !embedded && !a.knowsZone {
		_ = s.page.Command(wire.ZoneRemember, nil) // it fails only for a client that has stopped reading
	}
}

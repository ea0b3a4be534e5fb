package livewire

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// admitsOrigin reports whether a request comes from a page that may use the
// user's credentials here. If not, it answers the request.
func (s *Server) admitsOrigin(w http.ResponseWriter, r *http.Request, origins []string) bool {
	origin := r.Header.Get("Origin")
	// Browsers name the origin of every socket and of every request to another origin.
	if origin == "" || r.Header.Get("Sec-Fetch-Site") == "same-origin" || isOwn(origin, r) ||
		slices.ContainsFunc(origins, func(allowed string) bool { return strings.EqualFold(allowed, origin) }) {
		return true
	}
	s.refuse("a page's Origin is not the request's Host: if a proxy rewrites Host, have it keep it or send "+
		"X-Forwarded-Host; if the origin is yours, add it to Config.Origins, or to the Origins of a Publication", "origin", origin, "host", r.Host)
	http.Error(w, "this origin may not connect", http.StatusForbidden)
	return false
}

// isOwn reports whether origin is the one that the browser sent the request to.
// It can trust X-Forwarded-Host: a page cannot set that on a socket, nor on
// another origin's request without that origin's consent.
func isOwn(origin string, r *http.Request) bool {
	u, err := url.Parse(origin)
	secure := r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
	if err != nil || u.Host == "" || secure && u.Scheme != "https" {
		return false
	}
	forwarded, _, _ := strings.Cut(r.Header.Get("X-Forwarded-Host"), ",")
	port := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return strings.EqualFold(u.Host, strings.TrimSuffix(r.Host, port)) ||
		strings.EqualFold(u.Host, strings.TrimSuffix(strings.TrimSpace(forwarded), port))
}

func checkOrigins(origins []string) error {
	for _, origin := range origins {
		if u, err := url.Parse(origin); err != nil || u.Host == "" || !strings.EqualFold(origin, u.Scheme+"://"+u.Host) || strings.Contains(origin, "*") {
			return fmt.Errorf("%q in Origins is no origin: write it like %q", origin, "https://app.example.com")
		}
	}
	return nil
}

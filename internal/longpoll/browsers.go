package longpoll

import (
	"crypto/rand"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// Over HTTP/1.1 a browser has six connections for all its tabs. So only the polls of those
// that were used last may wait. The other tabs are answered at once, and ask again after a rest.
const (
	mostParked = 3
	restTime   = 500 * time.Millisecond
)

type browsers struct {
	mu     sync.Mutex
	parked map[string][]*poll // by the browser's cookie
}

// sharesConnections is false only if the browser is known to have none to run out of. Behind a proxy it is not known.
func sharesConnections(r *http.Request) bool { return r.ProtoMajor < 2 || r.TLS == nil }

func browserOf(r *http.Request) string {
	if cookie, err := r.Cookie(wire.CookieHTTP); err == nil && len(cookie.Value) <= 64 {
		return cookie.Value
	}
	return ""
}

// Needed reports whether the request's browser has had to do without a websocket.
func Needed(r *http.Request) bool { return browserOf(r) != "" }

func remember(w http.ResponseWriter, r *http.Request) {
	if !Needed(r) {
		setCookie(w, r, rand.Text(), 0)
	}
}

// Forget has the request's browser start its next page with a websocket.
func Forget(w http.ResponseWriter, r *http.Request) {
	if Needed(r) {
		setCookie(w, r, "", -1)
	}
}

func setCookie(w http.ResponseWriter, r *http.Request, value string, age int) {
	http.SetCookie(w, &http.Cookie{
		Name: wire.CookieHTTP, Value: value, Path: "/", MaxAge: age, Secure: r.TLS != nil, HttpOnly: true, SameSite: http.SameSiteLaxMode,
	})
}

// park counts a poll among those that its browser has waiting, and evicts one if they are too many.
func (b *browsers) park(r *http.Request, p *poll) (leave func()) {
	name := browserOf(r)
	if name == "" || !sharesConnections(r) {
		return func() {}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.parked == nil {
		b.parked = map[string][]*poll{}
	}
	if b.parked[name] = slices.Insert(b.parked[name], 0, p); len(b.parked[name]) > mostParked {
		idlest := slices.MinFunc(b.parked[name], func(x, y *poll) int { return x.used.Compare(y.used) })
		b.remove(name, idlest)
		close(idlest.evicted)
	}
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.remove(name, p)
	}
}

func (b *browsers) remove(name string, p *poll) {
	if b.parked[name] = slices.DeleteFunc(b.parked[name], func(other *poll) bool { return other == p }); len(b.parked[name]) == 0 {
		delete(b.parked, name)
	}
}

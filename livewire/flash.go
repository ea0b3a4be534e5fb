package livewire

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// A flash that is not shown at once waits in a cookie. It is sealed for nobody in particular,
// since it is often about signing in or out. Scripts may change the cookie, because only the
// client knows whether the page of a link is shown.

// flashes is the messages of one response.
type flashes struct {
	mu         sync.Mutex
	brought    []engine.Flash // by the request's cookie
	added      []engine.Flash
	byHandler  []engine.Flash       // those of added that no component made
	show       func([]engine.Flash) // set once there is a page
	headerSent bool
}

func (f *flashes) count() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.added)
}

func (f *flashes) dropFirst(n int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.added = f.added[n:]
}

func (s *Server) openFlashes(sealed string) (opened []engine.Flash) {
	if data, good := s.sealer.open(engine.SealFlash, nil, sealed); good {
		_ = json.Unmarshal(data, &opened) // this server's own kind has sealed it
	}
	return opened
}

func (s *Server) sealFlashes(all []engine.Flash) string {
	if len(all) == 0 {
		return ""
	}
	encoded, _ := engine.EncodeFlashes(all) // each was checked as it was added
	return s.sealer.seal(engine.SealFlash, nil, encoded)
}

func (s *Server) flashesOf(r *http.Request) []engine.Flash {
	if !mayHaveOwnCookie(r) {
		return nil
	}
	cookie, err := r.Cookie(wire.CookieFlash)
	if err != nil {
		return nil
	}
	return s.openFlashes(cookie.Value)
}

// isForShow reports whether a browser will show the answer to a request. It may instead have a script read it, or keep it for later.
func isForShow(r *http.Request) bool {
	purpose, destination := r.Header.Get("Sec-Purpose")+r.Header.Get("Purpose"), r.Header.Get("Sec-Fetch-Dest")
	return !strings.Contains(purpose, "prefetch") &&
		(r.Header.Get(wire.HeaderLink) != "" || slices.Contains([]string{"", "document", "iframe", "frame"}, destination))
}

func (res *response) flash(message engine.Flash, byComponent bool) error {
	res.mu.Lock()
	streamed := res.streamed
	res.mu.Unlock()
	f := &res.flashes
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.headerSent && !streamed && f.show == nil {
		return errors.New("nav.Flash is called after the response has begun: call it before the handler writes")
	}
	if _, err := engine.EncodeFlashes(slices.Concat(f.brought, f.added, []engine.Flash{message})); err != nil {
		return err
	}
	if f.added = append(f.added, message); !byComponent {
		f.byHandler = append(f.byHandler, message)
	}
	if f.show != nil {
		f.show([]engine.Flash{message})
	}
	return nil
}

// showFlashes gives a page the flashes, now and as they come. It returns those so far, sealed.
func (res *response) showFlashes(show func([]engine.Flash)) string {
	f := &res.flashes
	f.mu.Lock()
	defer f.mu.Unlock()
	all := f.added
	if f.show = show; len(f.brought) > 0 && isForShow(res.request) {
		all = slices.Concat(f.brought, f.added)
	}
	if len(all) > 0 {
		show(all)
	}
	return res.server.sealFlashes(all)
}

// settleFlashes is called as the header goes out. A page that is shown uses the flashes up, and any other answer passes them on.
func (res *response) settleFlashes(isPage bool) {
	f := &res.flashes
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.headerSent {
		return
	}
	f.headerSent = true
	switch {
	case !isPage && len(f.added) > 0:
		setFlashCookie(res.w, res.request, res.server.sealFlashes(slices.Concat(f.brought, f.added)))
	case isPage && len(f.brought) > 0 && isForShow(res.request) && res.request.Header.Get(wire.HeaderLink) == "":
		setFlashCookie(res.w, res.request, "")
	}
}

func setFlashCookie(w http.ResponseWriter, r *http.Request, sealed string) {
	cookie := &http.Cookie{Name: wire.CookieFlash, Value: sealed, Path: "/", MaxAge: -1, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode}
	if sealed != "" {
		cookie.MaxAge = int(sealLife[engine.SealFlash].Seconds())
	}
	http.SetCookie(w, cookie)
}

package livewire

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"
	"time"
)

// credentials are what tells a request's user from others, each as a digest: the
// name that Config.Identity gives, or else the Authorization header and every cookie of the app's.
type credentials [][digestBytes]byte

const digestBytes = 16

func digest(parts ...string) [digestBytes]byte {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return [digestBytes]byte(sum[:])
}

// credentialsOf returns the name and the credentials of a request's user, as they
// will be once the browser has the response's header, which may be nil.
func (s *Server) credentialsOf(r *http.Request, response http.Header) (string, credentials) {
	r = withoutOwnCookies(r)
	cookies := r.Cookies()
	changed := false
	for _, line := range response.Values("Set-Cookie") {
		set, err := http.ParseSetCookie(line)
		if err != nil || isOwnCookie(set.Name) {
			continue
		}
		changed = true
		cookies = slices.DeleteFunc(cookies, func(c *http.Cookie) bool { return c.Name == set.Name })
		deleted := set.MaxAge < 0 || set.MaxAge == 0 && !set.Expires.IsZero() && set.Expires.Before(time.Now())
		if !deleted && strings.HasPrefix(targetOf(r), set.Path) {
			cookies = append(cookies, set)
		}
	}
	if s.config.Identity == nil {
		own := credentials{digest("authorization", r.Header.Get("Authorization"))}
		for _, c := range cookies {
			own = append(own, digest("cookie", c.Name, c.Value))
		}
		return "", own
	}
	if changed {
		r = r.Clone(r.Context())
		r.Header.Del("Cookie")
		for _, c := range cookies {
			r.AddCookie(c)
		}
	}
	identity := s.config.Identity(r)
	return identity, credentials{digest("identity", identity)}
}

// include reports whether c has every one of an owner's credentials still.
func (c credentials) include(owner credentials) bool {
	return !slices.ContainsFunc(owner, func(d [digestBytes]byte) bool { return !slices.Contains(c, d) })
}

func (c credentials) equal(other credentials) bool { return c.include(other) && other.include(c) }

// A stamp goes with the page, so that a server with no session for it, and no
// shared secret, can still tell that the user has changed. It guards the user
// against a mix-up and not the server against the user, so it can be short. A
// random cookie cannot be worked out from it.
const saltBytes, markBytes = 6, 3

func (c credentials) marks(salt []byte) []string {
	marks := make([]string, len(c))
	for i, d := range c {
		salted := digest(string(salt), string(d[:]))
		marks[i] = string(salted[:markBytes])
	}
	return marks
}

func (c credentials) stamp() string {
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt) // it never fails
	return base64.RawURLEncoding.EncodeToString([]byte(string(salt) + strings.Join(c.marks(salt), "")))
}

// bear reports whether c includes the credentials that a stamp was made of.
func (c credentials) bear(stamp string) bool {
	raw, err := base64.RawURLEncoding.DecodeString(stamp)
	if err != nil || len(raw) <= saltBytes {
		return false
	}
	own := map[string]bool{}
	for _, mark := range c.marks(raw[:saltBytes]) {
		own[mark] = true
	}
	for mark := range slices.Chunk(raw[saltBytes:], markBytes) {
		if !own[string(mark)] {
			return false
		}
	}
	return true
}

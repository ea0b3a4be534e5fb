package livewire

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// user is what the session's page tells a later server about whose it was.
func (s *session) user() wire.User {
	user := wire.User{Owner: s.owner.Load().stamp()}
	if s.identity != "" {
		user.Since = time.Now().UnixMilli()
	}
	return user
}

// maxEarlier bounds the earlier pages that one client asks about.
const maxEarlier = 16

// relations says how the users of the tab's earlier pages stand to the arrival's.
func (a *arrival) relations() (relations []wire.Relation) {
	for _, earlier := range a.hello.Earlier[:min(len(a.hello.Earlier), maxEarlier)] {
		relation := wire.UnknownUser
		switch same := a.credentials.bear(earlier.Owner); {
		case same && a.endedSince(earlier.Since):
			relation = wire.EndedUser
		case same:
			relation = wire.SameUser
		case a.identity != "":
			relation = wire.OtherUser
		case a.server.config.Identity == nil:
			relation = wire.Stranger
		}
		relations = append(relations, relation)
	}
	return relations
}

// endedSince reports whether the sessions of the arrival's user have been ended since
// a page's session began. A page that has no such time had no named user.
func (a *arrival) endedSince(began int64) bool {
	if began == 0 || a.identity == "" {
		return false
	}
	if a.endedAt == nil {
		a.endedAt = new(a.server.lastEnded(a.request.Context(), a.identity))
	}
	return *a.endedAt >= began
}

// serveProbe answers a request that has got past the middleware around Mount: with 205 if it
// is from the named user that a page's stamp was made of, and otherwise with 204.
func (s *Server) serveProbe(w http.ResponseWriter, r *http.Request) {
	if identity, credentials := s.credentialsOf(r, nil); identity != "" && credentials.bear(r.Header.Get(wire.HeaderTicket)) {
		w.WriteHeader(http.StatusResetContent)
	} else {
		w.WriteHeader(http.StatusNoContent)
	}
}

// endings holds when each user's sessions were last ended, in Unix milliseconds, by a digest of the name.
func endings(db *store.DB) *store.Collection[int64] {
	return store.NewCollection[int64](db, "wirelet.ended")
}

func endingKey(identity string) string { return fmt.Sprintf("%x", digest(identity)) }

// storeEnding lets servers that start later know of a call of EndSessions.
func (s *Server) storeEnding(ctx context.Context, identity string) error {
	return endings(s.config.DB).Set(ctx, endingKey(identity), time.Now().UnixMilli())
}

// lastEnded returns when a user's sessions were last ended, or zero. If the DB cannot say, it takes that to be now.
func (s *Server) lastEnded(ctx context.Context, identity string) int64 {
	last := s.endedUsers.last(identity)
	if s.config.DB == nil {
		return last
	}
	ctx, cancel := context.WithTimeout(ctx, s.config.Limits.ReconnectWait)
	defer cancel()
	stored, err := endings(s.config.DB).Lookup(store.Untracked(ctx), endingKey(identity))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		s.warn("the DB cannot say whether a user's sessions were ended, so their page's events are not sent again", "error", err)
		return time.Now().UnixMilli()
	}
	return max(last, stored)
}

// endedTime is how long a server remembers a call of EndSessions by itself, at least.
const endedTime = 24 * time.Hour

// endedUsers remembers when each user's sessions were last ended, for the pages that were away then.
type endedUsers struct {
	mu            sync.Mutex
	recent, older map[[digestBytes]byte]int64 // in Unix milliseconds
	rotated       time.Time
}

func (e *endedUsers) note(identity string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	now := time.Now()
	if now.Sub(e.rotated) > endedTime {
		e.recent, e.older, e.rotated = map[[digestBytes]byte]int64{}, e.recent, now
	}
	e.recent[digest(identity)] = now.UnixMilli()
}

func (e *endedUsers) last(identity string) int64 {
	key := digest(identity)
	e.mu.Lock()
	defer e.mu.Unlock()
	return max(e.recent[key], e.older[key])
}

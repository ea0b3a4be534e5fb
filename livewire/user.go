package livewire

import (
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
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
		case same && a.server.endedUsers.since(a.identity, earlier.Since):
			relation = wire.EndedUser
		case same:
			relation = wire.SameUser
		case a.identity != "":
			relation = wire.OtherUser
		}
		relations = append(relations, relation)
	}
	return relations
}

// endedTime is how long a server remembers a call of EndSessions, at least.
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

// since reports whether a user's sessions have been ended since a page's began. A page with no such time had no named user.
func (e *endedUsers) since(identity string, began int64) bool {
	if began == 0 {
		return false
	}
	key := digest(identity)
	e.mu.Lock()
	defer e.mu.Unlock()
	return max(e.recent[key], e.older[key]) >= began
}

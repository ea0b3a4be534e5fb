package engine

import (
	"context"
	"slices"
	"sync"

	"github.com/wirelet/wirelet/internal/fragment"
)

// An audience is the viewers of a shared instance, and what the instance has published for them.
type audience struct {
	mu      sync.Mutex
	viewers []*viewer
	failure error
	outline *outline
	// version is the number of the instance's last patch. changes lead up to it, for the viewers that are behind.
	version      uint32
	oldest       uint32 // the first version with today's ids
	changes      []*fragment.Change
	changesBytes int
	snapshot     *fragment.Snapshot // of version, once a viewer has asked
}

// An outline is what a viewer needs of a shared instance beside its nodes. Once published, it is immutable.
type outline struct {
	needs  fragment.Needs
	sheets []sheet // it only grows
	// The host's attributes and its hidden field, as markup.
	attributes, field string
	inTable           bool // the first tag is a table row or the like
}

func (o *outline) equal(other *outline) bool {
	return other != nil && o.needs == other.needs && len(o.sheets) == len(other.sheets) && o.attributes == other.attributes && o.field == other.field
}

// A viewer that is further behind than this is sent the whole.
const maxChanges, maxChangesBytes = 512, 1 << 20

// publish adds a change, which may be nil, and returns the viewers to wake. They are woken outside the lock, which they need next.
func (a *audience) publish(change *fragment.Change, draft outline) (woken []*viewer) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !draft.equal(a.outline) {
		a.outline = &draft
	} else if change == nil {
		return nil
	}
	needed := 0
	woken = make([]*viewer, 0, len(a.viewers))
	for _, v := range a.viewers {
		if behind := int(a.version - v.version); v.following && behind <= len(a.changes) {
			needed = max(needed, behind)
		}
		if !v.woken.Load() {
			woken = append(woken, v)
		}
	}
	if change == nil {
		return woken
	}
	kept := a.changes
	for a.changesBytes += change.Bytes(); len(kept) > 0 && (len(kept) > needed || len(kept) >= maxChanges || a.changesBytes > maxChangesBytes); {
		a.changesBytes, kept = a.changesBytes-kept[0].Bytes(), kept[1:]
	}
	a.changes = append(slices.Clip(kept), change) // a copy, since viewers read theirs outside the lock
	a.version, a.snapshot = a.version+1, nil
	return woken
}

// restartAt makes a version the first that viewers can follow from, and returns them all.
func (a *audience) restartAt(version uint32) []*viewer {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.version, a.oldest, a.changes, a.changesBytes, a.snapshot = version, version, nil, 0, nil
	return slices.Clone(a.viewers)
}

func (a *audience) noteFailure(err error) []*viewer {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.failure, a.changes, a.snapshot = err, nil, nil
	return slices.Clone(a.viewers)
}

// since returns the changes after a version, if they are all kept. The caller holds the lock.
func (a *audience) since(version uint32) (_ []*fragment.Change, kept bool) {
	if behind := int(a.version - version); behind <= len(a.changes) {
		return a.changes[len(a.changes)-behind:], true
	}
	return nil, false
}

func (a *audience) add(v *viewer) {
	a.mu.Lock()
	defer a.mu.Unlock()
	v.place, a.viewers = len(a.viewers), append(a.viewers, v)
}

func (a *audience) remove(v *viewer) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if last := len(a.viewers) - 1; v.place <= last && a.viewers[v.place] == v {
		a.viewers[v.place], a.viewers[last].place = a.viewers[last], v.place
		a.viewers[last], a.viewers = nil, a.viewers[:last]
	}
}

// lockAtSnapshot takes the audience's lock, and returns the snapshot of its version. It waits for a render, but
// not for a handler. It returns nil if the instance has failed, or ctx ends first.
func (s *shared) lockAtSnapshot(ctx context.Context) *fragment.Snapshot {
	if s.mu.Lock(); s.snapshot != nil || s.failure != nil {
		return s.snapshot
	}
	s.mu.Unlock()
	select {
	case s.rendering <- struct{}{}:
		defer func() { <-s.rendering }()
	case <-ctx.Done():
		s.mu.Lock()
		return nil
	}
	if s.mu.Lock(); s.snapshot != nil || s.failure != nil {
		return s.snapshot
	}
	s.mu.Unlock()
	snapshot := s.page.tree.document.Snapshot(&s.root().Fragment)
	if s.mu.Lock(); s.failure == nil {
		s.snapshot = snapshot
	}
	return s.snapshot
}

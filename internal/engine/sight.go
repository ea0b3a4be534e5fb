package engine

import (
	"slices"
	"time"

	"github.com/wirelet/wirelet/internal/fragment"
)

// An event runs the closure that its user saw. For a shared instance, that takes knowing which of its versions each client may be showing.

// A sight says which version of a shared instance a client shows, from one of its page's patches until the next sight.
type sight struct {
	patch, version uint32
	at             int64 // in Unix seconds
	numbering      *fragment.Numbering
}

// note records that the page's next patch shows the viewer's version. The caller holds the audience's lock.
func (v *viewer) note(numbering *fragment.Numbering) {
	next := sight{v.page.client.patch + 1, v.version, time.Now().Unix(), numbering}
	// The first sight of a numbering also stands for HTML, which a client has before that patch.
	if n := len(v.sights); n > 1 && v.sights[n-1].patch == next.patch && v.sights[n-2].numbering == numbering {
		v.sights = v.sights[:n-1]
	}
	v.sights = append(v.sights, next)
}

// dropSights drops the oldest sights, for as long as done reports that the client has moved on to the next.
func (v *viewer) dropSights(done func(next sight) bool) {
	n := 0
	for n+1 < len(v.sights) && done(v.sights[n+1]) {
		n++
	}
	if n > 0 {
		v.shared.mu.Lock()
		defer v.shared.mu.Unlock()
		v.sights = slices.Delete(v.sights, 0, n)
		v.expiredTo = v.sights[0].patch
	}
}

// keepSights is dropSights for a page that is itself shared, and so has many clients at different patches.
func (v *viewer) keepSights(needed func(from, until uint32) bool) {
	var kept []sight
	for i, s := range v.sights {
		if i == 0 || i == len(v.sights)-1 || needed(s.patch, v.sights[i+1].patch) {
			kept = append(kept, s)
		}
	}
	v.setSights(kept)
}

func (v *viewer) setSights(sights []sight) {
	v.shared.mu.Lock()
	defer v.shared.mu.Unlock()
	v.sights = sights
}

// sightOf returns what a client that had applied a patch saw of a node: its id in the shared instance, or zero, and the version.
func (v *viewer) sightOf(node, patch uint32) (source, version uint32) {
	var tried *fragment.Numbering
	for _, s := range v.sights {
		switch {
		case source == 0 && s.numbering != tried:
			source, version, tried = s.numbering.Source(node), s.version, s.numbering
		case source != 0 && s.numbering == tried && s.patch <= patch:
			version = s.version
		}
	}
	return source, version
}

// A shared instance keeps a replaced closure while some viewer may still send an event for it, and at most this many.
const maxSharedClosures = 1 << 17

// A sweep is the state of a shared instance's last search for closures that it can drop.
type sweep struct {
	version uint32
	kept    int
}

// sweepClosures looks at every viewer, so it waits until there is something to gain. The caller holds the turn.
func (s *shared) sweepClosures() {
	const every = 32 // versions
	p := s.page
	if len(p.events.retired) <= 2*s.sweep.kept+every && p.client.patch-s.sweep.version < every {
		return
	}
	seen := s.seenVersions()
	needed := func(from, until uint32) bool {
		i, _ := slices.BinarySearch(seen, from)
		return i < len(seen) && seen[i] < until
	}
	kept := slices.DeleteFunc(p.events.retired, func(old retired) bool { return !needed(old.from, old.until) })
	if extra := len(kept) - maxSharedClosures; extra > 0 {
		p.events.expiredTo, kept = kept[extra-1].until, kept[extra:]
	}
	p.events.retired, s.sweep = slices.Clone(kept), sweep{p.client.patch, len(kept)}
	for _, v := range p.viewers() {
		v.keepSights(needed)
	}
}

// seenVersions lists, in order, the versions that some client may be acting on.
func (a *audience) seenVersions() []uint32 {
	a.mu.Lock()
	defer a.mu.Unlock()
	var seen []uint32
	for _, v := range a.viewers {
		for _, s := range v.sights {
			if i, found := slices.BinarySearch(seen, s.version); !found {
				seen = slices.Insert(seen, i, s.version)
			}
		}
	}
	return seen
}

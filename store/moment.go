package store

import (
	"slices"
	"sync"
	"sync/atomic"
)

// The clock is advanced by readers, not by writers, so that writers of
// unrelated cells share no memory that they change. A writer locks its cells
// and stamps them with the present tick. A reader ends the present tick and
// sees exactly the stamps up to its end.
const (
	tick      = 1 << 10
	stampStep = flagBits + 1 // tells apart the writes to one cell within a tick
)

// timeline knows the open moments and holds the replaced versions they can see.
// A cell itself holds only its latest value.
var timeline struct {
	_      [64]byte
	clock  atomic.Uint64 // the start of the present tick
	newest atomic.Uint64 // the time of last, or 0
	_      [64]byte

	mu   sync.Mutex
	last *moment
	past map[*node][]*version
	peak int // the greatest len(past), since a Go map never shrinks
}

// A moment is a consistent view of all state.
type moment struct {
	time         uint64
	users        atomic.Int32
	older, newer *moment
	kept         []*version // those for which this is the newest moment in need
}

// A version is a replaced value of a cell, or result of a derived value.
type version struct {
	node  *node
	from  uint64
	value any
}

var moments = sync.Pool{New: func() any { return new(moment) }}

func openMoment() *moment {
	m := moments.Get().(*moment)
	m.users.Store(1)
	timeline.mu.Lock()
	defer timeline.mu.Unlock()
	m.time = timeline.clock.Load() + tick - 1
	if m.older = timeline.last; m.older != nil {
		m.older.newer = m
	}
	timeline.last = m
	// In this order, a writer that sees the new tick also sees the moment.
	timeline.newest.Store(m.time)
	timeline.clock.Add(tick)
	return m
}

// hold keeps m open until a matching release.
func (m *moment) hold() { m.users.Add(1) }

func (m *moment) release() {
	if m.users.Add(-1) > 0 {
		return
	}
	timeline.mu.Lock()
	older := m.older
	if older != nil {
		older.newer = m.newer
	}
	switch {
	case m.newer != nil:
		m.newer.older = older
	case older != nil:
		timeline.last = older
		timeline.newest.Store(older.time)
	default:
		timeline.last = nil
		timeline.newest.Store(0)
	}
	for _, v := range m.kept {
		if older != nil && older.time >= v.from {
			older.kept = append(older.kept, v)
		} else {
			forget(v)
		}
	}
	m.older, m.newer, m.kept = nil, nil, nil
	timeline.mu.Unlock()
	moments.Put(m)
}

// nextStamp returns the stamp for a write to locked cells, the latest of which
// is stamped previous.
func nextStamp(previous uint64) uint64 {
	now := timeline.clock.Load()
	if previous+stampStep < now+tick {
		return max(now, previous+stampStep)
	}
	timeline.mu.Lock()
	defer timeline.mu.Unlock()
	return timeline.clock.Add(tick)
}

// inView reports whether an open moment might see a version that began at from.
func inView(from uint64) bool {
	newest := timeline.newest.Load()
	return newest != 0 && newest >= from
}

// keep preserves a version of n while any moment in [from, until) is open.
func keep(n *node, value any, from, until uint64) {
	timeline.mu.Lock()
	defer timeline.mu.Unlock()
	m := timeline.last
	for m != nil && m.time >= until {
		m = m.older
	}
	if m == nil || m.time < from {
		return
	}
	if timeline.past == nil {
		timeline.past = map[*node][]*version{}
	}
	v := &version{n, from, value}
	m.kept = append(m.kept, v)
	timeline.past[n] = append(timeline.past[n], v)
	timeline.peak = max(timeline.peak, len(timeline.past))
}

func forget(v *version) {
	rest := slices.DeleteFunc(timeline.past[v.node], func(other *version) bool { return other == v })
	if len(rest) > 0 {
		timeline.past[v.node] = rest
		return
	}
	delete(timeline.past, v.node)
	if len(timeline.past) == 0 && timeline.peak > 1024 {
		timeline.past, timeline.peak = nil, 0
	}
}

// recall returns the latest replaced version of n that began by m. A cell that
// was written after m always has one.
func (m *moment) recall(n *node) *version {
	timeline.mu.Lock()
	defer timeline.mu.Unlock()
	var best *version
	for _, v := range timeline.past[n] {
		if v.from <= m.time && (best == nil || v.from >= best.from) {
			best = v
		}
	}
	return best
}

// stampOf returns the stamp that the cell n had at m.
func (m *moment) stampOf(n *node) uint64 {
	n.mu.Lock()
	stamp := n.stamp()
	n.mu.Unlock()
	if stamp > m.time {
		return m.recall(n).from
	}
	return stamp
}

// read returns the value and the stamp that c had at m.
func (m *moment) read(c cell) (any, uint64) {
	n := c.base()
	n.mu.Lock()
	value, stamp := c.load(), n.stamp()
	n.mu.Unlock()
	if stamp > m.time {
		v := m.recall(n)
		return v.value, v.from
	}
	return value, stamp
}

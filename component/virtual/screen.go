package virtual

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/wirelet/wirelet/internal/wire"
)

// Rows come and go above the screen, which changes the index of every row on it. So the server notes
// where a user is by position: the index less the list's shift, which sums up all such changes.

// A screen is what the browser last said that it shows.
type screen struct {
	first int // the position of its first row
	count int // how many rows fit on it
	edge  edge
}

// An edge is an end of the list at which the screen stays, whatever rows come.
type edge int

const (
	noEdge edge = iota
	atStart
	atEnd
)

// The count of a screen before the browser has said, and its bounds.
const firstCount, leastCount, mostCount = 20, 10, 200

// A keptScreen is a screen as it outlives a session.
type keptScreen struct {
	Index, Count int
	Edge         edge
}

func (s screen) kept(shift int) keptScreen {
	if s.edge != noEdge { // its index changes with each new row, and is not needed
		return keptScreen{0, s.count, s.edge}
	}
	return keptScreen{s.first + shift, s.count, s.edge}
}

func (k keptScreen) screen() screen {
	return screen{k.Index, min(max(k.Count, leastCount), mostCount), k.Edge}
}

// A target is a row that the browser is to scroll to.
type target struct {
	serial, index int
	// clue is set if the user has come back to the page, and index is from when they left it.
	clue *clue
}

// A clue says where one row was, and how long the list.
type clue struct {
	index, total int
	key          uint32
}

// A report is what the browser sends: see "Virtual lists" in docs/reference/protocol.md.
type report struct {
	first, count int
	edge         edge
	focused      int // the index of the row with the focus, or -1
	clue         *clue
}

// maxIndex keeps the sums of a client's numbers from overflowing.
const maxIndex = 1 << 30

func parseReport(payload []byte) (report, error) {
	var n []int64
	if err := json.Unmarshal(payload, &n); err != nil || len(n) != 4 && len(n) != 7 || n[2] < int64(noEdge) || n[2] > int64(atEnd) {
		return report{}, fmt.Errorf("%w: the event does not say how far a list is scrolled", wire.ErrMalformed)
	}
	within := func(n, least, most int64) int { return int(min(max(n, least), most)) }
	r := report{within(n[0], 0, maxIndex), within(n[1], leastCount, mostCount), edge(n[2]), within(n[3], -1, maxIndex), nil}
	if len(n) == 7 {
		r.clue = &clue{total: within(n[4], 0, maxIndex), index: within(n[5], 0, maxIndex), key: uint32(n[6])}
	}
	return r, nil
}

// A scrolling is the handler of a list's reports. It has what the list showed when the browser made one.
type scrolling[T any] struct {
	*List[T]
	shown *window[T]
	held  *focusedRow[T]
}

func (s scrolling[T]) Handle(ctx context.Context, payload []byte) error {
	r, err := parseReport(payload)
	if err != nil {
		return err
	}
	s.focus(ctx, r.focused)
	if r.edge == atEnd && !s.fromEnd {
		r.edge = noEdge
	}
	wanted := s.target.Get(ctx)
	if s.shown.target.serial != wanted.serial && r.clue == nil {
		if s.Err(ctx) == nil { // the browser is about to scroll somewhere else
			return nil
		}
		s.target.Set(ctx, target{serial: s.window(ctx).target.serial})
	}
	next := screen{r.first - s.shown.shift, r.count, r.edge}
	s.mu.Lock()
	s.screen = next
	s.mu.Unlock()
	if r.clue != nil {
		s.target.Set(ctx, target{wanted.serial + 1, r.first, r.clue})
	} else if !s.window(ctx).covers(next) {
		s.moves.Update(ctx, func(n int) int { return n + 1 })
	}
	return nil
}

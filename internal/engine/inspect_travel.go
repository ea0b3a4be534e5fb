package engine

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/wirelet/wirelet/internal/inspect"
	"github.com/wirelet/wirelet/store"
)

const travelAction = "the inspector's step"

// own lists the changes of a step that the inspector may take back: those to values
// that nobody else has written or shown. The URL is the browser's, so it stays.
func (s *step) own() (changes []*change) {
	if s.lost {
		return nil
	}
	for _, a := range s.actions {
		for _, c := range a.changes {
			if !c.usage.shared.Load() && !c.within("component/nav/") {
				changes = append(changes, c)
			}
		}
	}
	return changes
}

// branch fits a new step into the page's past. An event that changes something while the page
// is stepped back gives it a new future. What timers and watchers write meanwhile is no part of either.
func (i *inspector) branch(s *step) {
	inPast := slices.ContainsFunc(i.steps, func(s *step) bool { return s.undone && !s.lost })
	if s.lost = s.kind == "load" || inPast && s.kind != "event"; inPast && len(s.own()) > 0 {
		for _, earlier := range i.steps {
			earlier.lost = earlier.lost || earlier.undone
		}
	}
}

// travel puts the page's own state as it was after the step whose id is the payload.
func (i *inspector) travel(payload json.RawMessage) error {
	var target int
	if err := json.Unmarshal(payload, &target); err != nil {
		return fmt.Errorf("the inspector's step: %w", err)
	}
	i.begin(&step{kind: "travel"})
	var back, forth []*change
	for _, s := range i.steps {
		own := s.own()
		if len(own) == 0 || s.undone == (s.id > target) {
			continue
		}
		if s.undone = s.id > target; s.undone {
			back = append(back, own...)
		} else {
			forth = append(forth, own...)
		}
	}
	ctx := &frame{Context: i.page.ctx, instance: i.page.roots[0].instance}
	if len(back) > 0 {
		inspect.Restore(ctx, travelAction, changesOf(back), true)
	}
	if len(forth) > 0 {
		inspect.Restore(ctx, travelAction, changesOf(forth), false)
	}
	return nil
}

// changesOf lists the store's own records of some changes.
func changesOf(changes []*change) []store.Change {
	plain := make([]store.Change, len(changes))
	for at, c := range changes {
		plain[at] = c.Change
	}
	return plain
}

package engine

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/wirelet/wirelet/store"
)

const travelAction = "the inspector's step"

// own lists the changes of a step that the inspector may take back: those to values
// that nobody else has written or shown. The URL is the browser's, so it stays,
// and a loader's answer follows from what it reads.
func (s *step) own() (changes []*change) {
	if s.lost {
		return nil
	}
	for _, a := range s.actions {
		for _, c := range a.changes {
			if !a.loaded && !c.usage.shared.Load() && !c.within("component/nav/") {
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

// destination reads a payload: the id of a step, "back" or "forth". The last two are the server's to
// work out, since the client's timeline may be a moment old.
func (i *inspector) destination(payload json.RawMessage) (id int, err error) {
	direction := string(payload)
	if direction != `"back"` && direction != `"forth"` {
		err = json.Unmarshal(payload, &id)
		return id, err
	}
	for _, s := range i.steps {
		switch {
		case len(s.own()) == 0:
		case direction == `"back"` && !s.undone:
			id = s.id - 1
		case direction == `"forth"`:
			if id = s.id; s.undone {
				return id, nil
			}
		}
	}
	return id, nil
}

// travel puts the page's own state as it was after some step.
func (i *inspector) travel(payload json.RawMessage) error {
	i.begin(&step{kind: "travel"})
	target, err := i.destination(payload)
	if err != nil {
		return fmt.Errorf("the inspector's step: %w", err)
	}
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
	ctx := &componentContext{Context: i.page.ctx, instance: i.page.tree.roots[0].instance}
	if len(back) > 0 {
		storeAccess.Restore(ctx, travelAction, changesOf(back), true)
	}
	if len(forth) > 0 {
		storeAccess.Restore(ctx, travelAction, changesOf(forth), false)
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

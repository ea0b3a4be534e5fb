package main

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
)

// The history is one record, and must fit in a NATS message with room to spare.
const undoSteps, undoBytes = 20, 512 << 10

type history struct {
	Steps    []step // oldest first
	TooLarge bool   `json:",omitempty"` // the last change was, so it has no step
	moving
}

// A step is what it takes to undo one change.
type step struct {
	ID                      string
	Added, Ticked, Unticked []string `json:",omitempty"` // the IDs of todos
	Replaced                []todo   `json:",omitempty"` // as they were before a new title, or deletion
}

func (s *step) note(before, after todo) {
	switch {
	case before.Title != after.Title:
		s.Replaced = append(s.Replaced, before)
	case after.Done:
		s.Ticked = append(s.Ticked, before.ID)
	default:
		s.Unticked = append(s.Unticked, before.ID)
	}
}

func (s step) same(other step) bool { return s.ID == other.ID }

// with adds a step, and drops the oldest that no longer fit. A step that is too
// large by itself takes all the others with it, since they lie behind it.
func (h history) with(s step) history {
	if slices.ContainsFunc(h.Steps, s.same) {
		return h // an earlier try at this change was cut short
	}
	steps, kept, size := append(slices.Clip(h.Steps), s), 0, 0
	for _, s := range slices.Backward(steps) {
		data, _ := json.Marshal(s) // cannot fail for these types
		if size += len(data); size > undoBytes || kept == undoSteps {
			break
		}
		kept++
	}
	h.Steps, h.TooLarge = steps[len(steps)-kept:], kept == 0
	return h
}

// restores reports whether some step would bring back the todo with an ID.
func (h history) restores(id string) bool {
	return slices.ContainsFunc(h.Steps, func(s step) bool {
		return slices.ContainsFunc(s.Replaced, func(t todo) bool { return t.ID == id })
	})
}

func (l list) remember(ctx context.Context, s step) error {
	return l.history.Update(ctx, func(h history) (history, error) {
		if len(h.Unmoved) > 0 || h.Copy != l.copy {
			return h, errors.New("an older build has changed this list: reload the page")
		}
		return h.with(s), nil
	})
}

// undo drops the last step only once it is done, so one that fails can be tried again.
func (l list) undo(ctx context.Context) error {
	steps := l.history.Get(ctx).Steps
	if len(steps) == 0 {
		return nil
	}
	s := steps[len(steps)-1]
	err := errors.Join(
		each(s.Added, func(id string) error { return l.todos.Delete(ctx, id) }),
		each(s.Ticked, func(id string) error { return l.update(ctx, id, marked(false)) }),
		each(s.Unticked, func(id string) error { return l.update(ctx, id, marked(true)) }),
		each(s.Replaced, func(t todo) error { return l.todos.Set(ctx, t.ID, t) }),
	)
	if err != nil {
		return err
	}
	return l.history.Update(ctx, func(h history) (history, error) {
		h.Steps = slices.DeleteFunc(h.Steps, s.same) // other tabs may have changed its place
		return h, nil
	})
}

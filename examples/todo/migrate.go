package main

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/wirelet/wirelet/store"
)

// At version 0, a list was one record that held its todos and whole copies of its
// past. That record is now the history. A new app needs nothing from this file.

// moving is the part of the history that tracks the todos' move to records of their own.
type moving struct {
	Unmoved []todo   `json:",omitempty"`
	Copies  []string `json:",omitempty"` // one for each try at the move
	Copy    string   `json:",omitempty"` // the one that was finished first
}

func todosIn(db *store.DB, name, copyID string) *store.Collection[todo] {
	return store.NewCollection[todo](db, name+"/"+copyID)
}

// fromOneRecord turns version 0 into a history.
func fromOneRecord(data []byte) ([]byte, error) {
	var old struct {
		Todos []todo
		Past  [][]todo
	}
	if err := json.Unmarshal(data, &old); err != nil {
		return nil, err
	}
	var h history
	states, places := slices.Concat(old.Past, [][]todo{old.Todos}), map[string]int64{}
	for i, todos := range states {
		for j, t := range todos {
			if places[t.ID] == 0 { // todos were only ever added at the end
				places[t.ID] = int64(len(places) + 1)
			}
			todos[j].Added = places[t.ID]
		}
		if i > 0 {
			h = h.with(stepBetween(strconv.Itoa(i), states[i-1], todos))
		}
	}
	h.Unmoved = old.Todos
	return json.Marshal(h)
}

func stepBetween(id string, before, after []todo) step {
	s, now := step{ID: id}, map[string]todo{}
	for _, t := range after {
		now[t.ID] = t
	}
	for _, t := range before {
		if now[t.ID] != t {
			s.note(t, now[t.ID])
		}
		delete(now, t.ID)
	}
	for _, t := range after {
		if _, added := now[t.ID]; added {
			s.Added = append(s.Added, t.ID)
		}
	}
	return s
}

// moveTodos gives each unmoved todo a record. Each try fills a collection of its
// own, and then one write makes that the list. So a try that crashes is never
// seen, and a slow one cannot bring back what the user has deleted meanwhile.
func moveTodos(ctx context.Context, db *store.DB, name string, record *store.Durable[history]) error {
	if len(record.Get(ctx).Unmoved) == 0 {
		return nil
	}
	ctx = context.WithoutCancel(ctx) // or a visitor who reloads would start it over
	mine := rand.Text()[:8]
	var latest history
	ifUnmoved := func(change func(*history)) error {
		return record.Update(ctx, func(h history) (history, error) {
			if len(h.Unmoved) > 0 {
				change(&h)
			}
			latest = h
			return h, nil
		})
	}
	// This stores the record at version 1, so older builds can no longer change it.
	if err := ifUnmoved(func(h *history) { h.Copies = append(h.Copies, mine) }); err != nil {
		return err
	}
	todos := todosIn(db, name, mine)
	if err := each(latest.Unmoved, func(t todo) error { return todos.Set(ctx, t.ID, t) }); err != nil {
		return err
	}
	if err := ifUnmoved(func(h *history) { h.Unmoved, h.Copy = nil, mine }); err != nil {
		return err
	}
	for _, id := range latest.Copies {
		if id != latest.Copy {
			spare := todosIn(db, name, id)
			if err := each(spare.Keys(ctx), func(key string) error { return spare.Delete(ctx, key) }); err != nil {
				return err
			}
		}
	}
	return nil
}

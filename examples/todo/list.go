package main

import (
	"crypto/rand"
	"slices"
)

type todo struct {
	ID, Title string
	Done      bool
}

func (t todo) key() string { return t.ID }

// A list is what is stored for one browser. Its past is stored with it, so any
// tab can undo. Like every value in a store, it is changed by making a copy.
type list struct {
	Todos []todo
	Past  [][]todo
}

const undoSteps = 20

// with returns the list with other todos, as a step that can be undone.
func (l list) with(todos []todo) list {
	if slices.Equal(todos, l.Todos) {
		return l
	}
	past := slices.Concat(l.Past, [][]todo{l.Todos})
	return list{todos, past[max(0, len(past)-undoSteps):]}
}

func (l list) undo() list {
	if last := len(l.Past) - 1; last >= 0 {
		return list{l.Past[last], l.Past[:last]}
	}
	return l
}

func (l list) add(title string) list {
	return l.with(slices.Concat(l.Todos, []todo{{ID: rand.Text(), Title: title}}))
}

// edit changes each todo. One that is left with no title goes.
func (l list) edit(change func(*todo)) list {
	todos := slices.Clone(l.Todos)
	for i := range todos {
		change(&todos[i])
	}
	return l.with(slices.DeleteFunc(todos, func(t todo) bool { return t.Title == "" }))
}

// only returns the todos that a filter shows: "active", "completed", or else all.
func (l list) only(filter string) []todo {
	return slices.DeleteFunc(slices.Clone(l.Todos), func(t todo) bool {
		return filter == "active" && t.Done || filter == "completed" && !t.Done
	})
}

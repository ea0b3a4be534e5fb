package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// An Event tells a [Trace] listener of one action, or of one write outside any.
type Event struct {
	// Context is the one that the writer passed.
	Context context.Context
	// Action is the name of the outermost action that has one, or "".
	Action string
	// Err is why the action failed or the write was rejected. Nothing changed then.
	Err error
	// Changes has one element for each value, list or map key that changed.
	Changes []Change
}

// A Change is what an [Event] did to one value.
type Change struct {
	// Source is comparable, and equal in the changes of one value.
	Source any
	// Name is the one given with [Named], or else describes the value.
	Name string
	// Old and New are the value before and after. An absent map key has nil.
	Old, New any
	// File and Line tell where the last write to the value was made.
	File string
	Line int
	// Woke lists the reactions that the change woke. One that was awake already
	// is left out, and one that reads through a computed value may turn out not
	// to be stale.
	Woke []*Reaction

	edits []edit
	place place
}

var listeners struct {
	sync.Mutex
	all atomic.Pointer[[]*func(Event)]
}

func tracing() bool { return listeners.all.Load() != nil }

// Trace calls listener for every action and every write in the process, until
// stop is called. While there is no listener, tracing costs nothing.
//
// listener runs on the writer's goroutine, after the commit and before the
// reactions wake, so calls can overlap. It should be quick, and must not write.
func Trace(listener func(Event)) (stop func()) {
	if listener == nil {
		panic("store: Trace needs a listener")
	}
	change := func(f func([]*func(Event)) []*func(Event)) {
		listeners.Lock()
		defer listeners.Unlock()
		var all []*func(Event)
		if old := listeners.all.Load(); old != nil {
			all = slices.Clone(*old)
		}
		if all = f(all); len(all) == 0 {
			listeners.all.Store(nil)
		} else {
			listeners.all.Store(&all)
		}
	}
	change(func(all []*func(Event)) []*func(Event) { return append(all, &listener) })
	return func() {
		change(func(all []*func(Event)) []*func(Event) {
			return slices.DeleteFunc(all, func(l *func(Event)) bool { return l == &listener })
		})
	}
}

func emit(e Event) {
	all := listeners.all.Load()
	if all == nil {
		return
	}
	for _, listener := range *all {
		func() {
			defer func() {
				if p := recover(); p != nil {
					logFailure(caught(p, "a Trace listener"))
				}
			}()
			(*listener)(e)
		}()
	}
}

func (tx *transaction) traceFailure(err error) {
	emit(Event{Context: tx.ctx, Action: tx.name, Err: err})
}

func (tx *transaction) traceCommit(after *deferredCalls) {
	if !tracing() {
		return
	}
	var changes, hidden []Change
	told := 0
	for _, c := range tx.changes(nil) {
		name, visible := label(c.cell)
		at := c.place.frame()
		change := Change{
			Source: c.cell.base(), Name: name, Old: shown(c.before), New: shown(c.value), File: at.File, Line: at.Line,
			Woke: slices.Clone(after.woken[told:c.woken]), edits: []edit{{c.cell, c.before, c.value}}, place: c.place,
		}
		told = c.woken
		if visible {
			changes = append(changes, change)
		} else {
			hidden = append(hidden, change)
		}
	}
	if changes = foldIn(changes, hidden); len(changes) > 0 || tx.name != "" {
		emit(Event{Context: tx.ctx, Action: tx.name, Changes: changes})
	}
}

// foldIn merges the changes to a map's bookkeeping into those of the key
// concerned, or of the first key that came or went.
func foldIn(changes, hidden []Change) []Change {
	if len(hidden) == 0 {
		return changes
	}
	partOf := func(c Change) mapPart {
		part, _ := c.Source.(*node).traits().keeper.(mapPart)
		return part
	}
	ofKey, ofMap := map[mapPart]int{}, map[*node]int{}
	for i, c := range changes {
		if part := partOf(c); part != nil {
			ofKey[part] = i
		}
	}
	for _, h := range hidden {
		if entry, ok := partOf(h).(mapEntry); ok {
			i, found := ofKey[entry]
			if !found { // the key only moved to the end
				i, changes = len(changes), append(changes, h)
			} else {
				changes[i].Woke = append(changes[i].Woke, h.Woke...)
				changes[i].edits = append(changes[i].edits, h.edits...)
			}
			if _, found := ofMap[entry.whole()]; !found {
				ofMap[entry.whole()] = i
			}
		}
	}
	for _, h := range hidden {
		if _, ok := partOf(h).(mapEntry); !ok {
			if i, found := ofMap[partOf(h).whole()]; found {
				changes[i].Woke = append(changes[i].Woke, h.Woke...)
			}
		}
	}
	return changes
}

// label names a cell, and tells whether it holds a value of the user's.
func label(c cell) (name string, visible bool) {
	x := c.base().traits()
	if part, ok := x.keeper.(mapPart); ok {
		return part.label(c.base())
	}
	if x.name != "" {
		return x.name, true
	}
	name = strings.TrimPrefix(fmt.Sprintf("%T", c), "*store.")
	if _, items, ok := strings.Cut(name, ownPrefix+"listState"); ok {
		name = "List" + strings.TrimSuffix(items, "]")
	}
	return name, true
}

// shown returns a stored value as the user knows it.
func shown(v any) any {
	if wrapper, ok := v.(interface{ shown() any }); ok {
		return wrapper.shown()
	}
	return v
}

package client

import (
	"slices"

	"golang.org/x/net/html"
)

// A finder finds, on the page as it is now, the listener or the field that an event of an earlier
// session was made with. It finds one only if nothing else could be meant, on the old page or the new.
type finder struct {
	fields Fields
	byMark map[string][]target
	byKey  map[string][]*html.Node
}

// A target is a listener with its element.
type target struct {
	element  *html.Node
	listener Listener
}

func (c *Client) newFinder() *finder {
	f := &finder{c.fields, map[string][]target{}, map[string][]*html.Node{}}
	for n := range c.tab.Elements() {
		if c.dom.ID(n) == 0 {
			continue
		}
		for _, l := range ListenersOf(n) {
			if mark := l.mark(); mark != "" {
				f.byMark[mark] = append(f.byMark[mark], target{n, l})
			}
		}
		if n.Data == "input" || n.Data == "textarea" || n.Data == "select" {
			key := c.fields.Key(n)
			f.byKey[key] = append(f.byKey[key], n)
		}
	}
	return f
}

// alike lists the listeners with an entry's mark and likeness.
func (f *finder) alike(e *Entry) []target {
	return slices.DeleteFunc(slices.Clone(f.byMark[e.Listener.mark()]), func(t target) bool {
		return likenessOf(t.element, t.listener) != e.likeness
	})
}

// note records, while the old page still stands, what of an entry can be found again.
func (f *finder) note(e *Entry) {
	if slices.ContainsFunc(f.alike(e), func(t target) bool { return t.element != e.Element }) {
		e.likeness = ""
	}
	for i, field := range e.Written {
		if field.Control == nil {
			continue
		}
		if key := f.fields.Key(field.Control); slices.Equal(f.byKey[key], []*html.Node{field.Control}) {
			e.Written[i].key = key
		}
	}
}

// findTarget returns the listener that now stands for an entry's, or nil.
func (f *finder) findTarget(e *Entry) *target {
	if found := f.alike(e); len(found) == 1 {
		return &found[0]
	}
	return nil
}

// findFields points each field of an entry at the control that now stands for it, or at none.
func (f *finder) findFields(e *Entry) {
	e.forgetFields()
	for i, field := range e.Written {
		if found := f.byKey[field.key]; len(found) == 1 {
			e.Written[i].Control = found[0]
		}
	}
}

// forgetFields leaves an entry's text with no control to return to.
func (e *Entry) forgetFields() {
	for i := range e.Written {
		e.Written[i].Control = nil
	}
}

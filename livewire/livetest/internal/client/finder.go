package client

import (
	"slices"

	"golang.org/x/net/html"
)

// A finder finds, on the page as it is now, the listener or the field that an event of an earlier
// session was made with. It finds one only if nothing else could be meant, on the old page or the new.
type finder struct {
	fields      Fields
	bySignature map[string][]target
	byKey       map[string][]*html.Node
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
			if signature := l.signature(); signature != "" {
				f.bySignature[signature] = append(f.bySignature[signature], target{n, l})
			}
		}
		if isField(n) {
			key := c.fields.Key(n)
			f.byKey[key] = append(f.byKey[key], n)
		}
	}
	return f
}

// alike lists the listeners with an entry's signature and likeness.
func (f *finder) alike(e *Entry) []target {
	return slices.DeleteFunc(slices.Clone(f.bySignature[e.Listener.signature()]), func(t target) bool {
		return likenessOf(t.element, t.listener) != e.likeness
	})
}

// note records, while the old page still stands, what of an entry can be found again.
func (f *finder) note(e *Entry) {
	if slices.ContainsFunc(f.alike(e), func(t target) bool { return t.element != e.Element }) {
		e.likeness = ""
	}
	for i, field := range e.Written {
		e.Written[i].key = f.onlyKeyOf(field.Control)
	}
	if e.Listener.IsEdit() {
		e.editKey = f.onlyKeyOf(e.Element)
	}
}

// onlyKeyOf returns a control's key, or nothing if another control has the same.
func (f *finder) onlyKeyOf(control *html.Node) string {
	if control == nil {
		return ""
	}
	if key := f.fields.Key(control); f.control(key) == control {
		return key
	}
	return ""
}

// control returns the only control with a key, or nil.
func (f *finder) control(key string) *html.Node {
	if found := f.byKey[key]; len(found) == 1 {
		return found[0]
	}
	return nil
}

// findEdited returns the listener that now stands for an edit's, or nil.
func (f *finder) findEdited(e *Entry) *target {
	control := f.control(e.editKey)
	if control == nil {
		return nil
	}
	if listeners, i := ListenersOf(control), e.Listener.Index; i < len(listeners) && listeners[i].IsEdit() {
		return &target{control, listeners[i]}
	}
	return nil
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
	for i, field := range e.Written {
		e.Written[i].Control = f.control(field.key)
	}
}

// forgetFields leaves an entry's text with no control to return to.
func (e *Entry) forgetFields() {
	for i := range e.Written {
		e.Written[i].Control = nil
	}
}

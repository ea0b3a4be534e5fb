package client

import (
	"net/url"
	"strings"

	"golang.org/x/net/html"
)

// A Listener is one word of a data-on attribute: "keydown;keys=Enter;prevent".
type Listener struct {
	Index   int // its place in the attribute
	Types   []string
	Options map[string]string
}

// ListenersOf reads an element's data-on attribute.
func ListenersOf(n *html.Node) (listeners []Listener) {
	for i, word := range strings.FieldsFunc(attribute(n, "data-on"), func(r rune) bool { return r == ' ' }) {
		parts := strings.Split(word, ";")
		l := Listener{Index: i, Types: splitList(parts[0]), Options: map[string]string{}}
		for _, option := range parts[1:] {
			name, value, _ := strings.Cut(option, "=")
			l.Options[name] = value
		}
		listeners = append(listeners, l)
	}
	return listeners
}

// Has reports whether the listener has an option, with or without a value.
func (l Listener) Has(option string) bool {
	_, found := l.Options[option]
	return found
}

// List returns the members of an option whose value is a list.
func (l Listener) List(option string) []string { return splitList(l.Options[option]) }

// IsBound reports whether the listener belongs to a control that is bound to a value.
func (l Listener) IsBound() bool { return l.Options["send"] == "bind" }

// IsEdit reports whether the listener only brings a control's value to the server.
func (l Listener) IsEdit() bool {
	return l.IsBound() || l.Options["send"] == "value" && l.Types[0] == "input"
}

// signature names the listener in any session, if its events may be sent again. Otherwise it is empty.
func (l Listener) signature() string { return l.Options["resend"] }

// RowOf names the keyed row that an element is in, by the signature of one of its listeners. With none it is empty.
func RowOf(n *html.Node) string {
	for _, l := range ListenersOf(n) {
		if l.signature() != "" && !l.Has("keyless") {
			return l.signature()
		}
	}
	return ""
}

func splitList(list string) []string {
	items := strings.Split(list, ",")
	for i, item := range items {
		if plain, err := url.PathUnescape(item); err == nil {
			items[i] = plain
		}
	}
	return items
}

package component

import (
	"context"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// A ForOption changes how [For] renders. There are none yet.
type ForOption struct{ _ struct{} }

// For renders a row for each item, and adds no element of its own. A row follows
// its key, which must be unique. When the items change, only rows that are new
// or unequal render; each row also renders alone when something it read changes.
// When the template around For renders, so does every row, since it may have
// captured that template's variables: put what changes often in an [Observe].
func For[T any, K comparable](items store.Readable[[]T], key func(T) K, row func(T) templ.Component, _ ...ForOption) templ.Component {
	return &engine.For[T, K]{Items: items, Key: key, Row: row}
}

// Observe gives its templ children a reaction of their own, so that what they
// read does not render the template around them. It adds no element.
func Observe() templ.Component { return engine.Observe{} }

// Key gives its templ children an identity. They keep their state and their DOM
// while the key stays, wherever it moves in a loop, and start afresh when it changes.
func Key[K comparable](key K) templ.Component { return engine.Key{Value: key} }

// Slot shows, in a component's view, what the caller put in the [Fill] of that
// name. Its own templ children show when there is none. The rest of the caller's
// children are { children... }, as in any template.
func Slot(name string) templ.Component { return &engine.Slot{Name: name} }

// Fill puts its templ children in the [Slot] of that name. It stands among the children of a component.
func Fill(name string) templ.Component { return engine.Fill{Name: name} }

// Boundary shows its templ children until one of them fails to set up or to
// render. Then they unmount, and it shows fallback. retry, which is a handler,
// mounts them again. The error also goes to the server's OnError; its text may
// not be fit for users.
func Boundary(fallback func(err error, retry func(context.Context) error) templ.Component) templ.Component {
	return engine.Boundary{Fallback: fallback}
}

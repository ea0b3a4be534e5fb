package nav

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

// A Message is what [Flash] has to tell the user. ID is a key for component.For.
type Message struct{ ID, Kind, Text string }

// Flash adds a message to [Messages], once: on this page or, if a [Visit] or a redirect
// follows, on the next page that is shown. kind is the app's own, such as "error".
//
// Call it from an event's handler, or from an HTTP handler under Mount before that has
// written its response. In the run of an HTTP handler at a connect it does nothing. It
// fails if the messages that wait would not fit in a cookie, which holds about 2,700 bytes of them.
func Flash(ctx context.Context, kind, text string) error {
	valid := func(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }
	return engine.AddFlash(ctx, engine.Flash{ID: rand.Text()[:12], Kind: valid(kind), Text: valid(text)})
}

// Messages returns the page's messages, oldest first, and at most 100. Remove one to dismiss it.
// Those that a persistent component has asked for stay with it through a link.
func Messages(ctx context.Context) *store.List[Message] {
	in := engine.Of(ctx)
	if in == nil {
		panic("nav.Messages needs a component's ctx: call it in setup, and read the result anywhere")
	}
	return in.WithPage("nav.Messages").Board(newBoard).(board).messages
}

type board struct{ messages *store.List[Message] }

func newBoard(first []engine.Flash) engine.Board {
	return board{store.NewList(withFlashes(nil, first), store.Named("the page's messages"))}
}

func (b board) Add(flashes []engine.Flash) {
	b.messages.Update(context.Background(), func(messages []Message) []Message { return withFlashes(messages, flashes) })
}

func (b board) Clear() { b.messages.Clear(context.Background()) }

// withFlashes leaves out a flash that is there already, as it may be if a browser has kept its cookie.
func withFlashes(messages []Message, flashes []engine.Flash) []Message {
	for _, f := range flashes {
		if !slices.ContainsFunc(messages, func(m Message) bool { return m.ID == f.ID }) {
			messages = append(messages, Message(f))
		}
	}
	return messages[max(len(messages)-engine.MaxMessages, 0):]
}

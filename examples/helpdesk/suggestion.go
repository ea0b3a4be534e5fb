package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/store"
)

type suggestion struct {
	composer *composer
	text     store.Value[string]
	done     store.Value[bool]
	stop     func(context.Context) error
}

// suggestedReply starts to write when it is mounted, and stops at a click or when it goes.
var suggestedReply = component.New("suggested-reply", func(ctx context.Context, c *composer) (templ.Component, error) {
	writing, cancel := context.WithCancel(ctx)
	s := &suggestion{composer: c, stop: func(context.Context) error { cancel(); return nil }}
	component.Go(ctx, func(ctx context.Context) error {
		defer s.done.Set(ctx, true)
		generate(writing, c.stored.Get(ctx), func(word string) { s.text.Set(ctx, s.text.Peek()+word) })
		return nil
	})
	return s.view(), dom.ScrollIntoView(ctx, "suggested-reply")
})

// generate is a plain local generator, and no language model. It fills in fixed sentences, and hands them out word by word.
func generate(ctx context.Context, t ticket, emit func(word string)) {
	text := fmt.Sprintf("Thank you for telling us about “%s”. Our %s desk is looking into it. Could you say when it began, and "+
		"whether it happens every time? A screenshot would help us too. We will write again within one working day.", t.Subject, t.Desk)
	for word := range strings.SplitAfterSeq(text, " ") {
		select {
		case <-time.After(120 * time.Millisecond):
			emit(word)
		case <-ctx.Done():
			return
		}
	}
}

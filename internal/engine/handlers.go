package engine

import (
	"context"
	"slices"
)

// A Plain is the Handler of an event that carries nothing.
type Plain func(context.Context) error

// Handle calls the function.
func (h Plain) Handle(ctx context.Context, _ []byte) error { return h(ctx) }

// handlers are a region's, by mark. One needs no allocation, and nor do two if the first is a Plain. That covers most rows.
type handlers struct {
	plain Plain // the first, if it is one
	next  any   // the Handler after that, or a *handlerList of all after it
}

type handlerList []Handler

func handlersOf(all []Handler) (h handlers) {
	if len(all) == 0 {
		return h
	}
	if h.plain, _ = all[0].(Plain); h.plain != nil {
		all = all[1:]
	}
	if len(all) == 1 {
		h.next = all[0]
	} else if len(all) > 1 {
		h.next = new(handlerList(slices.Clone(all)))
	}
	return h
}

func (h *handlers) empty() bool { return h.plain == nil && h.next == nil }

// at returns the handler of a mark, or nil.
func (h *handlers) at(mark int) Handler {
	if h.plain != nil {
		if mark--; mark < 0 {
			return h.plain
		}
	}
	switch next := h.next.(type) {
	case *handlerList:
		if mark < len(*next) {
			return (*next)[mark]
		}
	case Handler:
		if mark == 0 {
			return next
		}
	}
	return nil
}

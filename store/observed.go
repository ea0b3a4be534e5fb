package store

import (
	"context"
	"log/slog"
	"sync"
)

// WhileObserved calls start when a value gains its first observer, with a
// context that ends when the last one has left. An observer is a render, a
// watcher, or a computed value that is itself observed; a plain read is not.
//
// start runs on the goroutine of an observer that has just read the value. It
// may write, but must not block: it starts a goroutine for lasting work. Calls
// never overlap, and the context of one has ended before the next.
func WhileObserved(start func(ctx context.Context)) Option {
	if start == nil {
		panic("store: WhileObserved needs a function")
	}
	return Option{name: "WhileObserved", suits: forValue | forList | forComputed | forAsync, apply: func(s *settings) {
		earlier := s.observed
		s.observed = func(ctx context.Context) {
			if earlier != nil {
				earlier(ctx)
			}
			start(ctx)
		}
	}}
}

// keeperOf returns the keeper that these settings need for n, or nil.
func (s *settings) keeperOf(n *node) keeper {
	if s.observed == nil {
		return nil
	}
	return &audience{node: n, settings: s}
}

// An audience follows whether a node is observed.
type audience struct {
	node *node
	*settings

	mu     sync.Mutex
	busy   bool // a goroutine is in review, and will look again before it leaves
	cancel context.CancelFunc
}

func (a *audience) review() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.busy {
		return
	}
	a.busy = true
	for a.node.observed() != (a.cancel != nil) {
		a.toggle()
	}
	a.busy = false
}

func (a *audience) toggle() {
	a.mu.Unlock()
	defer a.mu.Lock()
	if a.cancel != nil {
		a.cancel()
		a.cancel = nil
		if a.abandoned != nil {
			a.abandoned()
		}
		return
	}
	defer func() {
		if p := recover(); p != nil {
			logFailure(caught(p, "a WhileObserved function"))
		}
	}()
	ctx, cancel := context.WithCancel(context.Background())
	a.cancel = cancel
	a.observed(ctx)
}

// logFailure is the last resort for an error that has no caller and no handler.
func logFailure(err error) {
	if p, ok := err.(*panicError); ok { //nolint:errorlint // never wrapped
		slog.Error(err.Error(), "stack", string(p.stack))
		return
	}
	slog.Error(err.Error())
}

package dom

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// maxWaiting bounds the calls that wait for a module to mount, and those that wait for its answer.
const maxWaiting = 1024

// A Module is a component's own browser code. It is safe from any goroutine.
type Module struct {
	instance *engine.Instance
	// id is random, so that a call meant for an earlier session's module finds none.
	id, url string

	mu      sync.Mutex
	mounted bool
	early   []json.RawMessage // calls made before it mounted
	asked   int
	waiting map[int]answered
	exposed map[string]exposed
	// miscalled has each exposed name that the browser has called wrongly, and "" for any name that is not exposed.
	miscalled map[string]bool
}

type (
	answered func(value json.RawMessage, failure error) error
	exposed  func(argument json.RawMessage) (result any, err error)
)

// Import gives the component an ES module. url starts with a slash, is absolute,
// or is a name in the page's import map. Each instance calls the default export once:
//
//	export default (host, server) => ({
//		connected() {},    // the component is in the page
//		updated() {},      // it has rendered again, and the DOM is patched
//		disconnected() {}, // it has gone; a move does not count
//		draw(points) {},   // any other function is for Call and Ask
//	});
//
// Each hook is optional. One that throws is reported in the console, and harms
// nothing else. server(name, argument) calls a function given to [Expose].
func Import(ctx context.Context, url string) *Module {
	in := engine.MustHavePage(ctx, "dom.Import")
	if url == "" || engine.CheckTarget(url) != nil {
		panic(fmt.Sprintf("dom.Import cannot load %q: give it the path or the http URL of a module", url))
	}
	m, page := &Module{instance: in, id: rand.Text()[:12], url: url}, in.Page()
	all := engine.Local(page, modulesKey{}, func() modules {
		all := modules{}
		page.OnChannel(wire.ChannelDOM, all.hear)
		return all
	})
	all[m.id] = m
	in.OnMount(func(context.Context) { in.Guard(engine.PhaseMount, m.mount) })
	in.AfterUpdate(func(context.Context) { in.Guard(engine.PhaseUpdate, m.update) })
	in.OnUnmount(func() {
		delete(all, m.id)
		if m.isMounted() {
			_ = page.Command(wire.DOMDisconnect, m.id) // failing that, the client sees the host go
		}
	})
	return m
}

func (m *Module) mount() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	err := m.instance.Command(wire.DOMConnect, []string{m.id, m.url})
	for _, call := range m.early {
		if err == nil {
			err = m.instance.Command(wire.DOMCall, call)
		}
	}
	m.mounted, m.early = true, nil
	return err
}

func (m *Module) isMounted() bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.mounted
}

func (m *Module) update() error {
	if !m.isMounted() {
		return nil
	}
	return m.instance.Command(wire.DOMCall, []string{m.id, "updated"})
}

// Call calls a function of the module with argument as JSON, after the next
// patch. It does not wait, and what the function throws stays in the browser's console.
func (m *Module) Call(function string, argument any) error {
	return m.call(function, argument, nil)
}

// Ask is like [Module.Call], and later runs then as a handler runs, with what the
// function returned or threw. A promise is awaited. Like any event, the answer
// is the user's input. then does not run if the component unmounts first.
func Ask[T any](m *Module, function string, argument any, then func(ctx context.Context, result T, err error) error) error {
	return m.call(function, argument, func(value json.RawMessage, err error) error {
		var result T
		if err == nil {
			result, err = decode[T](value)
		}
		if err != nil {
			err = fmt.Errorf("%s of %s: %w", function, m.url, err)
		}
		return then(m.instance.ChannelContext(), result, err)
	})
}

func (m *Module) call(function string, argument any, then answered) error {
	encoded, err := json.Marshal(argument)
	if err != nil {
		return fmt.Errorf("the argument of %s cannot be sent to the browser: %w", function, err)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.early) >= maxWaiting || then != nil && len(m.waiting) >= maxWaiting {
		return fmt.Errorf("%s is not called: %d calls are already waiting for %s", function, maxWaiting, m.url)
	}
	number := 0
	if then != nil {
		m.asked++
		number = m.asked
	}
	call, err := json.Marshal([]any{m.id, function, json.RawMessage(encoded), number})
	switch {
	case err != nil:
	case m.mounted:
		err = m.instance.Command(wire.DOMCall, json.RawMessage(call))
	default:
		m.early = append(m.early, call)
	}
	if err == nil && then != nil {
		put(&m.waiting, number, then)
	}
	return err
}

// Expose lets the module call h, which runs as a handler runs:
//
//	const result = await server(name, argument);
//
// The argument is the user's input. The promise settles once h's changes are
// on the page. If h fails it is rejected, and the error goes to the server's
// OnError, never to the browser: put what the module should know in the result.
func Expose[In, Out any](m *Module, name string, h func(ctx context.Context, argument In) (Out, error)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	put(&m.exposed, name, func(value json.RawMessage) (any, error) {
		argument, err := decode[In](value)
		if err != nil {
			return nil, m.miscall(name, fmt.Errorf("%s was called by %s: %w", name, m.url, err))
		}
		return h(m.instance.ChannelContext(), argument)
	})
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func decode[T any](encoded json.RawMessage) (T, error) {
	var value, zero T
	if err := json.Unmarshal(encoded, &value); err != nil {
		return zero, fmt.Errorf("the browser did not send a %T: %w", value, err)
	}
	return value, nil
}

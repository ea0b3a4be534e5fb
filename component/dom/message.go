package dom

import (
	"encoding/json"
	"fmt"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// modules are those of one page, by id.
type modules map[string]*Module

type modulesKey struct{}

// hear takes [id, number, value], which answers a call or, with a negative
// number, says what it threw; and [id, number, value, name], which is a call.
func (all modules) hear(payload json.RawMessage) error {
	var (
		id, name string
		number   int
		value    = json.RawMessage("null")
	)
	parts := []any{&id, &number, &value, &name}
	if err := json.Unmarshal(payload, &parts); err != nil {
		return fmt.Errorf("%w from a module: %w", wire.ErrMalformed, err)
	}
	switch m := all[id]; {
	case m == nil: // it has unmounted, and the client rejects its calls
	case len(parts) > 3:
		return m.serve(number, name, value)
	default:
		m.settle(number, value)
	}
	return nil
}

func (m *Module) settle(number int, value json.RawMessage) {
	var failure error
	if number < 0 {
		text, _ := decode[string](value)
		number, failure = -number, fmt.Errorf("the browser threw %.500q", text)
	}
	m.mu.Lock()
	then := m.waiting[number]
	delete(m.waiting, number)
	m.mu.Unlock()
	if then != nil {
		m.instance.Guard(engine.PhaseEvent, func() error { return then(value, failure) })
	}
}

func (m *Module) serve(number int, name string, argument json.RawMessage) error {
	m.mu.Lock()
	h := m.exposed[name]
	m.mu.Unlock()
	answer := []any{m.id, number, name + " failed on the server", 1}
	m.instance.Guard(engine.PhaseEvent, func() error {
		if h == nil {
			return m.miscall("", fmt.Errorf("%s called %.100q, which is not exposed: give it to dom.Expose", m.url, name))
		}
		result, err := h(argument)
		if err != nil {
			return err
		}
		encoded, err := json.Marshal(result)
		if err != nil {
			return fmt.Errorf("the result of %s cannot be sent to the browser: %w", name, err)
		}
		answer = []any{m.id, number, json.RawMessage(encoded), 0}
		return nil
	})
	return m.instance.Command(wire.DOMAnswer, answer)
}

// miscall returns the error for a call that fits nothing exposed. The first of its kind may be
// the app's own mistake, and goes to OnError. Further ones are refusals, so that they cannot flood it.
func (m *Module) miscall(name string, err error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.miscalled[name] {
		return fmt.Errorf("%w: %w", wire.ErrMalformed, err)
	}
	put(&m.miscalled, name, true)
	return err
}

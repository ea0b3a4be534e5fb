package engine

import (
	"encoding/json"
	"fmt"

	"github.com/wirelet/wirelet/internal/wire"
)

// maxCommands bounds what a page holds for a client that is away.
const maxCommands = 4096

// maxCommandBytes does the same for their arguments, which may repeat what the client sent.
const maxCommandBytes = 16 << 20

// A command is a call of a function in one of the client's modules.
type command struct {
	instance *Instance // nil for the page's own
	name     wire.Command
	argument []byte
}

// Command has the client call function(host, argument) of one of its modules,
// after the next patch. host is the component's element, or the nearest one.
// It may be called from any goroutine.
func (in *Instance) Command(name wire.Command, argument any) error {
	return in.page.queue(command{instance: in, name: name}, argument)
}

// Command is like [Instance.Command] with no host. It runs even if its caller has unmounted by then.
func (p *Page) Command(name wire.Command, argument any) error {
	return p.queue(command{name: name}, argument)
}

func (p *Page) queue(c command, argument any) (err error) {
	if c.argument, err = json.Marshal(argument); err != nil {
		return fmt.Errorf("%s cannot be sent to the browser: %w", c.name.Function, err)
	}
	p.inbox.mu.Lock()
	waiting, bytes := len(p.inbox.commands), 0
	for _, earlier := range p.inbox.commands {
		bytes += len(earlier.argument)
	}
	p.inbox.mu.Unlock()
	if waiting >= maxCommands || bytes >= maxCommandBytes {
		return fmt.Errorf("%s is not sent: %d commands are already waiting for the browser", c.name.Function, waiting)
	}
	if p.ctx.Err() == nil {
		enqueue(p, &p.inbox.commands, c)
	}
	return nil
}

func (p *Page) takeCommands() (operations []byte) {
	p.inbox.mu.Lock()
	commands := p.inbox.commands
	p.inbox.commands = nil
	p.inbox.mu.Unlock()
	for _, c := range commands {
		var node uint32
		if c.instance != nil {
			if c.instance.region.dead {
				continue
			}
			node = c.instance.hostNode()
		}
		p.Load(c.name.Module)
		operations = wire.AppendText(wire.AppendText(wire.AppendOp(operations, wire.OpCall), c.name.Module.String()), c.name.Function)
		operations = appendJSON(wire.AppendInt(operations, int(node)), c.argument)
	}
	return operations
}

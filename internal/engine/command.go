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
	// sharedHost is the host that a shared instance's handler means, if instance stands for that one.
	sharedHost uint32
}

// Command has the client call function(host, argument) of one of its modules,
// after the next patch. host is the component's element, or the nearest one.
// It may be called from any goroutine.
func (in *Instance) Command(name wire.Command, argument any) error {
	return in.page.queue(in.Link(), command{instance: in, name: name}, argument)
}

// PageCommand is like [Page.Command], and waits for the link that brings the component, if there is one.
func (in *Instance) PageCommand(name wire.Command, argument any) error {
	return in.page.queue(in.Link(), command{name: name}, argument)
}

// Command is like [Instance.Command] with no host. It runs even if its caller has unmounted by then.
func (p *Page) Command(name wire.Command, argument any) error {
	return p.queue(nil, command{name: name}, argument)
}

func (p *Page) queue(l *Link, c command, argument any) (err error) {
	if s := p.shared(); s != nil {
		return s.refusal("the browser's " + c.name.String())
	}
	if c.argument, err = json.Marshal(argument); err != nil {
		return fmt.Errorf("%s cannot be sent to the browser: %w", c.name.Function, err)
	}
	p.inbox.mu.Lock()
	defer p.wakeEnvironment()
	defer p.inbox.mu.Unlock()
	queue := &p.inbox.commands
	if l != nil && l.state.Load() != linkCommitted {
		queue = &l.commands
	}
	bytes := 0
	for _, earlier := range *queue {
		bytes += len(earlier.argument)
	}
	if len(*queue) >= maxCommands || bytes >= maxCommandBytes {
		return fmt.Errorf("%s is not sent: %d commands are already waiting for the browser", c.name.Function, len(*queue))
	}
	if p.ctx.Err() == nil {
		enqueueLocked(p, queue, c)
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
			if node = c.instance.hostNode(); c.instance.viewer() != nil {
				node = c.instance.viewer().hostFor(c.sharedHost)
			}
		}
		p.Load(c.name.Module)
		operations = wire.AppendText(wire.AppendText(wire.AppendOp(operations, wire.OpCall), c.name.Module.String()), c.name.Function)
		operations = appendJSON(wire.AppendInt(operations, int(node)), c.argument)
	}
	return operations
}

package engine

import (
	"time"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// client is what a page knows of its browser.
type client struct {
	patch     uint32         // the number of the last patch
	attached  bool           // a browser has attached, so OnMount callbacks run
	needs     fragment.Needs // the modules that it has been given
	resends   bool           // it has been given a listener with the Resend option
	answering bool           // the next patch answers an event
}

// outgoing is what is collected for the next patch, beside the changes to the markup.
type outgoing struct {
	prepare  []byte // operations that go ahead of those changes
	trailing []byte // operations that go after them
	repairs  []repair
	edits    map[uint32][]byte // what the user has put in each bound control, by node
	retried  map[*region]bool  // the regions that failed once, unreported, while this patch was made
	redone   map[*region]bool  // see redo.go
	// prepared outlasts the patch: it is all that has ever been in prepare, so that nothing is sent twice.
	prepared map[string]bool
}

func (o *outgoing) waiting() bool {
	return o != nil && len(o.prepare)+len(o.trailing)+len(o.repairs)+len(o.edits) > 0
}

// Attach says that a browser follows the page from now on.
func (p *Page) Attach() {
	if !p.client.attached {
		p.client.attached = true
		p.adoptStyles()
	}
}

// Patch is the number of the last patch.
func (p *Page) Patch() uint32 { return p.client.patch }

// AppendPatch renders what has changed, and appends the operations that bring
// the client up to date. If there are any, they are the next numbered patch.
func (p *Page) AppendPatch(dst []byte, now time.Time) []byte {
	start := len(dst)
	p.settleViewers()
	p.Settle()
	p.sendPending()
	p.sendHead()
	p.sendRepairs()
	commands := p.takeCommands()
	p.settleEdits()
	p.sendKept()
	if o := p.outgoing; o != nil {
		dst = append(p.tree.document.AppendPatch(append(dst, o.prepare...)), o.trailing...)
		o.prepare, o.trailing, o.retried = nil, nil, nil
	} else {
		dst = p.tree.document.AppendPatch(dst)
	}
	dst = append(dst, commands...)
	p.closePatch(len(dst) == start, now)
	if p.inspector != nil {
		p.inspector.patch(len(dst) - start)
	}
	return dst
}

// Load has the client load a module before it applies the next patch, unless it has been told to already.
func (p *Page) Load(module wire.Module) { p.Prepare(wire.Command{Module: module}, nil) }

// Prepare has the client run a command, and wait for it, before it applies the
// next patch. The same command with the same argument is sent only once.
func (p *Page) Prepare(name wire.Command, argument []byte) {
	o, key := ensure(&p.outgoing), name.String()+" "+string(argument)
	if o.prepared[key] {
		return
	}
	if o.prepared == nil {
		o.prepared = map[string]bool{}
	}
	o.prepared[key] = true
	o.prepare = appendPrepare(o.prepare, name, argument)
}

func appendPrepare(dst []byte, name wire.Command, argument []byte) []byte {
	return appendJSON(wire.AppendText(wire.AppendText(wire.AppendOp(dst, wire.OpPrepare), name.Module.String()), name.Function), argument)
}

func appendJSON(dst, value []byte) []byte {
	if len(value) == 0 {
		return append(dst, ",0"...)
	}
	return append(append(dst, ','), value...)
}

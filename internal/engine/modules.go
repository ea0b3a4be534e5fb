package engine

import (
	"bytes"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

// require has the client load the modules that a render needs.
func (p *Page) require(needs fragment.Needs, output *renderOutput) {
	if output.needsInput {
		needs |= fragment.NeedsInput
	}
	if output.needsInstant { // the listener has it loaded sooner, but a cut may have thwarted that
		needs |= fragment.NeedsInstant
	}
	p.requireModules(needs)
}

func (p *Page) requireModules(needs fragment.Needs) {
	if needs &^= p.client.needs; needs == 0 {
		return
	}
	p.client.needs |= needs
	if needs&fragment.NeedsInput != 0 {
		p.Load(wire.ModuleInput)
	}
	if needs&fragment.NeedsElements != 0 {
		p.Load(wire.ModuleElements)
	}
	if needs&fragment.NeedsInstant != 0 {
		p.Load(wire.ModuleInstant)
	}
}

// NeedsInputModule reports whether the page has had a control, a shadow root or a listener with options.
func (p *Page) NeedsInputModule() bool { return p.client.needs&fragment.NeedsInput != 0 }

// DequeueInputModule reports whether the page needs the input module. If so, it takes
// the module off the list of what the client is to load before the next patch:
// the caller must serve the client that includes it.
func (p *Page) DequeueInputModule() (needed bool) {
	if !p.NeedsInputModule() {
		return false
	}
	before, after, _ := bytes.Cut(p.outgoing.prepare, appendPrepare(nil, wire.Command{Module: wire.ModuleInput}, nil))
	p.outgoing.prepare = append([]byte(nil), append(before, after...)...)
	return true
}

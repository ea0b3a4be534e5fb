package engine

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A renderOutput collects the output of one render: markup, and what its markers stand for.
type renderOutput struct {
	markup   bytes.Buffer
	handlers []Handler
	marks    []templ.KeyValue[string, any] // the attribute of each of those
	replaced handlers                      // those of the region's last render
	holes    []hole
	lastHole map[identity]int // the index in holes of the last hole with each identity, ignoring ordinals
	filling  *filling
	// For the signatures of resend.go: what is being rendered and, in a Key block, the output around it and the key.
	region      *region
	ctx         context.Context
	outer       *renderOutput
	key         any
	resendCalls []uint64

	templState any        // see templctx.go
	selection  *selection // nil unless templ fragments are asked for
	// needsInput says that there is a shadow root, or a listener that does more than send a bare event.
	needsInput   bool
	needsInstant bool // a listener uses that module
	show         func(int, fragment.Control) fragment.Shown
}

// An identity tells a child apart from its siblings, from one render to the next.
type identity struct {
	chain uint64 // of templ calls
	kind  any
	key   any
	// ordinal counts earlier siblings that are otherwise the same: in a loop with no
	// key, children are matched by order. An embedded root has its element's number here.
	ordinal int
}

// A hole is a place in a render's markup where a child region goes, with what the template gave that child.
type hole struct {
	identity     identity
	site         *site
	child        child
	ctx          context.Context
	instance     *Instance
	parseContext fragment.Context
	looped       bool
	repeated     bool
	placed       bool
}

var outputPool = sync.Pool{New: func() any {
	o := new(renderOutput)
	o.show = func(mark int, control fragment.Control) fragment.Shown {
		if mark < len(o.handlers) {
			switch h := o.handlers[mark].(type) {
			case Binding:
				return h.Show(control)
			case *Effective:
				return fragment.Shown{Effect: &h.Effect}
			}
		}
		return fragment.Shown{}
	}
	return o
}}

func (p *Page) newOutput() *renderOutput {
	o := outputPool.Get().(*renderOutput)
	o.resetTemplState(p.tree.document.Nonce)
	return o
}

func (o *renderOutput) release() {
	o.markup.Reset()
	clear(o.handlers)
	clear(o.holes)
	o.marks = o.marks[:0] // they hold only small strings
	o.handlers, o.holes, o.lastHole, o.filling = o.handlers[:0], o.holes[:0], nil, nil
	o.region, o.ctx, o.outer, o.key, o.resendCalls = nil, nil, nil, nil, o.resendCalls[:0]
	o.needsInput, o.needsInstant, o.selection, o.replaced = false, false, nil, handlers{}
	outputPool.Put(o)
}

// write renders c into an output.
func (in *Instance) write(ctx context.Context, o *renderOutput, c templ.Component) error {
	p, cc := in.page, &componentContext{Context: ctx, instance: in, output: o}
	outer := p.rendering.output
	p.rendering.output = o
	defer func() { p.rendering.output, cc.output = outer, nil }()
	if x := p.extensions; x != nil && x.fragments != nil {
		return o.renderSelecting(cc, c, x.fragments.IDs)
	}
	return enter(cc, c, &o.markup)
}

// renderInto renders what content returns as the region's content.
func (p *Page) renderInto(r *region, parser *fragment.Parser, content func(context.Context, *renderOutput) templ.Component) error {
	o := p.newOutput()
	defer o.release()
	if p.inspector != nil && p.inspector.trial.running.Load() {
		return p.inspector.trial.render(r, o, content)
	}
	err := p.track(r.ctx, r, func(ctx context.Context) error {
		o.region, o.ctx = r, ctx
		return r.instance.write(ctx, o, content(ctx, o))
	})
	if err != nil {
		return err
	}
	return p.commit(r, o, parser)
}

// writeHole writes the hole for a child of the render in progress.
func (cc *componentContext) writeHole(ctx context.Context, w io.Writer, at call, kind, key any, c child) error {
	o := cc.output
	next := hole{
		identity: identity{chain: at.chain, kind: kind, key: key},
		site:     at.site, child: c, ctx: ctx, instance: cc.instance,
	}
	if earlier := o.previousHole(next.identity); earlier != nil {
		if kind == (Key{}) {
			return fmt.Errorf("duplicate key %s in Key (%s): keys must be unique", quote(key), at.site)
		}
		if !earlier.looped && o.region != nil {
			cc.instance.page.settings.noteLoop(loop{o.region.instance.kind, at.chain, kind})
		}
		next.identity.ordinal, next.looped, earlier.looped = earlier.identity.ordinal+1, true, true
	}
	o.noteRepeated(&next)
	o.holes = append(o.holes, next)
	_, err := io.WriteString(w, fragment.Hole(len(o.holes)-1))
	return err
}

// previousHole returns the last hole whose identity differs from id only in its
// ordinal, or nil. It records the hole about to be added as the new last one.
func (o *renderOutput) previousHole(id identity) *hole {
	if len(o.holes) == 0 {
		return nil
	}
	if o.lastHole == nil {
		o.lastHole = map[identity]int{o.holes[0].identity: 0}
	}
	i, found := o.lastHole[id]
	o.lastHole[id] = len(o.holes)
	if !found {
		return nil
	}
	return &o.holes[i]
}

// quote shows a key in a message. Keys may be users' text.
func quote(key any) string {
	if text, is := key.(string); is {
		return fmt.Sprintf("%q", text)
	}
	quoted := fmt.Sprintf("%q", fmt.Sprint(key))
	return quoted[1 : len(quoted)-1]
}

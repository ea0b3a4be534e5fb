package engine

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/seam"
)

// A sheet collects the output of one render: markup, and what its markers stand for.
type sheet struct {
	markup   bytes.Buffer
	handlers []Handler
	requests []request
	turns    map[identity]int // where in requests each was last asked for
	filling  *filling
	memory   any // templ's
	// needsInput says that there is a shadow root, or a listener that does more than send a bare event.
	needsInput bool
	show       func(int, fragment.Control) fragment.Shown
}

// An identity tells a child from the others of its parent.
type identity struct {
	chain uint64 // of templ calls
	kind  any
	key   any
	turn  int
}

type request struct {
	identity identity
	site     *site
	child    child
	ctx      context.Context
	instance *Instance
	where    fragment.Context
	looped   bool
	placed   bool
}

var sheets = sync.Pool{New: func() any {
	s := new(sheet)
	s.show = func(mark int, control fragment.Control) fragment.Shown {
		if mark < len(s.handlers) {
			if binding, is := s.handlers[mark].(Binding); is {
				return binding.Show(control)
			}
		}
		return fragment.Shown{}
	}
	return s
}}

func (p *Page) newSheet() *sheet {
	s := sheets.Get().(*sheet)
	s.forget(p.nonce)
	return s
}

func (s *sheet) release() {
	s.markup.Reset()
	clear(s.handlers)
	clear(s.requests)
	s.handlers, s.requests, s.turns, s.filling = s.handlers[:0], s.requests[:0], nil, nil
	s.needsInput = false
	sheets.Put(s)
}

// A frame is the context of a component's code. It has a sheet while it is being rendered with.
type frame struct {
	context.Context
	instance *Instance
	sheet    *sheet
}

type frameKey struct{}

func (f *frame) Value(key any) any {
	switch key.(type) {
	case frameKey:
		return f
	case seam.OwnerKey:
		return f.instance
	}
	if f.sheet != nil && key == memoryKey {
		return f.sheet.memory
	}
	return f.Context.Value(key)
}

func frameOf(ctx context.Context) *frame {
	f, _ := ctx.Value(frameKey{}).(*frame)
	return f
}

// drawing returns the frame of the render that ctx belongs to, or nil.
func drawing(ctx context.Context) *frame {
	if f := frameOf(ctx); f != nil && f.sheet != nil {
		return f
	}
	return nil
}

// write renders c onto a sheet.
func (in *Instance) write(ctx context.Context, s *sheet, c templ.Component) error {
	p, f := in.page, &frame{Context: ctx, instance: in, sheet: s}
	outer := p.sheet
	p.sheet = s
	defer func() { p.sheet, f.sheet = outer, nil }()
	return enter(f, c, &s.markup)
}

// draw renders what content returns as the region's content.
func (p *Page) draw(r *region, parser *fragment.Parser, content func(context.Context, *sheet) templ.Component) error {
	s := p.newSheet()
	defer s.release()
	err := p.track(r.ctx, r, func(ctx context.Context) error {
		return r.instance.write(ctx, s, content(ctx, s))
	})
	if err != nil {
		return err
	}
	return p.commit(r, s, parser)
}

// ask writes the hole for a child of the render in progress.
func (f *frame) ask(ctx context.Context, w io.Writer, at call, kind, key any, c child) error {
	s := f.sheet
	next := request{
		identity: identity{chain: at.chain, kind: kind, key: key},
		site:     at.site, child: c, ctx: ctx, instance: f.instance,
	}
	if earlier := s.lastAsked(next.identity); earlier != nil {
		if key != nil {
			return fmt.Errorf("duplicate key %s in Key (%s): keys must be unique", quote(key), at.site)
		}
		next.identity.turn, next.looped, earlier.looped = earlier.identity.turn+1, true, true
	}
	s.requests = append(s.requests, next)
	_, err := io.WriteString(w, fragment.Hole(len(s.requests)-1))
	return err
}

// lastAsked finds the last request with the same identity but for its turn, and
// notes that the next request is the last from now on.
func (s *sheet) lastAsked(id identity) *request {
	if len(s.requests) == 0 {
		return nil
	}
	if s.turns == nil {
		s.turns = map[identity]int{s.requests[0].identity: 0}
	}
	i, found := s.turns[id]
	s.turns[id] = len(s.requests)
	if !found {
		return nil
	}
	return &s.requests[i]
}

// quote shows a key in a message. Keys may be users' text.
func quote(key any) string {
	if text, is := key.(string); is {
		return fmt.Sprintf("%q", text)
	}
	quoted := fmt.Sprintf("%q", fmt.Sprint(key))
	return quoted[1 : len(quoted)-1]
}

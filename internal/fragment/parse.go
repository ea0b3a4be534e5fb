package fragment

import (
	"iter"
	"sync/atomic"
)

// Source is markup to parse.
type Source struct {
	HTML    []byte
	Context Context
	// Show is asked what each element with a [BindingMark] or an [EffectMark] displays.
	Show func(mark int, control Control) Shown
	// Arena, if set, holds the tree's values.
	Arena *Arena
}

// A Tree is parsed markup.
type Tree struct {
	// Repair says what a browser's parser would have repaired, and where. It is
	// empty for sound markup.
	Repair string
	// Targets may be set before the tree goes to [Page.Update], if it has controls.
	Targets Targets

	shape  *shape
	values values
	chosen []string // by hole; nil when no select is bound
}

// Holes yields, in document order, the number and the context of each [Hole]
// that the markup held.
func (t *Tree) Holes() iter.Seq2[int, Context] {
	return func(yield func(int, Context) bool) {
		for i, h := range t.shape.holes {
			context := Context{place: h.place}
			if t.chosen != nil {
				context.chosen = t.chosen[i]
			}
			if !yield(h.number, context) {
				return
			}
		}
	}
}

// A Parser parses the output of one template. It remembers the last few shapes
// that it found, and markup that has one of them is compared, not tokenized.
// The zero Parser is ready, and safe for concurrent use.
type Parser struct {
	recent [4]atomic.Pointer[shape]
	turn   atomic.Uint32
}

// Parse returns the tree that a browser builds from the source. like, which may
// be nil, is a fragment that probably has the same shape.
func (p *Parser) Parse(source Source, like *Fragment) (Tree, error) {
	var tried *shape
	if like != nil {
		tried = like.shape
		if tree, ok := recognise(tried, source, like.values); ok {
			return tree, nil
		}
	}
	for i := range p.recent {
		if s := p.recent[i].Load(); s != tried {
			if tree, ok := recognise(s, source, ""); ok {
				return tree, nil
			}
		}
	}
	tree, shared, err := parse(source)
	if err == nil && shared && tree.shape.skeleton != nil {
		p.recent[p.turn.Add(1)%uint32(len(p.recent))].Store(tree.shape)
	}
	return tree, err
}

func recognise(s *shape, source Source, likely values) (Tree, bool) {
	if s == nil || s.skeleton == nil || s.place != source.Context.place || source.Context.chosen != "" {
		return Tree{}, false
	}
	var storage [256]byte
	found, ok := s.match(source.HTML, storage[:0])
	if !ok {
		return Tree{}, false
	}
	if string(found) != string(likely) {
		likely = source.Arena.keep(found)
	}
	return Tree{shape: s, values: likely}, true
}

// parse tokenizes the source. It also reports whether the shape is interned.
func parse(source Source) (tree Tree, shared bool, err error) {
	b := builders.Get().(*builder)
	defer func() {
		b.reset(Context{})
		b.show = nil
		builders.Put(b)
	}()
	markup, context := string(source.HTML), source.Context
	first := firstTag(markup)
	if context.tag == "" && first != "" {
		context.place = guessPlace(first)
	}
	b.reset(context)
	b.show = source.Show
	fast := tokenizer{builder: b, source: markup}
	regular := fast.run()
	if !regular {
		if context.tag == "" {
			context.tag = "div"
		}
		b.reset(context)
		if err := b.parseFully(markup); err != nil {
			return Tree{}, false, err
		}
	}
	if b.err != nil {
		return Tree{}, false, b.err
	}
	b.place = source.Context.place
	tree = Tree{Repair: fast.repair}
	if b.bound {
		regular, tree.chosen = false, append([]string{}, b.chosen...)
	}
	key := b.identify(markup, regular)
	if tree.shape = lookUpShape(key); tree.shape != nil {
		var differing []byte
		for blank, value := range b.sample {
			if value != tree.shape.sample[blank] {
				differing = appendValue(differing, blank, value)
			}
		}
		tree.values = values(differing)
		return tree, true, nil
	}
	tree.shape = b.freeze()
	if regular {
		tree.shape.skeleton = b.cut(markup)
	}
	return tree, intern(key, tree.shape, len(markup)), nil
}

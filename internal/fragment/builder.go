package fragment

import (
	"cmp"
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"sync"
)

// A span is where in the source a value was spelled.
type span struct {
	start, end int
	rule       rule
}

type attribute struct {
	name, value string
	span        span
}

// An openElement has had its start tag, and not yet its end tag.
type openElement struct {
	Context
	node, last int32
	unnumbered bool // inside an opaque element
	foreign    bool // inside SVG or MathML, at any depth
	filled     bool // a bound textarea, whose own text is ignored
}

// A builder turns either parser's output into a shape and its values, resolving
// markers on the way.
type builder struct {
	shape
	spans      []span   // by value
	chosen     []string // by hole
	stack      []openElement
	attributes []attribute // of the element about to open
	show       func(mark int, control Control) Shown
	bound      bool
	err        error
	key        []byte
}

var builders = sync.Pool{New: func() any { return new(builder) }}

func (b *builder) reset(context Context) {
	b.shape = shape{
		nodes: emptied(b.nodes), names: emptied(b.names), sample: emptied(b.sample),
		marks: b.marks[:0], holes: emptied(b.holes),
	}
	b.spans, b.chosen = b.spans[:0], emptied(b.chosen)
	if context.InList() {
		context.list = inOuterList
	}
	b.stack = append(b.stack[:0], openElement{Context: context, node: none, last: none, foreign: context.space != spaceHTML})
	b.bound, b.err = context.chosen != "", nil
}

func emptied[T any](s []T) []T {
	clear(s)
	return s[:0]
}

func (b *builder) here() *openElement { return &b.stack[len(b.stack)-1] }
func (b *builder) depth() int         { return len(b.stack) - 1 }

func (b *builder) find(name string) int {
	return slices.IndexFunc(b.attributes, func(a attribute) bool { return a.name == name })
}

func (b *builder) add(n node) int32 {
	here, index := b.here(), int32(len(b.nodes))
	n.parent, n.previous, n.end, n.ordinal = here.node, here.last, index+1, none
	if n.kind != holeNode && !here.unnumbered {
		n.ordinal = int32(b.ids)
		b.ids++
	}
	here.last = index
	b.nodes = append(b.nodes, n)
	return index
}

func (b *builder) addValue(a attribute) {
	b.names, b.sample, b.spans = append(b.names, a.name), append(b.sample, a.value), append(b.spans, a.span)
	if strings.Contains(a.value, secret) {
		b.err = errors.New("a component, For, Observe, Key or binding stands where only text can: " +
			"move it outside the attribute, comment, textarea, title, script or style")
	}
}

func (b *builder) text(value string, at span) {
	here := b.here()
	if value == "" || here.filled {
		return
	}
	n := node{kind: textNode, value: int32(len(b.sample)), count: 1}
	// Raw text under SVG or MathML may be read back as tags, so it is not written raw.
	if here.node != none && (!here.foreign || !strings.Contains(value, "<")) {
		n.traits = b.nodes[here.node].traits & rawText
	}
	b.add(n)
	b.addValue(attribute{value: value, span: at})
}

func (b *builder) comment(data string) {
	number, isHole := markerNumber(data, secret)
	if !isHole {
		b.add(node{kind: commentNode, value: int32(len(b.sample)), count: 1})
		b.addValue(attribute{value: data})
		return
	}
	here := b.here()
	if here.unnumbered {
		b.err = errors.New("a component, For, Observe or Key stands in an opaque element, which is never updated: move it out")
	}
	index := b.add(node{kind: holeNode, value: int32(len(b.holes))})
	b.holes = append(b.holes, hole{node: index, number: number, place: here.place})
	b.chosen = append(b.chosen, here.chosen)
}

// open starts an element that has b.attributes.
func (b *builder) open(tag string, space namespace) {
	n := node{tag: tag, space: space, mark: int32(len(b.marks))}
	if space == spaceHTML {
		n.traits = traitsOf(tag)
	}
	outer := b.here()
	inner := openElement{
		Context: Context{outer.enter(tag, space), outer.chosen},
		last:    none, foreign: outer.foreign || space != spaceHTML,
	}
	content := ""
	if binding := b.resolveMarks(&inner); binding >= 0 {
		content = b.bind(binding, &inner)
	}
	n.marks = int32(len(b.marks)) - n.mark
	n.opaque, n.host = b.find(opaqueAttribute) >= 0, b.find(hostAttribute) >= 0
	b.noteBehaviour(&n)
	n.value, n.count = int32(len(b.sample)), int32(len(b.attributes))
	for _, a := range b.attributes {
		b.addValue(a)
	}
	inner.unnumbered = outer.unnumbered || n.opaque
	inner.node = b.add(n)
	b.stack = append(b.stack, inner)
	if tag == "textarea" && inner.filled {
		b.here().filled = false
		b.text(content, span{})
		b.here().filled = true
	}
}

func (b *builder) close() {
	here := b.here()
	b.nodes[here.node].end = int32(len(b.nodes))
	if here.tag == "option" && here.chosen != "" {
		b.choose(here)
	}
	b.stack = b.stack[:len(b.stack)-1]
}

// A mark is one of the markers of the element about to open.
type mark struct {
	rank, number int
	events       string
	hasEffect    bool
}

// resolveMarks replaces the markers among b.attributes by one data-on. It
// returns the number of the element's binding mark, or -1.
func (b *builder) resolveMarks(inner *openElement) (binding int) {
	var found []mark
	binding = -1
	b.attributes = slices.DeleteFunc(b.attributes, func(a attribute) bool {
		if number, ok := markerNumber(a.name, bindPrefix); ok {
			binding = number
			found = append(found, mark{-1, number, a.value, false})
		} else if number, ok := markerNumber(a.name, markPrefix); ok {
			found = append(found, mark{number, number, a.value, false})
		} else if number, ok := markerNumber(a.name, effectPrefix); ok {
			found = append(found, mark{number, number, a.value, true})
		} else if number, ok := markerNumber(a.name, listPrefix); ok {
			inner.list = int32(number) + 1
			found = append(found, mark{number, number, a.value, false})
		} else {
			// Only a marker may give an element listeners.
			return a.name == eventsAttribute
		}
		return true
	})
	if found == nil {
		return binding
	}
	slices.SortStableFunc(found, func(x, y mark) int { return cmp.Compare(x.rank, y.rank) })
	if slices.ContainsFunc(found, func(m mark) bool { return m.hasEffect }) {
		b.applyEffects(found)
	}
	events := make([]string, len(found))
	for i, m := range found {
		b.marks, events[i] = append(b.marks, m.number), cmp.Or(m.events, "click")
	}
	b.attributes = append(b.attributes, attribute{name: eventsAttribute, value: strings.Join(events, " ")})
	return binding
}

// cut makes the skeleton of the source that the builder was given.
func (b *builder) cut(source string) *skeleton {
	s, at := new(skeleton), 0
	for blank, v := range b.spans {
		if v.rule != constant {
			s.gaps = append(s.gaps, gap{source[at:v.start], source[v.start:v.end], blank, v.rule})
			at = v.end
		}
	}
	s.tail = source[at:]
	return s
}

// identify returns bytes that are equal for equal shapes.
func (b *builder) identify(source string, regular bool) []byte {
	key := b.key[:0]
	number := func(n int) { key = binary.AppendVarint(key, int64(n)) }
	word := func(s string) { number(len(s)); key = append(key, s...) }
	word(b.place.tag)
	key = append(key, byte(b.place.space), byte(b.place.open))
	number(int(b.place.list))
	if regular {
		at := 0
		for _, v := range b.spans {
			if v.rule != constant {
				word(source[at:v.start])
				at = v.end
			}
		}
		word(source[at:])
		b.key = key
		return key
	}
	number(none)
	number(len(b.nodes))
	for i := range b.nodes {
		n := &b.nodes[i]
		word(n.tag)
		key = append(key, byte(n.kind), byte(n.space), byte(n.traits))
		number(int(n.end))
		number(int(n.count))
		number(int(n.marks))
	}
	for _, name := range b.names {
		word(name)
	}
	for _, m := range b.marks {
		number(m)
	}
	for _, h := range b.holes {
		number(h.number)
		number(int(h.place.list))
	}
	b.key = key
	return key
}

// freeze copies the builder's shape out of its reused storage.
func (b *builder) freeze() *shape {
	return &shape{
		place: b.place, ids: b.ids, needs: b.needs, fixed: b.fixed,
		nodes: slices.Clone(b.nodes), names: slices.Clone(b.names), sample: slices.Clone(b.sample),
		marks: slices.Clone(b.marks), holes: slices.Clone(b.holes),
	}
}

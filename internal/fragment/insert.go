package fragment

import (
	"slices"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/internal/wire"
)

// A template is an element's structure that the client has been sent, with the
// values it had last. The next such element travels as the values that differ.
type template struct {
	number int
	values []string
}

// templates are one client's. When full they start again from number zero, and
// the client overwrites its own.
type templates struct {
	byStructure map[string]*template
	bytes       int
}

const (
	templateNodes = 48 // a larger element is sent bare, and its children after it
	templateBytes = 64 << 10
	valueBytes    = 128    // a longer value is not remembered
	forgotten     = "\x00" // equal to no value, since parsing leaves no NUL
)

// A sender sends new nodes of one fragment, and notes the ids they get.
type sender struct {
	*Page
	fragment *Fragment
	values   []string
	ids      []uint32
}

// send sends the whole of f, and returns the place after it.
func (p *Page) send(f *Fragment, at anchor) anchor {
	if f.replica() != nil {
		return p.sendReplica(f, at)
	}
	if f.shape == nil {
		f.number(nil)
		for _, child := range f.children() {
			at = p.place(child, at)
		}
		return at
	}
	s := sender{Page: p, fragment: f}
	if len(f.shape.holes) == 0 { // nothing is sent meanwhile, so shared storage will do
		p.after, p.ids = f.shape.expand(f.values, p.after), slices.Grow(p.ids[:0], f.shape.ids)[:f.shape.ids]
		s.values, s.ids = p.after, p.ids
	} else {
		s.values, s.ids = f.shape.expand(f.values, nil), make([]uint32, f.shape.ids)
	}
	for i := int32(0); int(i) < len(f.shape.nodes); i = f.shape.nodes[i].end {
		at = s.insert(i, at)
	}
	f.number(s.ids)
	return at
}

// insert sends node i with its descendants, and returns the place after it.
func (s *sender) insert(i int32, at anchor) anchor {
	nodes := s.fragment.shape.nodes
	n := &nodes[i]
	if n.kind == holeNode {
		return s.place(s.fragment.children()[n.value], at)
	}
	// A shadow root cannot be made apart from its host.
	shadow := (n.host || n.traits&fixed != 0) && n.end > i+1 && nodes[i+1].tag == "template"
	bare := n.end-i > templateNodes && !n.opaque && !shadow
	end := n.end
	if bare {
		end = i + 1
	}
	var t *template
	if n.kind != textNode {
		s.structure, s.picked, s.kinds = s.structure[:0], s.picked[:0], s.kinds[:0]
		s.describe(i, end)
		t = s.template()
	}
	if !s.reopen(wire.OpInsert, at) {
		s.begin(wire.OpInsert, int(at))
		s.ops = append(s.ops, ',')
		s.write(int(s.last+1), false)
		s.ops = append(s.ops, ",["...)
		s.open.template = nil
	}
	if t == nil {
		s.ops = wire.AppendQuoted(s.ops, s.values[n.value])
	} else {
		s.fill(t)
	}
	for j := i; j < end; j++ {
		if ordinal := nodes[j].ordinal; ordinal != none {
			s.last++
			s.ids[ordinal] = s.last
		}
	}
	after := s.leaveOpen(wire.OpInsert, s.ids[n.ordinal])
	if bare {
		at = -after
		for j := i + 1; j < n.end; j = nodes[j].end {
			at = s.insert(j, at)
		}
	} else if len(s.fragment.shape.holes) > 0 {
		s.fillHoles(i)
	}
	return after
}

// fillHoles places the child fragments under an element that was just sent.
func (s *sender) fillHoles(parent int32) {
	nodes := s.fragment.shape.nodes
	if nodes[parent].opaque {
		return
	}
	at := -anchor(s.ids[nodes[parent].ordinal])
	for i := parent + 1; i < nodes[parent].end; i = nodes[i].end {
		if nodes[i].kind == holeNode {
			at = s.insert(i, at)
		} else {
			s.fillHoles(i)
			at = anchor(s.ids[nodes[i].ordinal])
		}
	}
}

// describe writes the structure of node i as far as end, and picks its values.
func (s *sender) describe(i, end int32) {
	shape := s.fragment.shape
	n := &shape.nodes[i]
	if n.kind != elementNode {
		s.structure = append(s.structure, '0'+byte(n.kind-textNode))
		s.picked = append(s.picked, s.values[n.value])
		return
	}
	tag := n.tag
	if is, has := shape.attribute(n, s.values, "is"); has && n.space == spaceHTML {
		tag += ` is="` + string(appendEscaped(nil, is)) + `"` // it counts only as the element is made
	}
	if n.tag == "input" {
		s.kinds = append(append(s.kinds, shape.essence(i, s.values, s.Nonce)...), ' ')
	}
	s.structure = wire.AppendInt(wire.AppendQuoted(append(s.structure, '['), tag), int(n.space))
	for blank := n.value; blank < n.value+n.count; blank++ {
		name, value := shape.names[blank], s.values[blank]
		if name == nonceAttribute {
			// No nonce travels. The client puts in its own, so only the page's is named.
			if value == "" || value != s.Nonce {
				continue
			}
			value = ""
		}
		s.structure = wire.AppendText(s.structure, name)
		s.picked = append(s.picked, value)
	}
	for j := i + 1; j < min(n.end, end); j = shape.nodes[j].end {
		if shape.nodes[j].kind != holeNode {
			s.structure = append(s.structure, ',')
			s.describe(j, end)
		}
	}
	s.structure = append(s.structure, ']')
}

// template returns the template for s.structure, sending it if it is new.
func (s *sender) template() *template {
	// The client fills a template in place, and an input's type cannot change there either.
	s.kinds = append(s.kinds, s.structure...)
	if s.templates != nil {
		if t := s.templates.byStructure[string(s.kinds)]; t != nil {
			return t
		}
	}
	size := len(s.structure) + len(s.picked)*valueBytes/2
	if s.templates == nil || s.templates.bytes+size > templateBytes {
		s.templates = &templates{byStructure: map[string]*template{}}
	}
	t := &template{number: len(s.templates.byStructure), values: make([]string, len(s.picked))}
	s.templates.byStructure[string(s.kinds)] = t
	s.templates.bytes += size
	s.ops = append(wire.AppendOp(s.ops, wire.OpShape), ',')
	s.write(t.number, true)
	s.ops = append(append(s.ops, ','), s.structure...)
	return t
}

// fill writes one item: a template, which of its values differ, and those. An
// item that agrees with the one before it in the first two is values alone.
func (s *sender) fill(t *template) {
	s.blanks = s.blanks[:0]
	for blank, value := range s.picked {
		if value != t.values[blank] {
			s.blanks = append(s.blanks, blank)
		}
	}
	start := len(s.ops)
	if t != s.open.template || len(s.blanks) == 0 || !slices.Equal(s.blanks, s.open.blanks) {
		s.open.template, s.open.blanks = t, append(s.open.blanks[:0], s.blanks...)
		s.ops = append(s.ops, ',')
		s.write(t.number, true)
		s.ops = append(s.ops, ",["...)
		for i, blank := range s.blanks {
			if i > 0 {
				s.ops = append(s.ops, ',')
			}
			s.ops = strconv.AppendInt(s.ops, int64(blank), 10)
		}
		s.ops = append(s.ops, ']')
	}
	for _, blank := range s.blanks {
		value := s.picked[blank]
		s.ops = wire.AppendText(s.ops, value)
		t.values[blank] = forgotten
		if len(value) <= valueBytes {
			t.values[blank] = strings.Clone(value)
		}
	}
	s.ops[start] = '['
	s.ops = append(s.ops, ']')
}

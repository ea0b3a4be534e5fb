package fragment

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/wirelet/wirelet/internal/wire"
)

// fewChanges is how many values may change before it is worth asking whether
// rows have shifted instead.
const fewChanges = 8

// changeValues patches a fragment whose shape has not changed, value by value.
// It declines when nodes may have traded places.
func (p *Page) changeValues(old, f *Fragment) bool {
	p.record()
	s := f.shape
	p.before, p.after = s.expand(old.values, p.before), s.expand(f.values, p.after)
	changed := 0
	for blank, value := range p.after {
		if value != p.before[blank] {
			if changed++; changed > fewChanges || isIdentity(s.names[blank]) {
				return false
			}
		}
	}
	if s.fixed && !s.keepsEssence(p.before, p.after, p.Nonce) {
		return false
	}
	for i := range s.nodes {
		n := &s.nodes[i]
		if n.ordinal == none {
			continue
		}
		for blank := n.value; blank < n.value+n.count; blank++ {
			if before, after := p.before[blank], p.after[blank]; before != after {
				p.changeValue(f.id(n.ordinal), s.names[blank], before, after)
			}
		}
	}
	return true
}

// isIdentity reports whether an attribute can tell an element from its siblings.
func isIdentity(name string) bool { return name == "id" || name == "name" || name == "type" }

func (p *Page) changeValue(id uint32, name, before, after string) {
	switch name {
	case "":
		p.changeText(id, before, after)
	case "class":
		p.changeClass(id, before, after, true)
	default:
		p.setAttribute(id, name, after)
	}
}

func (p *Page) setAttribute(id uint32, name, value string) {
	if name != nonceAttribute {
		p.begin(wire.OpAttr, int(id))
		p.ops = wire.AppendText(wire.AppendText(p.ops, name), value)
	}
}

func (p *Page) removeAttribute(id uint32, name string) {
	p.begin(wire.OpAttr, int(id))
	p.ops = append(wire.AppendText(p.ops, name), ",null"...)
}

// changeText sends the part of a text that changed, when that is the shorter way.
func (p *Page) changeText(id uint32, before, after string) {
	head, tail, limit := 0, 0, min(len(before), len(after))
	for head < limit && before[head] == after[head] {
		head++
	}
	for head > 0 && head < len(after) && !utf8.RuneStart(after[head]) {
		head--
	}
	for tail < limit-head && before[len(before)-1-tail] == after[len(after)-1-tail] {
		tail++
	}
	for tail > 0 && !utf8.RuneStart(after[len(after)-tail]) {
		tail--
	}
	const appendCost, spliceCost = 3, 8
	switch {
	case head == len(before) && head > appendCost:
		p.begin(wire.OpAppend, int(id))
		p.ops = wire.AppendInt(p.ops, textLength(before))
	case head+tail > spliceCost:
		p.begin(wire.OpSplice, int(id))
		for _, part := range [...]string{before, before[:head], before[head : len(before)-tail]} {
			p.ops = wire.AppendInt(p.ops, textLength(part))
		}
	default:
		p.begin(wire.OpText, int(id))
		head, tail = 0, 0
	}
	p.ops = wire.AppendText(p.ops, after[head:len(after)-tail])
}

// textLength counts UTF-16 code units, as the DOM does.
func textLength(s string) int {
	n := 0
	for i := range len(s) {
		if utf8.RuneStart(s[i]) {
			n++
		}
		if s[i] >= 0xf0 {
			n++
		}
	}
	return n
}

// changeClass sends the names that came and went, so that those the browser
// side added stay. The whole value follows only if they do not spell it; null,
// if the attribute is to go once it is empty.
func (p *Page) changeClass(id uint32, before, after string, present bool) {
	old, wanted := classes(before), classes(after)
	var removed, kept, added []string
	for _, name := range old {
		if !slices.Contains(wanted, name) {
			removed = append(removed, name)
		} else if !slices.Contains(kept, name) {
			kept = append(kept, name)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(old, name) && !slices.Contains(added, name) {
			added = append(added, name)
		}
	}
	p.begin(wire.OpClass, int(id))
	p.ops = wire.AppendText(wire.AppendText(p.ops, strings.Join(removed, " ")), strings.Join(added, " "))
	switch {
	case !present:
		p.ops = append(p.ops, ",null"...)
	case strings.Join(append(kept, added...), " ") == after:
		p.ops = append(p.ops, ",0"...)
	default:
		p.ops = wire.AppendText(p.ops, after)
	}
}

func classes(value string) []string {
	return strings.FieldsFunc(value, func(r rune) bool { return strings.ContainsRune(whiteSpace, r) })
}

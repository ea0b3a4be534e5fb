package fragment

import "slices"

// A differ records the patch between two trees of one fragment.
type differ struct {
	sender
	old, new side
}

func (p *Page) diff(old Fragment, f *Fragment, targets Targets) {
	var before, after func(int) Target
	if targets != nil {
		before, after = targets.Old, targets.New
	}
	d := differ{old: newSide(&old, p.Nonce, before), new: newSide(f, p.Nonce, after)}
	d.sender = sender{Page: p, fragment: f, values: d.new.values, ids: make([]uint32, f.shape.ids)}
	d.children(none, none, f.start())
	f.number(d.ids)
}

// children patches the children of a pair of elements, from left to right.
func (d *differ) children(oldParent, newParent int32, at anchor) {
	olds, news := d.old.shape.children(nil, oldParent), d.new.shape.children(nil, newParent)
	from := pair(&d.old, &d.new, olds, news)
	paired := make([]bool, len(olds))
	for i, stays := range staying(from) {
		if from[i] == none {
			at = d.insert(news[i], at)
			continue
		}
		paired[from[i]] = true
		at = d.keep(olds[from[i]], news[i], at, stays)
	}
	for i, old := range olds {
		if !paired[i] {
			d.drop(old)
		}
	}
}

// keep patches an old node into a new one, and returns the place after it.
func (d *differ) keep(old, next int32, at anchor, stays bool) anchor {
	o, n := &d.old.shape.nodes[old], &d.new.shape.nodes[next]
	if n.kind == holeNode {
		child := d.fragment.children()[n.value]
		if !stays {
			return d.place(child, at)
		}
		if end := child.end(); end != 0 {
			return end
		}
		return at
	}
	id := d.old.fragment.id(o.ordinal)
	d.ids[n.ordinal] = id
	if !stays {
		d.move(id, at)
	}
	if n.kind != elementNode {
		if before, after := d.old.values[o.value], d.new.values[n.value]; before != after {
			d.changeText(id, before, after)
		}
		return anchor(id)
	}
	d.attributes(id, o, n)
	if !n.opaque && (o.end > old+1 || n.end > next+1) {
		d.children(old, next, -anchor(id))
	}
	return anchor(id)
}

func (d *differ) attributes(id uint32, o, n *node) {
	oldNames, newNames := d.old.shape.names[o.value:o.value+o.count], d.new.shape.names[n.value:n.value+n.count]
	for i, name := range oldNames {
		switch {
		case slices.Contains(newNames, name):
		case name == "class":
			d.changeClass(id, d.old.values[int(o.value)+i], "", false)
		default:
			d.removeAttribute(id, name)
		}
	}
	for i, name := range newNames {
		after := d.new.values[int(n.value)+i]
		switch j := slices.Index(oldNames, name); {
		case j >= 0:
			if before := d.old.values[int(o.value)+j]; before != after {
				d.changeValue(id, name, before, after)
			}
		case name == "class":
			d.changeClass(id, "", after, true)
		default:
			d.setAttribute(id, name, after)
		}
	}
}

// drop removes an old node. Child fragments that live on elsewhere are moved
// out before any removal takes effect.
func (d *differ) drop(old int32) {
	nodes := d.old.shape.nodes
	for _, n := range nodes[old:nodes[old].end] {
		if n.kind == holeNode {
			if child := d.old.fragment.children()[n.value]; !d.fragment.holds(child) {
				d.remove(child)
			}
		} else if n.ordinal != none {
			d.removed = append(d.removed, run{d.old.fragment.id(n.ordinal), 1})
		}
	}
}

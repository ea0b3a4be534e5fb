package fragment

import (
	"slices"
	"strings"
)

// A Control describes an element that has a [BindingMark].
type Control struct {
	Tag  string
	Type string // its type attribute, in lower case
	// Value is what a checkbox or a radio button stands for.
	Value string
}

// Shown is what a bound control displays.
type Shown struct {
	// Texts is the control's text, or the values of a select's chosen options.
	Texts []string
	// Checkable says that the control shows Checked instead.
	Checkable, Checked bool
	// Effect is the answer for an [EffectMark].
	Effect *Effect
}

// bind makes the element about to open show its binding, the way a page with
// no script would. It returns the text of a textarea.
func (b *builder) bind(mark int, inner *openElement) (content string) {
	b.bound = true
	control := Control{Tag: inner.tag, Value: "on"}
	if i := b.find("type"); i >= 0 {
		control.Type = strings.ToLower(b.attributes[i].value)
	}
	if i := b.find("value"); i >= 0 {
		control.Value = b.attributes[i].value
	}
	shown := b.show(mark, control)
	joined := func(separator string) string {
		return strings.ToValidUTF8(withoutNUL(strings.Join(shown.Texts, separator)), "\uFFFD")
	}
	switch {
	case shown.Checkable:
		b.setAttribute("checked", "", shown.Checked)
	case inner.tag == "select":
		inner.chosen = "\x00"
		for _, value := range shown.Texts {
			inner.chosen += withoutNUL(value) + "\x00"
		}
	case inner.tag == "textarea":
		inner.filled = true
		return joined("\n")
	default:
		b.setAttribute("value", joined(" "), true)
	}
	return ""
}

func (b *builder) setAttribute(name, value string, present bool) {
	if i := b.find(name); i >= 0 {
		b.attributes = slices.Delete(b.attributes, i, i+1)
	}
	if present {
		b.attributes = append(b.attributes, attribute{name: name, value: value})
	}
}

// choose gives the option that is closing a selected attribute, or takes it away.
func (b *builder) choose(option *openElement) {
	n := &b.nodes[option.node]
	first, end := int(n.value), int(n.value+n.count)
	var value string
	if i := slices.Index(b.names[first:end], "value"); i >= 0 {
		value = b.sample[first+i]
	} else {
		for _, child := range b.nodes[option.node:] {
			if child.kind == textNode {
				value += b.sample[child.value]
			}
		}
		value = OptionValue(value)
	}
	i := slices.Index(b.names[first:end], "selected")
	var shift int32
	switch wanted := strings.Contains(option.chosen, "\x00"+value+"\x00"); {
	case wanted && i < 0:
		b.names, b.sample, shift = slices.Insert(b.names, end, "selected"), slices.Insert(b.sample, end, ""), 1
	case !wanted && i >= 0:
		i += first
		b.names, b.sample, shift = slices.Delete(b.names, i, i+1), slices.Delete(b.sample, i, i+1), -1
	}
	n.count += shift
	for i := int(option.node) + 1; i < len(b.nodes); i++ {
		if b.nodes[i].kind != holeNode {
			b.nodes[i].value += shift
		}
	}
}

// OptionValue is the value of an option that has this text and no value attribute.
func OptionValue(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(whiteSpace, r) }), " ")
}

// A Target is what a control stands for. A control with another target is
// another control, whatever its markup. The zero Target says nothing.
type Target struct {
	Number uint64
	// Guess says that the number counts only for a control with no name and no id.
	Guess bool
}

// Targets gives the target of each mark of a tree, and of the tree that it replaces.
type Targets interface {
	Old(mark int) Target
	New(mark int) Target
}

// retargeted reports whether a control has another target than in the last tree, which had the same shape.
//
//go:noinline
func (t *Tree) retargeted() bool {
	return t.Targets != nil && slices.ContainsFunc(t.shape.marks, func(mark int) bool { return t.Targets.Old(mark) != t.Targets.New(mark) })
}

// RenamesBoundControl reports whether the patch from old replaces a control that has kept its
// name and its binding, because an id on it or around it has changed. It sees only trees of one shape.
func (t *Tree) RenamesBoundControl(old *Fragment) bool {
	s := t.shape
	if t.Targets == nil || old.shape != s {
		return false
	}
	before, after := side{shape: s, values: s.expand(old.values, nil)}, side{shape: s, values: s.expand(t.values, nil)}
	var renamedUntil int32
	for i := range s.nodes {
		n := &s.nodes[i]
		if n.kind != elementNode {
			continue
		}
		if !n.host && before.attribute(n, "id") != after.attribute(n, "id") {
			renamedUntil = max(renamedUntil, n.end)
		}
		if int32(i) >= renamedUntil || before.attribute(n, "name") != after.attribute(n, "name") {
			continue
		}
		for _, mark := range s.marks[n.mark : n.mark+n.marks] {
			if target := t.Targets.New(mark); target.Number != 0 && !target.Guess && target == t.Targets.Old(mark) {
				return true
			}
		}
	}
	return false
}

// targetOf is the number of a node's target, or zero. It also reports whether
// that is no guess, and is all that tells a control from others.
func (s *side) targetOf(n *node, targets func(mark int) Target) (number uint64, onlyBound bool) {
	if n.marks == 0 {
		return 0, false
	}
	anonymous := n.traits&stateful != 0 && s.attribute(n, "name") == "" && s.attribute(n, "id") == ""
	for _, mark := range s.shape.marks[n.mark : n.mark+n.marks] {
		if target := targets(mark); target.Number != 0 && (anonymous || !target.Guess) {
			return target.Number, anonymous && !target.Guess
		}
	}
	return 0, false
}

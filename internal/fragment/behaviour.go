package fragment

import (
	"fmt"
	"slices"
	"strings"
)

// Most elements behave alike whether they were parsed or patched. This file is about the others.

// fixedAttributes lists, by tag, the attributes that act only as their element is made or loads. Changing
// a frame's address would also add an entry to the history. static/js/src/modules/merge/morph.js has a list like it.
var fixedAttributes = map[string][]string{
	"script": {"src", "href", "xlink:href", "type", "nomodule", "integrity", "crossorigin"},
	"iframe": {"src", "srcdoc", "sandbox", "allow", "allowfullscreen", "referrerpolicy", "csp", "credentialless"},
	"object": {"data", "type", "name"},
	"embed":  {"src", "type"},
	"meta":   {"http-equiv", "content"},
	"source": {"media", "type"}, // WebKit fetches a picture after each change, so also one that two changes rule out
}

// alwaysFixed lists those that are fixed on any element.
var alwaysFixed = []string{"is", shadowAttribute}

// noteBehaviour gives the element about to open its traits, and notes whether it needs the client's help.
func (b *builder) noteBehaviour(n *node) {
	has := func(name string) bool { return b.find(name) >= 0 }
	if !n.host && (fixedAttributes[n.tag] != nil || slices.ContainsFunc(alwaysFixed, has) || has(nonceAttribute)) {
		n.traits |= fixed
		b.fixed = true
	}
	switch n.tag {
	case "script", "audio", "video", "dialog":
		b.needs |= NeedsElements
	case "input", "select", "textarea":
		b.needs |= NeedsInput
	}
	for _, a := range b.attributes {
		switch a.name {
		case "contenteditable":
			b.needs |= NeedsInput | NeedsElements
		case shadowAttribute:
			b.needs |= NeedsInput
		case "popover", "data-keep-scroll", "data-live-field":
			b.needs |= NeedsElements
		case "data-animate":
			b.needs |= NeedsInstant
		case "name":
			if n.tag == "details" {
				b.needs |= NeedsElements
			}
		}
	}
}

// Needs is a set of the client's modules.
type Needs uint8

const (
	// NeedsInput is for a control, or a shadow root.
	NeedsInput Needs = 1 << iota
	// NeedsElements is for an element that the DOM alone does not patch as it would parse.
	NeedsElements
	// NeedsInstant is for effects, and for an element that is animated as it comes, goes and moves.
	NeedsInstant
)

// Needs says which of the client's modules the tree's elements need.
func (t *Tree) Needs() Needs { return t.shape.needs }

// essence is what no patch can change about node i. With another essence, it is another element.
// That includes whether it has the page's nonce, which a patch gives only to an element that it makes.
func (s *shape) essence(i int32, values []string, nonce string) string {
	n := &s.nodes[i]
	var kind string
	if n.tag == "input" {
		kind, _ = s.attribute(n, values, "type")
	}
	if n.traits&fixed == 0 {
		return family(kind)
	}
	essence := []byte(family(kind))
	for _, name := range slices.Concat(fixedAttributes[n.tag], alwaysFixed) {
		if value, has := s.attribute(n, values, name); has {
			essence = fmt.Appendf(essence, " %s=%q", name, value)
		}
	}
	if own, _ := s.attribute(n, values, nonceAttribute); own == nonce && nonce != "" {
		essence = append(essence, " nonce"...)
	}
	if kind, _ := s.attribute(n, values, "type"); n.tag == "script" && !strings.HasSuffix(kind, "json") {
		essence = append(essence, '>')
		for _, child := range s.nodes[i+1 : n.end] {
			if child.kind == textNode {
				essence = append(essence, values[child.value]...)
			}
		}
	}
	return string(essence)
}

// family names the types of input that can take one another's place, and keep what the user has entered.
// A change to any other rewrites the value, or the value attribute.
func family(kind string) string {
	switch kind = strings.ToLower(kind); kind {
	case "checkbox", "radio", "file", "range", "color", "hidden":
		return kind
	case "submit", "button", "reset", "image":
		return "button"
	}
	return ""
}

func (s *shape) attribute(n *node, values []string, name string) (string, bool) {
	if i := slices.Index(s.names[n.value:n.value+n.count], name); i >= 0 {
		return values[int(n.value)+i], true
	}
	return "", false
}

// keepsEssence reports whether two trees of the shape have the same fixed elements.
func (s *shape) keepsEssence(before, after []string, nonce string) bool {
	for i := range s.nodes {
		n := &s.nodes[i]
		if n.traits&fixed == 0 {
			continue
		}
		end := n.value + n.count
		for j := int32(i) + 1; n.tag == "script" && j < n.end; j++ { // its text is part of it
			if text := &s.nodes[j]; text.kind == textNode {
				end = text.value + 1
			}
		}
		if !slices.Equal(before[n.value:end], after[n.value:end]) && s.essence(int32(i), before, nonce) != s.essence(int32(i), after, nonce) {
			return false
		}
	}
	return true
}

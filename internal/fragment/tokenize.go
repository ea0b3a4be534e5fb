package fragment

import (
	"fmt"
	"strings"
)

// maxDepth keeps clear of the nesting limit of browsers' parsers.
const maxDepth = 400

// A tokenizer reads regular markup: the kind that templ writes, nested so that
// no parser would repair it. It declines anything else.
type tokenizer struct {
	*builder
	source string
	at     int
	// repair describes what was declined, when that is a mistake in the markup
	// and not merely unusual.
	repair string
}

func (t *tokenizer) run() bool {
	for t.at < len(t.source) {
		rest := t.source[t.at:]
		var ok bool
		switch {
		case rest[0] != '<':
			ok = t.readText()
		case strings.HasPrefix(rest, "</"):
			ok = t.readEndTag()
		case strings.HasPrefix(rest, "<!--"):
			ok = t.readComment()
		default:
			ok = t.readStartTag()
		}
		if !ok {
			return false
		}
	}
	return t.depth() == 0 || t.decline("<%s> is never closed", t.here().tag)
}

// decline notes a mistake at the current place, and returns false.
func (t *tokenizer) decline(format string, arguments ...any) bool {
	var path []string
	for _, f := range t.stack {
		path = append(path, f.tag)
	}
	t.repair = fmt.Sprintf(format, arguments...) + " (at " + strings.Join(path, " > ") + ")"
	return false
}

func (t *tokenizer) readText() bool {
	raw, _, _ := strings.Cut(t.source[t.at:], "<")
	r, here := text, t.here()
	switch {
	case here.inTable():
		r = spaceText
	case t.depth() > 0 && here.last == none && t.nodes[here.node].traits&dropsNewline != 0:
		r = leadingText
	}
	value, ok := r.decode(raw)
	if !ok {
		return r == spaceText && t.decline("text cannot stand directly in <%s>", here.tag)
	}
	t.text(value, span{t.at, t.at + len(raw), r})
	t.at += len(raw)
	return true
}

func (t *tokenizer) readComment() bool {
	data, rest, found := strings.Cut(t.source[t.at+len("<!--"):], "--")
	if !found || !strings.HasPrefix(rest, ">") || strings.HasPrefix(strings.TrimPrefix(data, "-"), ">") ||
		!isVerbatim(data, "&\r\x00") {
		return false
	}
	t.comment(data)
	t.at += len("<!---->") + len(data)
	return true
}

func (t *tokenizer) readEndTag() bool {
	rest := t.source[t.at+len("</"):]
	tag := rest[:nameLength(rest)]
	if tag == "" || !strings.HasPrefix(rest[len(tag):], ">") {
		return false
	}
	if t.depth() == 0 || tag != t.here().tag {
		return t.decline("</%s> does not close the element that is open", tag)
	}
	t.close()
	t.at += len("</>") + len(tag)
	return true
}

func (t *tokenizer) readStartTag() bool {
	rest := t.source[t.at+len("<"):]
	tag := rest[:nameLength(rest)]
	if tag == "" || t.depth() == maxDepth {
		return false
	}
	space, elementTraits, ok := t.admit(tag)
	if !ok {
		return false
	}
	t.at += len("<") + len(tag)
	if !t.readAttributes(space) || t.declaresShadow(tag) {
		return false
	}
	selfClosing := strings.HasPrefix(t.source[t.at:], "/>")
	if selfClosing {
		if space == spaceHTML && elementTraits&void == 0 {
			return t.decline("<%s/> does not close itself in HTML", tag)
		}
		t.at++
	}
	if !strings.HasPrefix(t.source[t.at:], ">") {
		return false
	}
	t.at++
	t.open(tag, space)
	switch {
	case selfClosing || elementTraits&void != 0:
		t.close()
	case elementTraits&rawText != 0:
		return t.readRawText(tag)
	case elementTraits&escapedText != 0:
		if !strings.HasPrefix(t.source[t.at:], "<") && !t.readText() {
			return false
		}
		return strings.HasPrefix(t.source[t.at:], "</"+tag+">")
	}
	return true
}

// admit decides whether an element may start here, and in which namespace.
func (t *tokenizer) admit(tag string) (namespace, traits, bool) {
	here := t.here()
	if !here.holdsHTML() {
		return spaceSVG, 0, here.space == spaceSVG && keptInSVG(svgName{tag: tag})
	}
	elementTraits := traitsOf(tag)
	if elementTraits&exotic != 0 || hasUpper(tag) {
		return 0, 0, false
	}
	if !here.fits(tag, elementTraits) {
		// What a select may hold differs between parsers, and is no mistake.
		return 0, 0, here.open&openSelect == 0 && t.decline("<%s> cannot stand in <%s> here", tag, here.tag)
	}
	if tag == "svg" {
		return spaceSVG, 0, true
	}
	return spaceHTML, elementTraits, true
}

func (t *tokenizer) readAttributes(space namespace) bool {
	t.attributes = t.attributes[:0]
	for {
		start := t.at
		for t.at < len(t.source) && strings.IndexByte(whiteSpace, t.source[t.at]) >= 0 {
			t.at++
		}
		rest := t.source[t.at:]
		a := attribute{name: rest[:nameLength(rest)]}
		if a.name == "" {
			return true
		}
		if t.at == start || len(t.attributes) == 64 || t.find(a.name) >= 0 {
			return false
		}
		if space == spaceHTML && hasUpper(a.name) ||
			space == spaceSVG && !strings.HasPrefix(a.name, markPrefix) && !keptInSVG(svgName{"g", a.name}) {
			return false
		}
		t.at += len(a.name)
		if rest, found := strings.CutPrefix(rest[len(a.name):], `="`); found {
			raw, _, closed := strings.Cut(rest, `"`)
			value, ok := quoted.decode(raw)
			if !closed || !ok {
				return false
			}
			t.at += len(`="`)
			a.value, a.span = value, span{t.at, t.at + len(raw), quoted}
			t.at += len(raw) + len(`"`)
		}
		t.attributes = append(t.attributes, a)
	}
}

func (t *tokenizer) readRawText(tag string) bool {
	raw, _, found := strings.Cut(t.source[t.at:], "</"+tag+">")
	if !found || !isVerbatim(raw, "\r\x00") || strings.Contains(raw, "<!--") ||
		strings.Contains(strings.ToLower(raw), "</"+tag) {
		return false
	}
	t.text(raw, span{})
	t.at += len(raw)
	return true
}

// nameLength measures the tag or attribute name at the start of s.
func nameLength(s string) int {
	for i := range len(s) {
		c := s[i]
		letter := 'a' <= c|0x20 && c|0x20 <= 'z'
		other := '0' <= c && c <= '9' || c == '-' || c == '_' || c == ':' || c == '.'
		if !letter && (i == 0 || !other) {
			return i
		}
	}
	return len(s)
}

func hasUpper(name string) bool {
	return strings.ContainsFunc(name, func(r rune) bool { return 'A' <= r && r <= 'Z' })
}

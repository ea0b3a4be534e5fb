package fragment

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html"
)

// A rule says how a value is found in the source.
type rule uint8

const (
	constant    rule = iota // it is part of the literal text around it
	quoted                  // up to the closing quote
	text                    // up to the next tag, and not empty
	leadingText             // text, where a leading newline would be dropped
	spaceText               // text, where all but white space would be ejected
)

// A skeleton is regular markup with its values cut out. Source that matches it
// has the same shape, and so needs no tokenizing: this is the path nearly every
// render takes.
type skeleton struct {
	gaps []gap
	tail string
}

type gap struct {
	before string
	sample string // the sample's value, as its source spelled it
	blank  int
	rule   rule
}

// match appends the values of source to dst, or reports that it has another shape.
func (s *shape) match(source, dst []byte) ([]byte, bool) {
	for i := range s.skeleton.gaps {
		g := &s.skeleton.gaps[i]
		if !hasPrefix(source, g.before) {
			return dst, false
		}
		source = source[len(g.before):]
		stop := byte('<')
		if g.rule == quoted {
			stop = '"'
		}
		if n := len(g.sample); len(source) > n && source[n] == stop && hasPrefix(source, g.sample) {
			source = source[n:]
			continue
		}
		n := bytes.IndexByte(source, stop)
		if n < 0 {
			n = len(source)
		}
		raw := source[:n]
		source = source[n:]
		if g.rule <= text && (n > 0 || g.rule == quoted) && isPlain(raw) {
			if string(raw) != s.sample[g.blank] {
				dst = appendValue(dst, g.blank, raw)
			}
			continue
		}
		value, ok := g.rule.decode(string(raw))
		if !ok {
			return dst, false
		}
		if value != s.sample[g.blank] {
			dst = appendValue(dst, g.blank, value)
		}
	}
	return dst, string(source) == s.skeleton.tail
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

// isPlain reports whether raw is ASCII that the parser takes as it is.
func isPlain[S string | []byte](raw S) bool {
	for i := range len(raw) {
		if c := raw[i]; c == '&' || c == '\r' || c == 0 || c >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// decode returns the value that raw spells, or false if it needs the full parser.
func (r rule) decode(raw string) (string, bool) {
	value := raw
	if !isPlain(raw) {
		if !isVerbatim(raw, "\x00") || !entitiesAreWhole(raw) {
			return "", false
		}
		value = strings.ReplaceAll(strings.ReplaceAll(raw, "\r\n", "\n"), "\r", "\n")
		value = html.UnescapeString(value)
	}
	switch r {
	case text:
		return value, value != ""
	case leadingText:
		return value, value != "" && value[0] != '\n' && value[0] != '\r'
	case spaceText:
		return value, value != "" && strings.Trim(value, whiteSpace) == ""
	default:
		return value, true
	}
}

const whiteSpace = " \t\n\f\r"

func isVerbatim(raw, forbidden string) bool {
	return utf8.ValidString(raw) && !strings.ContainsAny(raw, forbidden)
}

// entitiesAreWhole reports whether every reference is a known one that ends in
// a semicolon. Only those mean the same in text and in an attribute.
func entitiesAreWhole(raw string) bool {
	for {
		at := strings.IndexByte(raw, '&')
		if at < 0 || at == len(raw)-1 {
			return true
		}
		raw = raw[at:]
		if raw[1] != ' ' {
			end := strings.IndexByte(raw[:min(len(raw), 34)], ';')
			if end < 0 || !isEntity(raw[:end+1]) {
				return false
			}
		}
		raw = raw[1:]
	}
}

func isEntity(reference string) bool {
	switch reference {
	case "&amp;", "&lt;", "&gt;", "&#34;", "&#39;":
		return true
	}
	return !strings.ContainsAny(html.UnescapeString(reference), "&;")
}

// Package head reads the tags that components give a document's head, and puts them into a page.
package head

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A Tag is one element of a head.
type Tag struct {
	// Key is the same for tags that say the same thing. static/js/src/modules/head.js makes the same keys.
	Key string
	// HTML is its markup, with the attribute data-live-head.
	HTML string
}

// A span is a part of some markup: an element with its text, or any other token.
type span struct {
	token      html.Token
	text       string // inside the element, as it is written
	start, end int
}

// holdsText lists the elements of a head whose content is not markup.
var holdsText = []string{"title", "script", "style", "noscript", "noframes"}

func spans(markup []byte, yield func(span) bool) {
	tokens, at := html.NewTokenizer(bytes.NewReader(markup)), 0
	next := func() html.TokenType {
		kind := tokens.Next()
		at += len(tokens.Raw())
		return kind
	}
	for start := at; next() != html.ErrorToken; start = at {
		s := span{token: tokens.Token(), start: start}
		if s.isElement() && slices.Contains(holdsText, s.token.Data) {
			for inside := at; next() == html.TextToken; {
				s.text = string(markup[inside:at])
			}
		}
		if s.end = at; !yield(s) {
			return
		}
	}
}

func (s span) isElement() bool {
	return s.token.Type == html.StartTagToken || s.token.Type == html.SelfClosingTagToken
}

func (s span) isBlank() bool {
	return s.token.Type == html.CommentToken || s.token.Type == html.TextToken && strings.Trim(s.token.Data, " \t\n\f\r") == ""
}

func (s span) attribute(name string) string {
	for _, a := range s.token.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func (s span) key() string {
	return s.token.Data + " " + cmp.Or(s.attribute("name"), s.attribute("property"), s.attribute("rel"), s.attribute("type"))
}

// isData reports whether an element only describes its page, so that it can come and go.
func (s span) isData() bool {
	switch s.token.Data {
	case "title":
		return true
	case "meta":
		name := cmp.Or(s.attribute("name"), s.attribute("property"))
		return name != "" && !strings.EqualFold(name, "referrer") && s.attribute("http-equiv") == ""
	case "link":
		return s.attribute("rel") != "" && !slices.Contains(strings.Fields(strings.ToLower(s.attribute("rel"))), "stylesheet")
	}
	return s.token.Data == "script" && s.attribute("type") == "application/ld+json"
}

func (s span) tag() Tag {
	var b strings.Builder
	b.WriteString("<" + s.token.Data + " data-live-head")
	for _, a := range s.token.Attr {
		if a.Key != "nonce" && a.Key != "data-live-head" && !strings.HasPrefix(a.Key, "=") {
			b.WriteString(" " + a.Key + `="` + html.EscapeString(a.Val) + `"`)
		}
	}
	if b.WriteString(">"); slices.Contains(holdsText, s.token.Data) {
		b.WriteString(s.text + "</" + s.token.Data + ">")
	}
	return Tag{s.key(), b.String()}
}

// Parse reads markup that has only tags which describe a page.
func Parse(markup []byte) (tags []Tag, err error) {
	spans(markup, func(s span) bool {
		switch {
		case s.isBlank():
		case s.isElement() && s.isData() && (s.token.Data != "script" || !strings.Contains(s.text, "<!--")):
			tags = append(tags, s.tag())
		default:
			err = fmt.Errorf("%.80q cannot follow a component's state: give only a title, a meta with a name or a property, "+
				"a link that is no stylesheet, or a script of type application/ld+json", markup[s.start:s.end])
		}
		return err == nil
	})
	return tags, err
}

// Has reports whether one of tags has that key.
func Has(tags []Tag, key string) bool {
	return slices.ContainsFunc(tags, func(t Tag) bool { return t.Key == key })
}

// Join returns the markup of some tags.
func Join(tags []Tag) string {
	var b strings.Builder
	for _, t := range tags {
		b.WriteString(t.HTML)
	}
	return b.String()
}

var inHead = append([]string{"html", "head", "meta", "link", "base"}, holdsText...)

// isInHead reports whether a page's head goes on through s.
func (s span) isInHead() bool {
	return s.isBlank() || s.token.Type == html.DoctypeToken || s.isElement() && slices.Contains(inHead, s.token.Data) ||
		s.token.Type == html.TextToken && strings.Trim(s.token.Data, "\ufeff \t\n\f\r") == ""
}

// Insert returns a page with tags at the end of its head, and the page's own tags that they have taken the place of.
func Insert(page []byte, tags []Tag) (edited []byte, displaced []Tag) {
	copied, end := 0, 0
	spans(page, func(s span) bool {
		if !s.isInHead() {
			return false
		}
		if end = s.end; s.isElement() && s.isData() && Has(tags, s.key()) {
			edited, copied, displaced = append(edited, page[copied:s.start]...), s.end, append(displaced, s.tag())
		}
		return true
	})
	return append(append(append(edited, page[copied:end]...), Join(tags)...), page[end:]...), displaced
}

// Body returns what a whole page has in its body. Markup that is no whole page comes back as it is.
func Body(page []byte) []byte {
	whole, start := false, 0
	spans(page, func(s span) bool {
		isBody := s.isElement() && s.token.Data == "body"
		whole = whole || isBody || s.token.Type == html.DoctypeToken || s.isElement() && (s.token.Data == "html" || s.token.Data == "head")
		goesOn := s.isInHead() || s.token.Type == html.EndTagToken && s.token.Data == "head"
		if goesOn || isBody {
			start = s.end
		}
		return goesOn
	})
	if !whole {
		return page
	}
	body := page[start:]
	for _, end := range []string{"</html>", "</body>"} {
		body = bytes.TrimSuffix(bytes.TrimRight(body, " \t\n\f\r"), []byte(end))
	}
	return body
}

// Package webform makes the live forms in a root's first HTML work with no script. It changes that
// HTML alone: the client takes the changes back before it numbers the nodes, so patches know nothing of them.
package webform

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A Document is the markup of one root, as package fragment has written it.
type Document struct {
	// Forms lists those that have a listener for submit.
	Forms []*Form

	markup []byte
	text   []byte // what a user reads, apart from outputs
	edits  map[*Element]*edit
}

// An Element is a place in the markup.
type Element struct {
	// Node is the client's number for it. It is zero inside an opaque element.
	Node uint32

	tag                string
	attributes         []html.Attribute
	parent             *Element
	start, end         int        // of its start tag
	textStart, textEnd int        // in the document's text
	content            string     // of a textarea, an option or a button
	contentEnd         int        // where its end tag starts
	options            []*Element // of a select
	// These hold for its descendants too.
	opaque, foreign, silent, disabled bool
}

// A Form is a form element, with what it would post.
type Form struct {
	*Element
	// Listener is the place among its listeners of the one that takes posts, and Hash is from that one's Option. Hash
	// is empty if there is none, or if the form or one of its buttons sends the browser somewhere else.
	Listener int
	Hash     string

	word     string // Keyed, Looped or none
	document *Document
	controls []*Element
}

func (e *Element) attribute(name string) (value string, has bool) {
	if i := slices.IndexFunc(e.attributes, func(a html.Attribute) bool { return a.Key == name }); i >= 0 {
		return e.attributes[i].Val, true
	}
	return "", false
}

func (e *Element) get(name string) string { value, _ := e.attribute(name); return value }
func (e *Element) has(name string) bool   { _, has := e.attribute(name); return has }

// closest returns e or its nearest ancestor with one of the tags, or nil.
func (e *Element) closest(tags ...string) *Element {
	for ; e != nil && !slices.Contains(tags, e.tag); e = e.parent {
	}
	return e
}

type scanner struct {
	*Document
	open            *Element
	next            uint32
	joined          map[uint32]bool // the texts that a parser joins to the next
	forms, controls []*Element
}

// Scan finds the live forms in a root's markup, which it keeps.
func Scan(markup []byte) *Document {
	s := &scanner{Document: &Document{markup: markup, edits: map[*Element]*edit{}}, open: new(Element)}
	tokens := html.NewTokenizer(bytes.NewReader(markup))
	for at := 0; tokens.Next() != html.ErrorToken; {
		start := at
		at += len(tokens.Raw())
		switch token := tokens.Token(); token.Type {
		case html.StartTagToken, html.SelfClosingTagToken:
			if s.enter(&Element{tag: token.Data, attributes: token.Attr, start: start, end: at}); s.open.foreign {
				tokens.NextIsNotRawText()
			}
		case html.EndTagToken:
			s.leave(token.Data, start)
		case html.TextToken:
			s.read(token.Data)
		default:
			s.number()
		}
	}
	s.collect()
	return s.Document
}

// number counts a node as static/js/src/nodes.js does.
func (s *scanner) number() uint32 {
	if s.open.opaque {
		return 0
	}
	s.next++
	return s.next - 1
}

func (s *scanner) enter(e *Element) {
	if receipt, isRoot := e.attribute("data-live-root"); isRoot && e.start == 0 {
		s.joined = map[uint32]bool{}
		for i, field := range strings.Fields(receipt) {
			if n, _ := strconv.ParseUint(field, 10, 32); i == 0 {
				s.next = uint32(n)
			} else if i%2 == 0 {
				s.joined[uint32(n)] = true
			}
		}
	}
	outer := s.open
	e.Node, e.parent, e.textStart, e.textEnd, e.contentEnd = s.number(), outer, len(s.text), len(s.text), e.end
	e.opaque = outer.opaque || e.has("data-opaque")
	e.foreign = outer.foreign && outer.tag != "foreignobject" || e.tag == "svg" || e.tag == "math"
	e.silent = outer.silent || slices.Contains([]string{"output", "textarea", "script", "style"}, e.tag)
	e.disabled = outer.disabled && e.tag != "legend" || e.has("disabled") && slices.Contains(disablable, e.tag)
	switch e.tag {
	case "form":
		s.forms = append(s.forms, e)
	case "input", "select", "textarea", "button":
		s.controls = append(s.controls, e)
	case "option":
		if list := e.closest("select"); list != nil {
			list.options = append(list.options, e)
		}
	}
	if !fragment.IsVoid(e.tag) {
		s.open = e
	}
}

var disablable = strings.Fields("fieldset input select textarea button optgroup option")

func (s *scanner) leave(tag string, at int) {
	if e := s.open; e.tag == tag && e.parent != nil {
		e.textEnd, e.contentEnd, s.open = len(s.text), at, e.parent
	}
}

func (s *scanner) read(text string) {
	for s.joined[s.number()] && !s.open.opaque {
	}
	if e := s.open.closest("textarea", "option", "button"); e != nil && (e.tag == "textarea" || !s.open.silent) {
		e.content += text
	}
	if !s.open.silent {
		s.text = append(s.text, text...)
	}
}

// collect gives each live form its controls.
func (s *scanner) collect() {
	byElement, byID := map[*Element]*Form{}, map[string]*Form{}
	for _, e := range s.forms {
		if slices.ContainsFunc(e.listeners(), isSubmit) {
			f := &Form{Element: e, document: s.Document}
			s.Forms, byElement[e], byID[e.get("id")] = append(s.Forms, f), f, f
		}
	}
	delete(byID, "")
	for _, c := range s.controls {
		f := byElement[c.closest("form")]
		if id, has := c.attribute("form"); has {
			f = byID[id]
		}
		if f != nil {
			f.controls = append(f.controls, c)
		}
	}
	for _, f := range s.Forms {
		f.readOption()
	}
}

func (e *Element) listeners() []string { return strings.Fields(e.get("data-on")) }

func isSubmit(listener string) bool {
	types, _, _ := strings.Cut(listener, ";")
	return slices.Contains(strings.Split(types, ","), "submit")
}

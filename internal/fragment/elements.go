package fragment

import (
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// traits are what the HTML parsing rules say of an element.
type traits uint16

const (
	void            traits = 1 << iota // has no end tag
	rawText                            // holds text with no entities
	escapedText                        // holds text with entities, but no tags
	dropsNewline                       // ignores a newline after its start tag
	closesParagraph                    // ends an open p
	heading                            // h1 to h6
	tableFrame                         // ejects whatever is not a table part
	exotic                             // left to the full parser
	stateful                           // holds something the user would miss
	fixed                              // has attributes that no patch can change: see behaviour.go
)

var elementTraits = func() map[string]traits {
	table := map[string]traits{}
	for t, tags := range map[traits]string{
		void:         "area base basefont bgsound br col embed frame hr img input keygen link meta param source track wbr",
		rawText:      "iframe noembed noframes noscript script style xmp",
		escapedText:  "textarea title",
		dropsNewline: "listing pre textarea",
		closesParagraph: "address article aside blockquote center dd details dialog dir div dl dt fieldset figcaption figure " +
			"footer form h1 h2 h3 h4 h5 h6 header hgroup hr li listing main menu nav ol p pre search section summary table ul xmp",
		heading:    "h1 h2 h3 h4 h5 h6",
		tableFrame: "colgroup table tbody tfoot thead tr",
		exotic:     "applet body frame frameset head html image isindex keygen marquee math nobr plaintext rb rtc",
		stateful:   "audio canvas details dialog iframe input select textarea video",
	} {
		for tag := range strings.FieldsSeq(tags) {
			table[tag] |= t
		}
	}
	return table
}()

func traitsOf(tag string) traits { return elementTraits[tag] }

// IsVoid reports whether an HTML element has no end tag.
func IsVoid(tag string) bool { return traitsOf(tag)&void != 0 }

// tableParent is the usual parent of a table part, or "" for another tag.
func tableParent(tag string) string {
	switch tag {
	case "caption", "colgroup", "tbody", "tfoot", "thead":
		return "table"
	case "tr":
		return "tbody"
	case "td", "th":
		return "tr"
	case "col":
		return "colgroup"
	}
	return ""
}

// fits reports whether the parser leaves an HTML element where it stands.
func (p place) fits(tag string, t traits) bool {
	if parent := tableParent(tag); parent != "" {
		return p.tag == parent || tag == "tr" && (p.tag == "thead" || p.tag == "tfoot")
	}
	if p.inTable() {
		return tag == "template" || p.tag != "colgroup" && (tag == "script" || tag == "style")
	}
	if p.open&openSelect != 0 {
		return tag == "option" && (p.tag == "select" || p.tag == "optgroup") || tag == "optgroup" && p.tag == "select"
	}
	if t&closesParagraph != 0 && p.open&openParagraph != 0 || t&heading != 0 && traitsOf(p.tag)&heading != 0 {
		return false
	}
	switch tag {
	case "li":
		return p.open&openItem == 0
	case "dd", "dt":
		return p.open&openTerm == 0
	case "a":
		return p.open&openLink == 0
	case "button":
		return p.open&openButton == 0
	case "form":
		return p.open&openForm == 0
	case "option", "optgroup":
		return p.tag != "option" && p.tag != "optgroup"
	case "rt", "rp":
		return p.tag == "ruby"
	}
	return true
}

// svgNames remembers the full parser's verdict on SVG tags and attributes. It
// alone knows which of them change case or leave the SVG.
var svgNames struct {
	verdicts sync.Map
	count    atomic.Int32
}

type svgName struct{ tag, attribute string }

// keptInSVG reports whether the name comes out of the parser as it went in.
func keptInSVG(name svgName) bool {
	if kept, known := svgNames.verdicts.Load(name); known {
		return kept.(bool)
	}
	body := &html.Node{Type: html.ElementNode, Data: "body", DataAtom: atom.Body}
	nodes, err := html.ParseFragment(strings.NewReader("<svg><"+name.tag+" "+name.attribute+">"), body)
	kept := err == nil && len(nodes) == 1 && name.tag != "font"
	if kept {
		child := nodes[0].FirstChild
		kept = child != nil && child.Data == name.tag &&
			(name.attribute == "" || len(child.Attr) == 1 && attributeName(child.Attr[0]) == name.attribute)
	}
	if len(name.tag)+len(name.attribute) < 64 && svgNames.count.Load() < 2048 {
		svgNames.count.Add(1)
		svgNames.verdicts.Store(svgName{strings.Clone(name.tag), strings.Clone(name.attribute)}, kept)
	}
	return kept
}

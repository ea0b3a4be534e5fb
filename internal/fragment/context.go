package fragment

import "strings"

type namespace uint8

const (
	spaceHTML namespace = iota
	spaceSVG
	spaceMath
)

// open records the ancestors that change how the parser treats a start tag.
type open uint8

const (
	openParagraph open = 1 << iota
	openItem
	openTerm
	openLink
	openButton
	openForm
	openSelect
)

// A Context is the place in a document where markup is parsed. Contexts are
// comparable; markup must be parsed again when its Context changes.
//
// The zero Context is an unknown place. Markup parsed there is taken to be
// where its first tag belongs: a row in a table, a path in an SVG.
type Context struct {
	place
	// chosen lists the values of the enclosing bound select, each between NULs.
	chosen string
}

// place is the part of a Context that decides the tree's structure.
type place struct {
	tag   string
	space namespace
	open  open
	// list is one more than the number of the parent's [ListMark], or inOuterList, or zero.
	list int32
}

// inOuterList says that the parent has a [ListMark], but in the markup of a fragment further out.
const inOuterList = -1

// InList reports whether the parent element has a [ListMark].
func (c Context) InList() bool { return c.list != 0 }

// ListMark returns the number of that mark, if it is in the same markup as the hole.
func (c Context) ListMark() (number int, found bool) { return int(c.list) - 1, c.list > 0 }

// KeepsUnknownTags reports whether a custom element may stand here. A table
// ejects one, a select may drop it, and an SVG does not draw it.
func (c Context) KeepsUnknownTags() bool {
	return c.holdsHTML() && !c.inTable() && c.open&openSelect == 0
}

// Kind is what of a Context decides how a component's own markup is read. It is zero wherever a custom element may stand.
func (c Context) Kind() Context {
	switch {
	case c.KeepsUnknownTags():
		return Context{}
	case c.open&openSelect != 0:
		return Context{place: place{tag: "select", open: openSelect}}
	case c.space == spaceSVG:
		return Context{place: place{tag: "svg", space: spaceSVG}}
	case c.tag == "thead" || c.tag == "tfoot":
		return Context{place: place{tag: "tbody"}}
	}
	return Context{place: place{tag: c.tag, space: c.space}}
}

// String names the parent element.
func (c Context) String() string { return "<" + c.tag + ">" }

func (p place) holdsHTML() bool {
	switch p.space {
	case spaceSVG:
		return p.tag == "foreignObject" || p.tag == "desc" || p.tag == "title"
	case spaceMath:
		return false
	default:
		return true
	}
}

func (p place) inTable() bool {
	return p.space == spaceHTML && traitsOf(p.tag)&tableFrame != 0
}

// enter returns the place inside a child element.
func (p place) enter(tag string, space namespace) place {
	inner := place{tag: tag, space: space, open: p.open}
	if space != spaceHTML {
		return inner
	}
	switch tag {
	case "template":
		inner.open = 0
	case "td", "th", "caption", "object":
		inner.open &= openForm | openSelect
	case "ul", "ol", "menu", "dl", "section", "article", "nav", "aside", "details", "fieldset", "blockquote":
		inner.open &^= openItem | openTerm
	case "button":
		inner.open = inner.open&^(openParagraph|openItem|openTerm) | openButton
	case "p":
		inner.open |= openParagraph
	case "li":
		inner.open = inner.open&^openTerm | openItem
	case "dd", "dt":
		inner.open = inner.open&^openItem | openTerm
	case "a":
		inner.open |= openLink
	case "form":
		inner.open |= openForm
	case "select":
		inner.open |= openSelect
	}
	return inner
}

// guessPlace is the place that suits markup beginning with tag.
func guessPlace(tag string) place {
	if parent := tableParent(tag); parent != "" {
		return place{tag: parent}
	}
	switch tag {
	case "template", "script", "style": // these may stand anywhere
		return place{}
	case "g", "path", "circle", "ellipse", "rect", "line", "polyline", "polygon", "text", "use", "defs":
		return place{tag: "svg", space: spaceSVG}
	}
	return place{tag: "div"}
}

// firstTag is the name of the first start tag in source, or "".
func firstTag(source string) string {
	for {
		_, rest, found := strings.Cut(source, "<")
		if !found {
			return ""
		}
		if n := nameLength(rest); n > 0 {
			return rest[:n]
		}
		source = rest
	}
}

// StartsInTable reports whether source has a tag, and if so whether the first
// one is a row, a cell or another part that only a table can hold.
func StartsInTable(source []byte) (tagged, inTable bool) {
	tag := firstTag(string(source))
	return tag != "", tableParent(tag) != ""
}

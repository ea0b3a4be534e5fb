package render

import (
	"fmt"

	"github.com/wirelet/wirelet/internal/fragment"
)

// A Tree is parsed markup. Make one with [Parse].
type Tree struct{ parsed fragment.Tree }

// Parse returns the tree that a browser builds from a piece of a page. The
// piece is taken to stand where its first tag belongs: a row in a table, a path
// in an SVG, anything else in a div.
func Parse(html string) (*Tree, error) {
	parsed, err := new(fragment.Parser).Parse(fragment.Source{HTML: []byte(html)}, nil)
	if err != nil {
		return nil, fmt.Errorf("render: %w", err)
	}
	return &Tree{parsed}, nil
}

// Repair says what a browser's parser would repair first, and where. It is empty for sound markup.
func (t *Tree) Repair() string { return t.parsed.Repair }

// HTML returns the tree's markup, with any repairs made.
func (t *Tree) HTML() string {
	var content fragment.Fragment
	new(fragment.Page).Update(&content, t.parsed, nil)
	return string(fragment.AppendStatic(nil, &content))
}

// Diff returns the operations that turn a page showing one tree into one showing
// the other, as a JSON array, or nil if there is nothing to do. Siblings are
// matched by id, and otherwise by likeness. The operations are those of the
// client that this version of Wirelet serves, so do not store them.
func Diff(before, after *Tree) []byte {
	var (
		page          fragment.Page
		root, content fragment.Fragment
	)
	wrapper, _ := Parse("<div>" + fragment.Hole(0) + "</div>") // it is sound
	page.Update(&root, wrapper.parsed, []*fragment.Fragment{&content})
	page.Update(&content, before.parsed, nil)
	page.AppendHTML(nil, &root, "")
	page.Update(&content, after.parsed, nil)
	patch := page.AppendPatch(nil)
	if len(patch) == 0 {
		return nil
	}
	patch[0] = '['
	return append(patch, ']')
}

package webform

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// A post is for a page that is mounted afresh, perhaps by another build, so it must name its form as
// the user knew it. A form that has become another, or another row's, is then not found.

// The words of a listener that takes posts.
const (
	// Option has a hash of the handler's name, and of the tags, props and keys around it. One of the others may follow.
	Option = "post"
	// Keyed says that there are keys, and that no loop without one is known between them and the form.
	Keyed = "keyed"
	// Looped says that such a loop is known.
	Looped = "looped"
)

// readOption finds the listener that takes posts, once the form has its controls.
func (f *Form) readOption() {
	leaves := func(c *Element) bool {
		return c.has("formaction") || c.has("formtarget") || c.has("formmethod") && !strings.EqualFold(c.get("formmethod"), "dialog")
	}
	if f.Node == 0 || f.get("action") != "" || slices.ContainsFunc(f.controls, leaves) {
		return
	}
	for i, listener := range f.listeners() {
		if _, rest, found := strings.Cut(listener, ";"+Option+"="); found && isSubmit(listener) {
			value, _, _ := strings.Cut(rest, ";")
			f.Listener = i
			f.Hash, f.word, _ = strings.Cut(value, ",")
			return
		}
	}
}

// outline is the form's hash, the names of its fields and what its buttons say.
func (f *Form) outline() string {
	parts := []string{}
	for _, c := range f.controls {
		if c.isButton() {
			parts = append(parts, fmt.Sprintf("%q %q %q", c.get("name"), c.value(), c.content))
		} else if c.kind() != "file" {
			parts = append(parts, c.get("name"))
		}
	}
	slices.Sort(parts)
	return fmt.Sprintf("%s %q %q", f.Hash, f.get("id"), slices.Compact(parts))
}

// Names gives each form that takes posts a name, which no other of the document has.
func (d *Document) Names() map[*Form]string {
	twins := map[string][]*Form{}
	for _, f := range d.Forms {
		if f.Hash != "" {
			outline := f.outline()
			twins[outline] = append(twins[outline], f)
		}
	}
	names := map[*Form]string{}
	for outline, forms := range twins {
		rows, places, count := rowsOf(forms), make([]string, len(forms)), map[string]int{}
		for i, row := range rows {
			if row != nil {
				places[i] = d.textOf(row) + forms[i].shownValues()
			}
			count[places[i]]++
		}
		for i, f := range forms {
			place := places[i]
			if count[place] > 1 { // only its position tells it from another, so all around it must be the same
				place = fmt.Sprint(i, len(forms), place, d.textOf(rows[i].parent))
			}
			names[f] = fmt.Sprintf("%.12x", sha256.Sum256([]byte(outline+place)))
		}
	}
	return names
}

// shownValues leaves out hidden fields, which may hold a token that each render makes anew.
func (f *Form) shownValues() string {
	var values []string
	for _, c := range f.controls {
		if c.kind() != "hidden" && c.tag != "select" && !c.isPassword() {
			values = append(values, c.value())
		}
	}
	return fmt.Sprintf("%q", values)
}

func (d *Document) textOf(e *Element) string {
	if e.parent == nil {
		return string(d.text)
	}
	return string(d.text[e.textStart:e.textEnd])
}

// rowsOf returns, for forms that are alike, the element around each whose text says what it is for. With no key, that is all there is to go by.
func rowsOf(forms []*Form) []*Element {
	if len(forms) == 1 {
		row := forms[0].closest("li", "tr") // it may be the only one of a loop that has never had more
		switch forms[0].word {
		case Keyed:
			row = nil
		case Looped:
			row = cmp.Or(row, forms[0].parent)
		}
		return []*Element{row}
	}
	holds, rows := map[*Element]int{}, make([]*Element, len(forms))
	for _, f := range forms {
		for e := f.Element; e != nil; e = e.parent {
			holds[e]++
		}
	}
	for i, f := range forms {
		for rows[i] = f.Element; holds[rows[i].parent] == 1; rows[i] = rows[i].parent {
		}
	}
	return rows
}

package webform

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// A post is for a page that is mounted afresh, perhaps by another build, so it must name its form as
// the user knew it. A form that has become another, or another row's, is then not found.

// Option is the option of a listener that takes posts. It has a hash of the handler's name, and of the
// tags, props and keys around it. Keyed follows it if there are any keys.
const Option, Keyed = "post", "keyed"

// Listener returns the place among the form's listeners of the one that takes posts, and its Option. That is
// empty if there is none, or if the form or one of its buttons sends the browser somewhere else.
func (f *Form) Listener() (index int, signature string) {
	leaves := func(c *Element) bool {
		return c.has("formaction") || c.has("formtarget") || c.has("formmethod") && !strings.EqualFold(c.get("formmethod"), "dialog")
	}
	if f.Node == 0 || f.get("action") != "" || slices.ContainsFunc(f.controls, leaves) {
		return 0, ""
	}
	for i, listener := range f.listeners() {
		if _, rest, found := strings.Cut(listener, ";"+Option+"="); found && isSubmit(listener) {
			signature, _, _ = strings.Cut(rest, ";")
			return i, signature
		}
	}
	return 0, ""
}

// outline is the form's signature, the names of its fields and what its buttons say.
func (f *Form) outline() string {
	_, signature := f.Listener()
	parts := []string{}
	for _, c := range f.controls {
		if c.isButton() {
			parts = append(parts, fmt.Sprintf("%q %q %q", c.get("name"), c.value(), c.content))
		} else if c.kind() != "file" {
			parts = append(parts, c.get("name"))
		}
	}
	slices.Sort(parts)
	return fmt.Sprintf("%s %q %q", signature, f.get("id"), slices.Compact(parts))
}

// Names gives each form that takes posts a name, which no other of the document has.
func (d *Document) Names() map[*Form]string {
	twins := map[string][]*Form{}
	for _, f := range d.Forms {
		if _, signature := f.Listener(); signature != "" {
			outline := f.outline()
			twins[outline] = append(twins[outline], f)
		}
	}
	names := map[*Form]string{}
	for outline, forms := range twins {
		rows, count := rowsOf(forms), map[string]int{}
		for _, row := range rows {
			count[d.textOf(row)]++
		}
		for i, f := range forms {
			place := d.textOf(rows[i])
			if count[place] > 1 { // only its position tells it from another, so all around it must be the same
				place = fmt.Sprint(i, " ", d.textOf(rows[i].parent))
			}
			names[f] = fmt.Sprintf("%.12x", sha256.Sum256([]byte(outline+place)))
		}
	}
	return names
}

func (d *Document) textOf(e *Element) string {
	if e == nil {
		return ""
	}
	if e.parent == nil {
		return string(d.text)
	}
	return string(d.text[e.textStart:e.textEnd])
}

// rowsOf returns, for forms that are alike, the element around each whose text says what it is for. With no key, that is all there is to go by.
func rowsOf(forms []*Form) []*Element {
	if len(forms) == 1 {
		if _, signature := forms[0].Listener(); strings.HasSuffix(signature, ","+Keyed) {
			return []*Element{nil}
		}
		return []*Element{forms[0].closest("li", "tr")} // it may be the only row of a loop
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
